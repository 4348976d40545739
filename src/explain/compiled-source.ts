import { Diagnostics, Odd2rngError } from "../diagnostics/diagnostics.js";
import type { Loader } from "../load/loader.js";
import { expandTeiUri } from "../load/tei-releases.js";
import { readCustomization } from "../odd/read/read-customization.js";
import type { AttDef, Spec, SpecKind } from "../odd/specs.js";
import { attDefsOf, membershipsOf } from "../odd/specs.js";
import { sourcesBehind } from "../odd/unify/chain.js";
import { Sources } from "../odd/unify/sources.js";
import type { OpenedSource, UnifiedOdd } from "../odd/unify/unify.js";

// A compiled ODD keeps no trace of what its original left out. Only the release of TEI that it names can show that.

/** Returns the nearest source of the chain that is a compiled ODD, and names its release of TEI. */
export function compiledSourceOf(odd: UnifiedOdd): OpenedSource | undefined {
  return sourcesBehind(odd).find(
    ({ schemaSpec, unified, teiVersion }) => schemaSpec && !unified && teiVersion,
  );
}

/** Reads the release that a compiled source was made from. The result is undefined if it cannot be had. */
export async function releaseBehind(odd: UnifiedOdd, loader: Loader): Promise<OpenedSource | undefined> {
  const compiled = compiledSourceOf(odd);
  if (!compiled) return undefined;

  const { at } = odd.customization;
  const sources = new Sources(loader, at.file.url, undefined, "en", (document, schemaSpec) =>
    readCustomization(document, schemaSpec, loader),
  );
  try {
    return await sources.open({ url: expandTeiUri(`tei:${compiled.teiVersion}`), at }, at);
  } catch (thrown) {
    if (thrown instanceof Odd2rngError) return undefined;
    throw thrown;
  }
}

export function specIn({ entries }: OpenedSource, kind: SpecKind, ident: string): Spec | undefined {
  return entries.find((each) => each.kind === kind && each.ident === ident)?.read(new Diagnostics());
}

/** Maps each attribute that a release declares for an element to the element or class that declares it. */
export function attDefsIn(release: OpenedSource, element: string): Map<AttDef, Spec> {
  const lineage = new Set([specIn(release, "element", element) ?? []].flat());
  const found = new Map<AttDef, Spec>();
  const seen = new Set<string>();
  for (const spec of lineage) {
    for (const each of attDefsOf(spec.attList)) if (each.mode === "add") found.set(each, spec);
    for (const { key } of membershipsOf(spec)) {
      const parent = !seen.has(key) && specIn(release, "class", key);
      seen.add(key);
      if (parent) lineage.add(parent);
    }
  }
  return found;
}
