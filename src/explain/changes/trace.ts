import type { SampleName } from "../../relaxng/compare/counterparts.js";
import type { NameClass } from "../../relaxng/model/name-class.js";
import { contains, nameKey, overlap } from "../../relaxng/model/name-class.js";
import type { Missing } from "../../relaxng/validate/expectations.js";
import type { Mismatch } from "../../relaxng/validate/mismatch.js";
import type { XmlName } from "../../xml/tree.js";
import type { DirectedDifference } from "./compared.js";

/** Tests whether a mismatch that the new schema finds in a text is an instance of a difference. */
export function isShownBy(fact: DirectedDifference, mismatch: Mismatch): boolean {
  const { difference } = fact;
  const is = (
    own: SampleName | undefined,
    written: XmlName | undefined,
    names: NameClass | undefined,
  ): boolean =>
    own?.isMadeUp
      ? names !== undefined && written !== undefined && contains(names, written.ns, written.local)
      : (own && nameKey(own)) === (written && nameKey(written));
  const host = "parent" in mismatch ? mismatch.parent : mismatch.element;
  if (!is(difference.meeting.name, host, difference.meeting.element?.name)) return false;

  switch (difference.kind) {
    case "child":
      return "parent" in mismatch && is(difference.name, mismatch.element, difference.child.name);
    case "attribute":
      return (
        mismatch.fault === "unknown-attribute" &&
        is(difference.name, mismatch.attribute, difference.attribute.name)
      );
    case "required":
      return (
        mismatch.fault === "missing-attribute" &&
        namesIn(mismatch.missing).some((name) => contains(name, difference.name.ns, difference.name.local))
      );
    case "value":
      if (difference.attribute)
        return (
          mismatch.fault === "invalid-value" &&
          is(difference.attribute.name, mismatch.attribute, difference.attribute.own.name)
        );
      return (
        ["invalid-value", "misplaced-text", "incomplete-element"].includes(mismatch.fault) &&
        !("attribute" in mismatch && mismatch.attribute)
      );
    case "text":
      return mismatch.fault === "misplaced-text";
    default: {
      // If the part of the new content that differs has the element, attribute or text nowhere, another change is the
      // cause.
      const [own, counterpart] = difference.terms;
      const leaves = fact.to.automaton.leaves(counterpart);
      const has = (kind: "element" | "attribute", { ns, local }: XmlName): boolean =>
        leaves.some((leaf) => leaf.kind === kind && contains(leaf.source.name, ns, local));
      if ("parent" in mismatch) return has("element", mismatch.element);
      if ("attribute" in mismatch && mismatch.attribute) return has("attribute", mismatch.attribute);
      if (mismatch.fault === "missing-attribute")
        return namesIn(mismatch.missing).some((name) =>
          leaves.some((leaf) => leaf.kind === "attribute" && overlap(leaf.name, name)),
        );
      if (mismatch.fault === "misplaced-text")
        return leaves.some(({ kind }) => kind === "text" || kind === "datum" || kind === "list");
      return [...leaves, ...fact.from.automaton.leaves(own)].some(({ kind }) => kind !== "attribute");
    }
  }
}

function namesIn(missing: Missing): NameClass[] {
  return "name" in missing ? [missing.name] : missing.parts.flatMap(namesIn);
}
