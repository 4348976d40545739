import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import { attribute, type XmlElement } from "../../xml/tree.js";
import { isDeprecationInfo, languageOf } from "../prose.js";
import { word } from "../read/read-values.js";
import { warnNothingTo } from "./mode-warnings.js";

function kindOf(element: XmlElement): string {
  return element.local.startsWith("model")
    ? "model"
    : element.local + (isDeprecationInfo(element) ? "!" : "");
}

/** Of the prose, only `remarks` and `valDesc` have a mode (att.combinable). */
function modeOf(element: XmlElement): string | undefined {
  return element.local === "remarks" || element.local === "valDesc" ? word(element, "mode") : undefined;
}

function identOf(element: XmlElement): string | undefined {
  return element.local === "remarks" ? word(element, "ident") : undefined;
}

export function deletesProse(element: XmlElement): boolean {
  return modeOf(element) === "delete";
}

/**
 * A child replaces or deletes those of its kind in its language, or in every language if it states none. With an
 * ident it reaches only those with the same one. Without, one that says mode="add" reaches none.
 */
function reaches(next: XmlElement, old: XmlElement): boolean {
  const ident = identOf(next);
  return (
    kindOf(next) === kindOf(old) &&
    [undefined, languageOf(old) ?? "en"].includes(languageOf(next)) &&
    (ident === undefined ? modeOf(next) !== "add" : ident === identOf(old))
  );
}

/** With `isPending`, the base is itself a change, so a delete stays in the result for the inherited prose to meet. */
export function mergeProse(
  base: readonly XmlElement[],
  change: readonly XmlElement[],
  isPending: boolean,
  diagnostics: Diagnostics,
): readonly XmlElement[] {
  if (change.length === 0) return base;

  const remarks = base.filter(({ local }) => local === "remarks");
  for (const at of isPending ? [] : change) {
    const [ident, mode] = [identOf(at), modeOf(at)];
    if (ident && mode && mode !== "add" && !remarks.some((old) => reaches(at, old)))
      warnNothingTo(
        "no-such-remarks",
        { at, ident, mode },
        "remarks",
        remarks.flatMap((old) => identOf(old) ?? []),
        diagnostics,
      );
  }

  const kept = base.filter((old) => !change.some((next) => reaches(next, old)));
  const isAddition = (each: XmlElement): boolean =>
    (modeOf(each) === "add" || attribute(each, "ident") !== undefined) &&
    !base.some((old) => reaches(each, old));
  const fresh = change.filter((each) => isPending || !deletesProse(each));
  return [...fresh.filter((each) => !isAddition(each)), ...kept, ...fresh.filter(isAddition)];
}
