import { shortName } from "../../diagnostics/location.js";
import { releaseOf } from "../../load/tei-releases.js";
import type { ChildPlace } from "../../odd/edit/edit-content.js";
import type { OddEdit } from "../../odd/edit/odd-edit.js";
import type { Spec } from "../../odd/specs.js";
import { kindNames } from "../../odd/specs.js";
import type { NameClass } from "../../relaxng/model/name-class.js";
import { plainNames, showName } from "../../relaxng/model/name-class.js";
import { appendTo, memoised } from "../../relaxng/remember.js";
import { someOf } from "../describe-values.js";
import type { ExaminedOdd } from "../examined.js";
import { keysIn } from "../obstacles.js";
import type { Question } from "../question.js";
import { localOf } from "../question.js";
import type { Remedy } from "./find-remedy.js";
import { allElements } from "./placing.js";

const quoted = (names: readonly string[]): string => someOf(names.map((name) => `"${name}"`));

const joined = (phrases: readonly string[]): string =>
  phrases.length > 1 ? `${phrases.slice(0, -1).join(", ")} and ${phrases.at(-1)}` : phrases.join();

const sourcePhrase = (url: string | undefined): string =>
  url ? ` from ${releaseOf(url) ?? shortName(url)}` : "";

/** Says what edits do, as a command that can follow "To allow it,". Elements that come together are named together. */
export function describeRemedy({ edits, places }: Remedy, question: Question, before: ExaminedOdd): string {
  const describe = (edit: OddEdit): string => {
    const reason = reasonFor(edit, before);
    return (
      describeEdit(asAsked(edit, question)) + placePhrase(places.get(edit)) + (reason ? ` (${reason})` : "")
    );
  };
  const inclusions = edits.flatMap((edit) =>
    edit.kind === "includeSpec" && edit.spec.kind === "element" ? edit : [],
  );
  const sources = new Set(inclusions.flatMap(({ source }) => source ?? []));
  if (inclusions.length < 2 || sources.size > 1) return joined(edits.map(describe));

  const names = joined(inclusions.map(({ spec }) => `"${spec.ident}"`));
  const others = edits.filter((edit) => !inclusions.some((each) => each === edit));
  return joined([`include the elements ${names}${sourcePhrase([...sources][0])}`, ...others.map(describe)]);
}

/** An ident may lack the prefix of its attribute, so the attribute that was asked about is named as it was written. */
function asAsked(edit: OddEdit, { attribute }: Question): OddEdit {
  const isAsked = attribute && "attribute" in edit && edit.attribute === localOf(attribute);
  return isAsked ? { ...edit, attribute } : edit;
}

function placePhrase(place: ChildPlace | undefined): string {
  switch (place?.kind) {
    case "among":
      return place.keys.length > 0 ? `, in the part that has ${quoted(place.keys)}` : "";
    case "instead":
      return ", where it may stand only instead of the present content";
    case "last":
      return ", where it may stand only at the end";
    default:
      return "";
  }
}

/** Says why an edit is needed, if it serves only to keep the other edits from doing harm or from failing. */
function reasonFor(edit: OddEdit, { generation }: ExaminedOdd): string | undefined {
  switch (edit.kind) {
    case "makeChildOptional": {
      const { kind, ident } = edit.parent;
      const outcome = generation.odd.specs.find(ident, kind) ? "stays" : "can be";
      return `so that ${kind === "element" ? `"${ident}"` : "content"} without it ${outcome} valid`;
    }
    case "makeAttributeOptional":
      return "so that a text without it stays valid";
    case "leaveClass":
      return "since a Schematron rule of that class could break a valid text";
    case "exceptNamespaces":
      return "so that no wildcard conflicts with the IDs there";
    default:
      return undefined;
  }
}

/** Says why elements come in that were not asked about, and which children the elements that come in still lack. */
export function notesOn({ edits, after }: Remedy, { element, child }: Question): string[] {
  const { generation, obstacles } = after;
  const { specs } = generation.odd;
  const included = edits.flatMap((edit) =>
    edit.kind === "includeSpec" ? (specs.find(edit.spec.ident, "element") ?? []) : [],
  );
  const unasked = included
    .map(({ ident }) => ident)
    .filter((ident) => ![element, child].map(localOf).includes(localOf(ident)));
  const needed = `${joined(unasked.map((ident) => `"${ident}"`))} ${unasked.length > 1 ? "come" : "comes"} too`;
  const leftOut =
    included.length > 0 ? allElements(after).filter(({ ident }) => obstacles.ofSpec(ident)) : [];

  const usedOutside = memoised((module: string | undefined) => {
    const others = allElements(after).filter((each) => each.module !== module);
    return new Set(others.flatMap(({ content }) => keysIn(content)));
  });

  const lacks = included.flatMap(({ ident, module, content }) => {
    const keys = keysIn(content);
    // A class that other modules use is a general one, and to list all that it lacks would say nothing.
    const ownClasses = keys.filter((key) => !usedOutside(module).has(key));
    const isMeant = (each: Spec, key: string): boolean =>
      each.ident === key ||
      (each.module === module && ownClasses.includes(key) && !!obstacles.ofMember(each.ident, key));
    const names = [...new Set(keys.flatMap((key) => leftOut.filter((each) => isMeant(each, key))))].map(
      (each) => each.ident,
    );
    return names.length > 0
      ? `"${ident}" still lacks ${quoted(names)}: ask for each child that you need, as in ${ident}/${names[0]}.`
      : [];
  });
  return unasked.length > 0
    ? [`${needed}, so that a valid document can have "${child ?? element}".`, ...lacks]
    : lacks;
}

