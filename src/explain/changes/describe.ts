import type { SampleName } from "../../relaxng/compare/counterparts.js";
import { showName } from "../../relaxng/model/name-class.js";
import { kindsOfValue, someOf } from "../describe-values.js";
import type { DirectedDifference } from "./compared.js";
import { isOfKind, oldThenNew, subjectOf } from "./compared.js";
import type { EditedPattern } from "./edited-pattern.js";
import type { DifferenceGroup } from "./group.js";
import { commonOwnerOf } from "./links.js";
import type { Rename } from "./renames.js";
import { declarationName } from "./substitutes.js";

const unique = <Item>(items: readonly Item[]): Item[] => [...new Set(items)];

/** Returns the local names of the elements whose content or attributes a group affects. */
export function elementsIn({ kind, facts }: DifferenceGroup): string[] {
  const names = facts.flatMap((fact) => [
    fact.difference.meeting.name,
    kind === "element" ? subjectOf(fact) : undefined,
  ]);
  return unique(names.flatMap((name) => (name ? (name.isMadeUp ? "*" : name.local) : []))).sort();
}

function show(name: SampleName | undefined, usualNs: string): string {
  if (!name?.isMadeUp) return name ? showName(name, usualNs) : "";
  return name.ns.startsWith("urn:example:other") ? "*" : `{${name.ns}}*`;
}

/** Lists element names, as in "p, ab". More than four names are given as a count with the first three. */
export function counted(names: readonly string[]): string {
  return names.length > 4
    ? `${names.length} elements (${names.slice(0, 3).join(", ")}, …)`
    : names.join(", ");
}

/** Describes a group of differences in a sentence, which names the elements concerned. */
export function describeGroup(group: DifferenceGroup): string {
  const required =
    group.kind === "attribute" && !group.renames
      ? group.facts.filter((fact) => isOfKind(fact, "required"))
      : [];
  const names = someOf(required.map(({ difference }) => `@${showName(difference.name)}`));
  const [singular, plural] = required[0]?.from.version === "old" ? ["is", "are"] : ["was", "were"];
  const verb = names.includes(",") ? plural : singular;
  return describeCause(group) + (names && ` ${names} ${verb} required.`);
}

function describeCause(group: DifferenceGroup): string {
  const { kind, facts, link, renames, edited, substitution } = group;
  const [first] = facts;
  if (!first) return "";

  const { from } = first;
  // A child is named without its namespace if that is the schema's own, or that of its parent.
  const usualNs = (fact: DirectedDifference): string => {
    const parentNs = fact.difference.meeting.name?.ns;
    return kind === "child" && parentNs !== undefined && parentNs === subjectOf(fact)?.ns
      ? parentNs
      : from.schema.grammar.ns;
  };
  const isNew = from.version === "new";
  const isOfAttributes = kind === "attribute" || kind === "required";
  const names = someOf(
    facts
      .map((fact) =>
        isOfAttributes ? `@${show(subjectOf(fact), "")}` : show(subjectOf(fact), usualNs(fact)),
      )
      .sort(),
    kind === "element" ? 12 : 6,
  );
  const several = names.includes(",");
  const hosts = unique(
    facts.flatMap(({ difference: { meeting } }) =>
      meeting.name ? show(meeting.name, from.schema.grammar.ns) : [],
    ),
  ).sort();
  const where = counted(hosts);
  if (substitution?.element) {
    const place = substitution.parent?.name
      ? `in ${show(substitution.parent.name, from.schema.grammar.ns)}`
      : "as the root";
    const declaration = `The declaration ${declarationName(substitution.element, from)} ${isNew ? "now applies" : "no longer applies"} ${place}`;
    return `${declaration}, which changes ${where} there.`;
  }
  if (renames)
    return describeRenames(renames, kind === "attribute" ? where : undefined, from.schema.grammar.ns);

  switch (kind) {
    case "element":
      return `The element${several ? "s" : ""} ${names} ${several ? "are" : "is"} ${isNew ? "new" : "gone"}.`;
    case "child":
    case "attribute": {
      if (hosts.length === 0) return `${names} can ${isNew ? "now" : "no longer"} be the root.`;
      const { holder, through } = link ?? {};
      const verb = isNew ? "gains" : "loses";
      const what = through ? `${through.name} (${names})` : names;
      if (holder) return `${holder.name} ${verb} ${what}, ${kind === "child" ? "in" : "on"} ${where}.`;
      return `${where} ${hosts.length > 1 ? verb.slice(0, -1) : verb} ${kind === "child" && !through ? (several ? "the children " : "the child ") : ""}${what}.`;
    }
    case "required":
      return `${names} is ${isNew ? "no longer" : "now"} required on ${where}.`;
    case "text":
      return `Text is ${isNew ? "now" : "no longer"} allowed in ${where}.`;
    case "content":
      return describeOrder(
        facts.filter((fact) => isOfKind(fact, "content")),
        edited,
        where,
      );
    default:
      return describeValues(
        facts.filter((fact) => isOfKind(fact, "value")),
        edited?.name,
        hosts,
      );
  }
}

