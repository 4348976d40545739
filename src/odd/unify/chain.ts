import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import type { Spec, SpecKind } from "../specs.js";
import type { OpenedSource, UnifiedOdd } from "./unify.js";

/** Returns the sources of an ODD, and then the sources of each ODD of its chain, nearest first. */
export function sourcesBehind({ sources }: UnifiedOdd): OpenedSource[] {
  const found = new Set(sources);
  for (const { unified } of found) for (const source of unified?.sources ?? []) found.add(source);
  return [...found];
}

/** Returns each version of a spec that the sources of a chain have, nearest first. */
export function versionsBehind(
  odd: UnifiedOdd,
  ident: string,
  kind: SpecKind | undefined,
  diagnostics: Diagnostics,
): { readonly source: OpenedSource; readonly spec: Spec }[] {
  return sourcesBehind(odd).flatMap((source) => {
    const entry = source.entries.find((each) => each.ident === ident && each.kind === (kind ?? each.kind));
    return entry ? { source, spec: entry.read(diagnostics) } : [];
  });
}
