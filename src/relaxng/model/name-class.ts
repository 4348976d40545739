import { freshName, usualPrefixes } from "../../xml/namespaces.js";

export interface Name {
  readonly kind: "name";
  readonly ns: string;
  readonly local: string;
  /** The author's prefix is kept for output that needs a prefix. */
  readonly prefix?: string;
}

export type NameClass =
  | Name
  | { readonly kind: "anyName"; readonly except?: NameClass | undefined }
  | { readonly kind: "nsName"; readonly ns: string; readonly except?: NameClass | undefined }
  | { readonly kind: "choice"; readonly options: readonly NameClass[] };

export function nameChoice(options: readonly NameClass[]): NameClass | undefined {
  const flat = options.flatMap(alternatives);
  return flat.length > 1 ? { kind: "choice", options: flat } : flat[0];
}

export function alternatives(names: NameClass): Exclude<NameClass, { kind: "choice" }>[] {
  return names.kind === "choice" ? names.options.flatMap(alternatives) : [names];
}

export function plainNames(names: NameClass): Name[] {
  return alternatives(names).filter((each) => each.kind === "name");
}

export function hasWildcard(names: NameClass): boolean {
  return names.kind === "choice" ? names.options.some(hasWildcard) : names.kind !== "name";
}

export function contains(names: NameClass, ns: string, local: string): boolean {
  switch (names.kind) {
    case "name":
      return names.local === local && names.ns === ns;
    case "choice":
      return names.options.some((option) => contains(option, ns, local));
    case "nsName":
    case "anyName":
      return (
        (names.kind === "anyName" || names.ns === ns) && !(names.except && contains(names.except, ns, local))
      );
  }
}

/** Two name classes overlap if, and only if, both contain one of their representative names. */
export function overlap(one: NameClass, other: NameClass): boolean {
  return [...representatives(one), ...representatives(other)].some(
    ([ns, local]) => contains(one, ns, local) && contains(other, ns, local),
  );
}

/**
 * Returns names that cover every combination of the classes that a name can belong to. A made-up name stands for all
 * the names that no class mentions.
 */
export function representativeNames(
  classes: readonly NameClass[],
): (Name & { readonly isMadeUp: boolean })[] {
  const pairs = classes.flatMap(representatives);
  const mentioned = new Set(pairs.flat());
  const otherNs = freshName("urn:example:other", mentioned);
  const otherLocal = freshName("other", mentioned);
  const names = pairs.map(([ns, local]) => {
    const isMadeUp = local === "\0";
    return {
      kind: "name",
      ns: ns === "\0" ? otherNs : ns,
      local: isMadeUp ? otherLocal : local,
      isMadeUp,
    } as const;
  });
  return [...new Map(names.map((name) => [nameKey(name), name])).values()];
}

function representatives(names: NameClass): [ns: string, local: string][] {
  if (names.kind === "name") return [[names.ns, names.local]];
  if (names.kind === "choice") return names.options.flatMap(representatives);
  return [
    [names.kind === "nsName" ? names.ns : "\0", "\0"],
    ...(names.except ? representatives(names.except) : []),
  ];
}

export function nameKey({ ns, local }: { readonly ns: string; readonly local: string }): string {
  return ns ? `{${ns}}${local}` : local;
}

/** Returns the name for which `nameKey` gave this key. */
export function nameOfKey(key: string): Name {
  const end = key.lastIndexOf("}");
  return { kind: "name", ns: key.slice(1, Math.max(end, 1)), local: key.slice(end + 1) };
}

/** Formats a name for a message. A name in `usualNs` gets no prefix. */
export function showName(name: Name, usualNs = ""): string {
  if (name.ns === usualNs || !name.ns) return name.local;
  const prefix = name.prefix ?? usualPrefixes.get(name.ns);
  return prefix ? `${prefix}:${name.local}` : nameKey(name);
}

export function describeNames(names: NameClass, usualNs?: string): string {
  return alternatives(names)
    .map((each) => {
      if (each.kind === "name") return `"${showName(each, usualNs ?? (each.prefix ? "" : each.ns))}"`;
      if (each.kind === "nsName") return `any name in the namespace "${each.ns}"`;
      return each.except ? "any name that is not excepted" : "any name";
    })
    .join(" or ");
}