/** Describes the renaming of elements, or of attributes if `where` names the elements that have them. */
function describeRenames(renames: readonly Rename[], where: string | undefined, usualNs: string): string {
  const [[before, after] = []] = renames;
  if (!before || !after) return "";

  const mark = where === undefined ? "" : "@";
  const several = renames.length > 1;
  const subject = `The ${where === undefined ? "element" : "attribute"}${several ? "s" : ""}`;
  const place = where === undefined ? "" : `, on ${where}`;
  if (before.local !== after.local) {
    const [oldName, newName] = [before, after].map(
      (name) => mark + showName(name, before.ns === after.ns && !mark ? name.ns : mark ? "" : usualNs),
    );
    return `${subject} ${oldName} is renamed ${newName}${place}.`;
  }

  const names = someOf(renames.map(([{ local }]) => mark + local).sort());
  const [oldNs, newNs] = [before, after].map(({ ns }) => (ns ? `the namespace ${ns}` : "no namespace"));
  return `${subject} ${names} ${several ? "move" : "moves"} from ${oldNs} to ${newNs}${place}.`;
}

function describeOrder(
  facts: readonly DirectedDifference<"content">[],
  edited: EditedPattern | undefined,
  where: string,
): string {
  const shared = edited?.name;
  const leaves = facts.flatMap(({ difference: { terms }, from, to }) => [
    ...from.automaton.leaves(terms[0]),
    ...to.automaton.leaves(terms[1]),
  ]);
  const showsAttributes = !shared || edited.notations.some((each) => each.includes("@"));
  const attributes = showsAttributes ? leaves.filter(({ kind }) => kind === "attribute").length : 0;
  const ofAttributes =
    attributes === leaves.length ? "combinations of attributes" : "combinations of attributes and content";
  const subject = `The ${attributes > 0 ? ofAttributes : "order or number of children"} in ${shared ?? (where || "the document")}`;
  const verb = facts.some(({ difference }) => difference.isSure) ? "changed" : "could not be compared";
  return `${subject} ${verb}${shared && where ? `, for ${where}` : ""}.`;
}

/** `shared` names the datatype that has changed, if the attributes and elements themselves have not. */
function describeValues(
  facts: readonly DirectedDifference<"value">[],
  shared: string | undefined,
  hosts: readonly string[],
): string {
  const [first] = facts;
  if (!first) return "";

  const subjects = facts.map((fact) => {
    const { attribute, meeting } = fact.difference;
    const host = meeting.name?.isMadeUp ? "*" : meeting.name?.local;
    if (!attribute) return { name: `the text of ${host}`, isOfClass: false };
    const owner = attribute.counterparts[0] && commonOwnerOf(fact, attribute.own, attribute.counterparts[0]);
    // In plain RELAX NG, a define that only one element uses is just a part of that element.
    const isOfClass =
      owner !== undefined && (hosts.length > 1 || fact.from.routes.owners.get(owner)?.spec !== undefined);
    return { name: `${isOfClass ? owner : host}/@${show(attribute.name, "")}`, isOfClass };
  });
  const names = someOf(subjects.map(({ name }) => name).sort(), 3);
  const isOnMore = subjects.some(({ isOfClass }) => isOfClass) || names.endsWith(" more");
  const subject = `Values of ${shared ?? names}`;
  const uses = `${shared ? `, in ${names}` : ""}${isOnMore ? `, on ${counted(hosts)}` : ""}`;

  const [ownKinds = [], otherKinds = []] = first.difference.terms.map((term) => [
    ...kindsOfValue(term),
    ...(term.nullable && term.kind !== "text" ? ["empty"] : []),
  ]);
  const [before, after] = oldThenNew(first.from, ownKinds, otherKinds);
  const lost = before.filter((each) => !after.includes(each));
  const gained = after.filter((each) => !before.includes(each));

  // The old and the new values are shown in full below the message, so it names only what is plainly lost or gained.
  const isListed = [...lost, ...gained].every((each) => each.startsWith('"'));
  const isOneWay = (lost.length === 0) !== (gained.length === 0);
  if (!(isOneWay || (isListed && lost.length > 0))) return `${subject} changed${uses}.`;

  const parts = [
    ...(lost.length > 0 ? [`no longer ${someOf(lost)}`] : []),
    ...(gained.length > 0 ? [`now ${lost.length > 0 ? "" : "also "}${someOf(gained)}`] : []),
  ];
  return `${subject}${uses}: ${parts.join("; ")}.`;
}
