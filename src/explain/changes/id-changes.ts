import type { IdDifference } from "../../relaxng/compare/id-links.js";
import { idDifferences } from "../../relaxng/compare/id-links.js";
import type { Name } from "../../relaxng/model/name-class.js";
import { nameKey, showName } from "../../relaxng/model/name-class.js";
import { appendTo } from "../../relaxng/remember.js";
import type { Compared } from "./compared.js";
import { bothWays, oldThenNew } from "./compared.js";
import { counted } from "./describe.js";
import type { TextFault } from "./found.js";
import { ChangeTopic } from "./odd-causes.js";

/** The schema `from` accepts a document that the schema `to` rejects for its IDs alone. */
export interface DirectedIdDifference {
  readonly difference: IdDifference;
  readonly from: Compared;
  readonly to: Compared;
}

/** This is the change of one attribute from one ID type to another, on all the elements where it makes a difference. */
export interface IdChange {
  readonly name: Name;
  readonly facts: readonly DirectedIdDifference[];
  /** These are the local names of the elements. */
  readonly elements: readonly string[];
  readonly message: string;
}

export function idChanges(old: Compared, fresh: Compared): IdChange[] {
  const groups = new Map<string, DirectedIdDifference[]>();
  for (const [from, to] of bothWays(old, fresh)) {
    for (const difference of idDifferences(from.automaton, to.automaton))
      appendTo(groups, `${nameKey(difference.name)} ${oldThenNew(from, ...difference.types)}`, {
        difference,
        from,
        to,
      });
  }

  return [...groups.values()].flatMap((facts) => {
    const [first] = facts;
    if (!first) return [];

    const { name, places, types } = first.difference;
    const elements = [...new Set(places.map(({ elementName }) => elementName.local))].sort();
    const [before, after] = oldThenNew(first.from, ...types);
    const isChecked = [old, fresh].every(({ schema }) => schema.checked.idTypes);
    const verb = isChecked ? "" : "checked as ";
    const change = after ? `now ${verb}an ${after}` : `no longer ${verb}an ${before}`;
    const reason = isChecked
      ? ""
      : ` The ${after ? "old" : "new"} schema has an ID conflict, which turns all such checks off.`;
    const message = `@${showName(name)} is ${change} on ${counted(elements)}, so ${consequenceOf(first)}.${reason}`;
    return { name, facts, elements, message };
  });
}

function consequenceOf({ difference: { fault }, from }: DirectedIdDifference): string {
  const isNarrowing = from.version === "old";
  if (fault === "duplicate")
    return `its value ${isNarrowing ? "must" : "need not"} differ from every other ID`;
  if (fault === "dangling") return `its value ${isNarrowing ? "must" : "need not"} be the ID of an element`;
  return `an IDREF can ${isNarrowing ? "no longer" : "now"} point to it`;
}

export function topicOfIds({ facts }: IdChange): ChangeTopic {
  const topic = new ChangeTopic();
  topic.parts.add("values");
  topic.mentions.add("defaultExceptions");
  for (const { difference, from, to } of facts) {
    for (const { leaf, element } of difference.places) topic.addAttribute(leaf.source, element, from);
    for (const { leaf, element } of difference.counterparts) topic.addAttribute(leaf.source, element, to);
  }
  return topic;
}

/** Tests whether a fault that the new schema finds in a text can come from a change of ID types. */
export function isShownByIds({ facts }: IdChange, fault: TextFault): boolean {
  if (!("owner" in fault)) return false;

  // Of two equal IDs only the second is reported, and a reference does not say which attribute it was meant to name.
  return facts.some(({ difference, from }) => {
    if (from.version === "new" || (fault.fault === "duplicate-id") !== (difference.fault === "duplicate"))
      return false;
    const isHere = ({ elementName, name }: IdDifference["places"][number]): boolean =>
      nameKey(elementName) === nameKey(fault.owner) && nameKey(name) === nameKey(fault.attribute);
    return difference.fault !== "dangling" || difference.places.some(isHere);
  });
}