function describeEdit(edit: OddEdit): string {
  switch (edit.kind) {
    case "includeModule":
      return `include the ${edit.only ? "classes, macros and datatypes of the " : ""}module "${edit.module}"`;
    case "leaveOutModule":
      return `leave out the module "${edit.module}"`;
    case "includeSpec":
      return `include the ${kindNames[edit.spec.kind]} "${edit.spec.ident}"${sourcePhrase(edit.source)}`;
    case "leaveOutSpec":
      return `leave out the ${kindNames[edit.spec.kind]} "${edit.spec.ident}"`;
    case "addRoot":
      return `let "${edit.ident}" be the root of a document`;
    case "exceptNamespaces":
      return `add ${quoted(edit.namespaces)} to @defaultExceptions`;
    case "joinClass":
      return `make "${edit.member.ident}" a member of "${edit.className}"`;
    case "leaveClass":
      return `take "${edit.member.ident}" out of the class "${edit.className}"`;
    case "includeAttribute":
      return `give "${edit.owner.ident}" the attribute "${edit.attribute}"${edit.from ? ` of "${edit.from}"` : ""}`;
    case "leaveOutAttribute":
      return `take the attribute "${edit.attribute}" from "${edit.owner.ident}"`;
    case "requireAttribute":
      return `require the attribute "${edit.attribute}" on "${edit.owner.ident}"`;
    case "makeAttributeOptional":
      return `make the attribute "${edit.attribute}" optional on "${edit.owner.ident}"`;
    case "addValues":
      return `add ${quoted(edit.values)} to the values of "${edit.attribute}" on "${edit.owner.ident}"`;
    case "removeValues":
      return `take ${quoted(edit.values)} from the values of "${edit.attribute}" on "${edit.owner.ident}"`;
    case "closeValues":
      return `allow only ${quoted(edit.values)} for "${edit.attribute}" on "${edit.owner.ident}"`;
    case "allowChild":
      return `add "${edit.child}" to the content model of "${edit.parent.ident}"`;
    case "makeChildOptional":
      return `make "${edit.child}" optional in "${edit.parent.ident}"`;
    case "restoreContent":
      return `give "${edit.owner.ident}" the content model of its source again`;
    case "extendPattern":
      return `extend the pattern "${edit.pattern}" of ${shortName(edit.module)}`;
  }
}

/** Maps the name of each element that a document can hold to the names of its children, and its attributes with "@". */
function holdingsOf(examined: ExaminedOdd): Map<string, Set<string>> {
  const shown = (names: NameClass, usualNs?: string): string[] =>
    plainNames(names).map((name) => showName(name, usualNs));
  const names = new Map(
    [...examined.paths.keys()].map((each) => [each, shown(each.name, examined.generation.odd.ns)]),
  );
  const holdings = new Map<string, Set<string>>();
  for (const [element, own] of names) {
    const items = [
      ...examined.childrenOf(element).flatMap((child) => names.get(child) ?? []),
      ...examined.attributesOf(element).flatMap(({ name }) => shown(name).map((each) => `@${each}`)),
    ];
    for (const name of own) holdings.set(name, new Set([...(holdings.get(name) ?? []), ...items]));
  }
  return holdings;
}

/** Lists the elements and attributes that a remedy allows besides what was asked about, each as a phrase. */
export function alsoAllowed(question: Question, before: ExaminedOdd, after: ExaminedOdd): string[] {
  const asked = localOf(question.attribute ? `@${question.attribute}` : question.child);
  const isAsked = (holder: string, item: string): boolean =>
    localOf(asked ? holder : item) === localOf(question.element) && (!asked || localOf(item) === asked);

  const old = holdingsOf(before);
  const fresh = holdingsOf(after);
  const holders = new Map<string, string[]>();
  for (const [holder, had] of old)
    for (const item of fresh.get(holder) ?? [])
      if (!had.has(item) && !isAsked(holder, item)) appendTo(holders, item, holder);

  const itemsByPlace = new Map<string, string[]>();
  for (const [item, names] of holders) {
    const place = names.length > 3 ? `${names.length} elements, such as "${names[0]}"` : quoted(names);
    appendTo(itemsByPlace, `${item.startsWith("@") ? "on" : "in"} ${place}`, item);
  }
  const inside = [...fresh.keys()].filter(
    (name) =>
      !old.has(name) && !holders.has(name) && ![asked, localOf(question.element)].includes(localOf(name)),
  );
  return [
    ...[...itemsByPlace].map(([place, items]) => `${quoted(items)} ${place}`),
    ...(inside.length > 0 ? [`the element${inside.length > 1 ? "s" : ""} ${quoted(inside)}`] : []),
  ];
}
