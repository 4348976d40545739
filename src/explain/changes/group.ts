import type { Difference, Meeting } from "../../relaxng/compare/differences.js";
import { nameKey } from "../../relaxng/model/name-class.js";
import { appendTo, remember } from "../../relaxng/remember.js";
import type { Term } from "../../relaxng/validate/terms.js";
import type { Compared, DirectedDifference } from "./compared.js";
import { bothWays, isOfKind, oldThenNew, shapesIn, subjectOf } from "./compared.js";
import type { EditedPattern } from "./edited-pattern.js";
import { editedChildren, editedOrder, editedValues } from "./edited-pattern.js";
import type { Link } from "./links.js";
import { linkOf } from "./links.js";
import { insideMissing, missingElements } from "./missing-elements.js";
import type { ElementRename, Rename } from "./renames.js";
import { renamedAttributes } from "./renames.js";
import { substitutionFinder } from "./substitutes.js";

/** A group holds the differences that have one cause. */
export interface DifferenceGroup {
  readonly kind: "element" | Difference["kind"];
  readonly facts: DirectedDifference[];
  readonly link?: Link | undefined;
  /** A group of renamed elements or attributes has their names. It has several if they all moved to one namespace. */
  readonly renames?: Rename[];
  readonly edited?: EditedPattern | undefined;
  /** This is the place where the elements of the group follow other declarations than they do in the other schema. */
  readonly substitution?: Meeting;
}

type GroupCause = Omit<DifferenceGroup, "facts">;

/** Groups the differences in both directions, so that one edit is reported as one change. */
export function groupByCause(
  old: Compared,
  fresh: Compared,
  elementRenames: readonly ElementRename[],
): DifferenceGroup[] {
  const groups = new Map<string, DifferenceGroup>();
  const add = (key: unknown[], cause: GroupCause, facts: readonly DirectedDifference[]): DifferenceGroup => {
    const text = JSON.stringify(key);
    const group = groups.get(text) ?? remember(groups, text, { ...cause, facts: [] });
    for (const fact of facts) group.facts.push(fact);
    return group;
  };
  const renameOf = renameFinder(old, fresh, elementRenames);

  for (const [from, to] of bothWays(old, fresh)) {
    const causeOfElement = missingElements(from, to);
    const substitutionAt = substitutionFinder(from, to);
    const ownEdits: LinkedDifference[] = [];
    for (const difference of [...from.differences.found, ...insideMissing(from, causeOfElement)]) {
      const fact = { difference, from, to };
      const rename = renameOf(fact);
      const gone = difference.kind === "child" && causeOfElement.get(nameKey(difference.name));
      const substitution = substitutionAt(difference.meeting);
      if (rename) {
        const kind = difference.kind === "child" ? "element" : "attribute";
        const [before, after] = rename;
        const key =
          before.local === after.local
            ? [kind, before.ns, after.ns]
            : [kind, "renamed", ...rename.map(nameKey)];
        const { renames = [] } = add(key, { kind, renames: [] }, [fact]);
        if (!renames.some(([known]) => nameKey(known) === nameKey(before))) renames.push(rename);
      } else if (gone) add([from.version, "element", gone], { kind: "element" }, [fact]);
      else if (substitution) {
        const parent = substitution.parent?.name;
        add([from.version, "substitution", parent && nameKey(parent)], { kind: "content", substitution }, [
          fact,
        ]);
      } else if (isOfKind(fact, "child", "attribute")) {
        const { kind, meeting } = fact.difference;
        const link = linkOf(fact);
        const key = [from.version, kind, link.holder?.name, link.through?.name, !meeting.element];
        if (link.holder) add(key, { kind, link }, [fact]);
        else ownEdits.push({ fact, link });
      } else {
        const { key, edited } = causeOf(fact);
        add(key, { kind: difference.kind, edited }, [fact]);
      }
    }
    for (const { key, cause, facts } of groupOwnEdits(ownEdits)) add([from.version, ...key], cause, facts);
  }
  return withRequirementsJoined([...groups.values()]).map(withEditedChildren);
}

/** An attribute that comes or goes as a required one makes a difference in each direction, and those are one change. */
function withRequirementsJoined(groups: readonly DifferenceGroup[]): DifferenceGroup[] {
  const keyOf = (
    { difference: { meeting, name } }: DirectedDifference<"attribute" | "required">,
    side: Compared,
  ): string => `${side.version} ${meeting.name && nameKey(meeting.name)} ${nameKey(name)}`;
  const groupOfAttribute = new Map<string, DifferenceGroup>();
  for (const group of groups.filter(({ kind }) => kind === "attribute"))
    for (const fact of group.facts)
      if (isOfKind(fact, "attribute")) groupOfAttribute.set(keyOf(fact, fact.from), group);

  return groups.flatMap((group) => {
    if (group.kind !== "required") return group;
    const facts: DirectedDifference[] = [];
    for (const fact of group.facts) {
      const joined = isOfKind(fact, "required") ? groupOfAttribute.get(keyOf(fact, fact.to)) : undefined;
      (joined?.facts ?? facts).push(fact);
    }
    return facts.length > 0 ? { ...group, facts } : [];
  });
}

interface LinkedDifference {
  readonly fact: DirectedDifference<"child" | "attribute">;
  readonly link: Link;
}

/**
 * Groups the children and attributes that elements gain or lose by their own declarations. Elements that each made the
 * same change share a group, and so do all the children that one element gains or loses alone.
 */
