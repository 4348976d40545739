import { shortName } from "../../diagnostics/location.js";
import { releaseOf } from "../../load/tei-releases.js";
import type { OddEdit } from "../../odd/edit/odd-edit.js";
import { kindNames } from "../../odd/specs.js";
import type { NameClass } from "../../relaxng/model/name-class.js";
import { plainNames, showName } from "../../relaxng/model/name-class.js";
import { appendTo } from "../../relaxng/remember.js";
import { someOf } from "../describe-values.js";
import type { ExaminedOdd } from "../examined.js";
import type { Question } from "../question.js";

const quoted = (names: readonly string[]): string => someOf(names.map((name) => `"${name}"`));

const joined = (phrases: readonly string[]): string =>
  phrases.length > 1 ? `${phrases.slice(0, -1).join(", ")} and ${phrases.at(-1)}` : phrases.join();

const sourcePhrase = (url: string | undefined): string =>
  url ? ` from ${releaseOf(url) ?? shortName(url)}` : "";

/** Says what edits do, as a command that can follow "To allow it,". Elements that come together are named together. */
export function describeEdits(edits: readonly OddEdit[]): string {
  const inclusions = edits.flatMap((edit) =>
    edit.kind === "includeSpec" && edit.spec.kind === "element" ? edit : [],
  );
  const sources = new Set(inclusions.flatMap(({ source }) => source ?? []));
  if (inclusions.length < 2 || sources.size > 1) return joined(edits.map(describeEdit));

  const names = joined(inclusions.map(({ spec }) => `"${spec.ident}"`));
  const others = edits.filter((edit) => !inclusions.some((each) => each === edit));
  return joined([
    `include the elements ${names}${sourcePhrase([...sources][0])}`,
    ...others.map(describeEdit),
  ]);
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
  const localOf = (name = ""): string => name.replace(/^(@?)(\{.*\}|.*:)/, "$1");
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
