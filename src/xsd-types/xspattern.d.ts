// The package ships these types, but its "exports" does not lead to them.
declare module "xspattern" {
  export function compile(
    pattern: string,
    options?: { language: "xsd" | "xpath" },
  ): (text: string) => boolean;
}