function groupOwnEdits(
  edits: readonly LinkedDifference[],
): { key: unknown[]; cause: GroupCause; facts: DirectedDifference[] }[] {
  const numbers = new Map<Meeting, number>();
  const numberOf = (meeting: Meeting): number =>
    numbers.get(meeting) ?? remember(numbers, meeting, numbers.size);
  const byElement = new Map<string, LinkedDifference[]>();
  for (const each of edits) {
    const { kind, meeting } = each.fact.difference;
    appendTo(byElement, JSON.stringify([kind, each.link.through?.name, numberOf(meeting)]), each);
  }

  const byChange = new Map<string, LinkedDifference[][]>();
  for (const same of byElement.values()) {
    const [first] = same;
    const names = first?.link.through?.name ?? same.map(({ fact }) => nameKey(fact.difference.name)).sort();
    appendTo(
      byChange,
      JSON.stringify([first?.fact.difference.kind, names, !first?.fact.difference.meeting.element]),
      same,
    );
  }

  const aloneIn = (elements: readonly LinkedDifference[][]): Meeting | undefined => {
    const difference = elements[0]?.[0]?.fact.difference;
    return elements.length === 1 && difference?.kind === "child" ? difference.meeting : undefined;
  };
  const alone = [...byChange.values()].map(aloneIn);
  return [...byChange].flatMap(([key, elements]) => {
    const all = elements.flat();
    const [first] = all;
    if (!first) return [];

    const { kind } = first.fact.difference;
    const facts = all.map(({ fact }) => fact);
    const meeting = aloneIn(elements);
    return meeting && alone.indexOf(meeting) !== alone.lastIndexOf(meeting)
      ? {
          key: ["children", numberOf(meeting)],
          cause: { kind, link: { ...first.link, through: undefined } },
          facts,
        }
      : { key: [key], cause: { kind, link: first.link }, facts };
  });
}

/** Adds the content model to a group of children or text, if all its differences come from one. */
function withEditedChildren(group: DifferenceGroup): DifferenceGroup {
  const { kind, facts, link } = group;
  const [first] = facts;
  const isOfOneModel =
    link?.holder ||
    facts.every(({ difference }) => difference.meeting.element === first?.difference.meeting.element);
  return first && (kind === "child" || kind === "text") && isOfOneModel
    ? { ...group, edited: editedChildren(first, link) }
    : group;
}

/** Returns a function that gives the rename, if any, of which a difference is one half. */
function renameFinder(
  old: Compared,
  fresh: Compared,
  elementRenames: readonly ElementRename[],
): (fact: DirectedDifference) => Rename | undefined {
  const renames = new Map<string, Rename>();
  const hostKey = ({ difference: { meeting }, from }: DirectedDifference): string => {
    const key = meeting.name ? nameKey(meeting.name) : "";
    const renamed = from.version === "new" && renames.get(key);
    return renamed ? nameKey(renamed[0]) : key;
  };
  for (const { before, after } of elementRenames)
    for (const { name } of [before, after]) renames.set(nameKey(name), [before.name, after.name]);

  const [lost = [], gained] = bothWays(old, fresh).map(([from, to]) => {
    const byHost = new Map<string, DirectedDifference<"attribute">[]>();
    for (const difference of from.differences.found.filter((each) => each.kind === "attribute")) {
      const fact = { difference, from, to };
      appendTo(byHost, hostKey(fact), fact);
    }
    return byHost;
  });
  for (const [host, facts] of lost)
    for (const rename of renamedAttributes(facts, gained?.get(host) ?? []))
      for (const name of rename) renames.set(`${host} ${nameKey(name)}`, rename);

  return (fact) => {
    if (isOfKind(fact, "child")) return renames.get(nameKey(fact.difference.name));
    return isOfKind(fact, "attribute", "required")
      ? renames.get(`${hostKey(fact)} ${nameKey(fact.difference.name)}`)
      : undefined;
  };
}

/** Returns the key by which a difference is grouped. Both directions of one edit to a pattern share a key. */
function causeOf(fact: DirectedDifference): { key: unknown[]; edited?: EditedPattern } {
  const { from, difference } = fact;
  if (isOfKind(fact, "value")) {
    const edited = editedValues(fact);
    return { key: ["value", edited.name ?? changeOfValues(fact)], edited };
  }
  if (isOfKind(fact, "content")) {
    const edited = editedOrder(fact);
    return { key: ["content", edited.name, edited.notations], edited };
  }
  const name = subjectOf(fact);
  return { key: [difference.kind, from.version, name && nameKey(name)] };
}

/** Describes a change of values by the values and datatypes that only one side has, whatever else the two have. */
function changeOfValues({ difference, from, to }: DirectedDifference<"value">): unknown[] {
  const [own, counterpart] = difference.terms;
  const [before, after] = oldThenNew(from, shapesIn(own, from), shapesIn(counterpart, to));
  const changed = [
    before.filter((each) => !after.includes(each)).sort(),
    after.filter((each) => !before.includes(each)).sort(),
  ];
  if (changed.flat().length === 0) return oldThenNew(from, own, counterpart).map(from.differences.shapeOf);

  const isList = (term: Term, { automaton }: Compared): boolean =>
    automaton.leaves(term).some(({ kind }) => kind === "list");
  const lists = oldThenNew(from, isList(own, from), isList(counterpart, to));
  return [changed, lists[0] !== lists[1] && lists];
}
