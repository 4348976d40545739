import type { SourceFile } from "../diagnostics/location.js";

/** The TEI Stylesheets and odd2rng both say, in a comment at the top of a schema, that they generated it. */
export function isGenerated({ text }: SourceFile): boolean {
  return [...text.slice(0, 4000).matchAll(/<!--(.*?)(?:-->|$)/gs)].some(([, comment = ""]) =>
    /(?<!\bnot\s+)\b(auto)?generated\b/i.test(comment),
  );
}
