import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import type { Removal } from "../history.js";
import { removal } from "../history.js";
import type { SourceEntry } from "../read/source.js";
import type { Spec } from "../specs.js";
import { attDefsOf, membershipsOf } from "../specs.js";
import type { UnifiedOdd } from "./unify.js";

/** Why the schema lacks a spec that was deleted, or that a moduleRef passed over. */
export function removalOfSpec(odd: UnifiedOdd, ident: string, diagnostics: Diagnostics): Removal | undefined {
  const deleted = odd.deleted.findLast((spec) => spec.ident === ident);
  if (deleted) return { ident, reason: "deleted", history: deleted.history };

  const { selections, author } = odd.customization;
  const [entry] = offered(odd, ident);
  const selection = selections.find(({ kind, key }) => kind === "module" && key === entry?.module);
  if (!entry || !selection || odd.specs.named(ident).length > 0) return undefined;
  return removal(ident, entry.read(diagnostics), "unselected", { author, at: selection.at });
}

/** Why a spec lacks an attribute that its source gives it: the attribute, a membership or a class was taken out. */
export function removalOfAttribute(
  odd: UnifiedOdd,
  spec: Spec,
  ident: string,
  diagnostics: Diagnostics,
): Removal | undefined {
  const gives = (className: string): boolean =>
    offeredAttributes(odd, className, diagnostics).includes(ident);
  const lineage = new Set([spec]);
  for (const each of lineage) {
    const deletion = attDefsOf(each.attList).find((one) => one.ident === ident && one.mode === "delete");
    if (deletion) return { ident, reason: "deleted", history: deletion.history };

    const removed =
      each.removedAttributes.find((one) => one.ident === ident) ??
      each.removedMemberships.find((one) => gives(one.ident));
    if (removed) return removed;

    for (const { key } of membershipsOf(each).filter((one) => gives(one.key))) {
      const parent = odd.specs.find(key, "class");
      if (!parent) return removalOfSpec(odd, key, diagnostics);
      lineage.add(parent);
    }
  }
  return undefined;
}

/** The idents of the attributes that a spec has in the sources, with all of their classes in place. */
export function offeredAttributes(odd: UnifiedOdd, ident: string, diagnostics: Diagnostics): string[] {
  const lineage = new Set([ident]);
  const attributes: string[] = [];
  for (const name of lineage) {
    for (const spec of offered(odd, name).map((entry) => entry.read(diagnostics))) {
      attributes.push(...attDefsOf(spec.attList).map((each) => each.ident));
      for (const { key } of membershipsOf(spec)) lineage.add(key);
    }
  }
  return attributes;
}

function offered({ sources }: UnifiedOdd, ident: string): SourceEntry[] {
  return sources.flatMap(({ entries }) => entries.filter((entry) => entry.ident === ident));
}
