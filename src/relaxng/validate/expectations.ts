import { didYouMean } from "../../diagnostics/suggest.js";
import { noNamespaces, type XmlName } from "../../xml/tree.js";
import { collapse, tokens } from "../../xml/white-space.js";
import { nounFor, sampleOf } from "../datatypes/samples.js";
import { alternatives, describeNames, type NameClass, plainNames, showName } from "../model/name-class.js";
import { optionsOf, type Term } from "./terms.js";

const mostListed = 8;
const mostSamples = 3;

/** The terms that could match next. With `anyOrder`, the order of a group does not count, as for attributes. */
function nextTerms(start: Term, anyOrder: boolean): Term[] {
  const found: Term[] = [];
  const seen = new Set([start]);
  for (const term of seen) {
    if (term.kind === "choice") for (const option of term.options) seen.add(option);
    else if (term.kind === "oneOrMore") seen.add(term.content);
    else if ("first" in term) {
      seen.add(term.first);
      if (term.kind === "interleave" || (term.kind === "group" && (anyOrder || term.first.nullable)))
        seen.add(term.second);
    } else found.push(term);
  }
  return found;
}

function elementNames(term: Term): NameClass[] {
  return nextTerms(term, false).flatMap((each) => (each.kind === "element" ? [each.source.name] : []));
}

function listed(items: readonly string[], noun = "more"): string {
  const unique = [...new Set(items)];
  if (unique.length > mostListed)
    return `${unique.slice(0, mostListed - 1).join(", ")} or ${unique.length - mostListed + 1} ${noun}`;
  return unique.length > 1 ? `${unique.slice(0, -1).join(", ")} or ${unique.at(-1)}` : (unique[0] ?? "");
}

function describeAll(names: readonly NameClass[], usualNs: string): string[] {
  return names
    .flatMap(alternatives)
    .map((each) => describeNames(each, usualNs))
    .sort();
}

/** Says what may come next in an element's content. */
export function expectedContent(term: Term, parent: XmlName | undefined, usualNs: string): string {
  const next = nextTerms(term, false);
  const mayEnd = parent && optionsOf(term).some((option) => option.kind === "after" && option.first.nullable);
  const items = [
    ...(next.some((each) => each.kind === "text") ? ["text"] : []),
    ...describeValues(next),
    ...(mayEnd ? [`the end of "${parent.name}"`] : []),
    ...describeAll(elementNames(term), usualNs),
  ];
  return items.length > 0 ? ` Expected ${listed(items, "other elements")}.` : "";
}

/** The hint for a name that does not fit: its namespace if that is the fault, else the nearest name. */
function nameHint(name: XmlName, candidates: readonly NameClass[], usualNs: string): string {
  const names = candidates.flatMap(plainNames);
  const namesake = names.find(({ local, ns }) => local === name.local && ns !== name.ns);
  if (namesake) return ` It should be in ${namesake.ns ? `the namespace "${namesake.ns}"` : "no namespace"}.`;
  return didYouMean(
    name.name,
    names.map((each) => showName(each, usualNs)),
  );
}

export function elementHint(term: Term, name: XmlName, usualNs: string): string {
  return nameHint(name, elementNames(term), usualNs);
}

export function attributeHint(term: Term, name: XmlName): string {
  const names = nextTerms(term, true).flatMap((each) => (each.kind === "attribute" ? [each.name] : []));
  if (names.length === 0) return " No further attribute is allowed.";
  return nameHint(name, names, "") || ` Expected ${listed(describeAll(names, ""), "others")}.`;
}

/** `isSatisfied` tells whether a part can do without further attributes. */
export function missingAttributes(term: Term, isSatisfied: (part: Term) => boolean): string {
  const describe = (part: Term): string => {
    if (isSatisfied(part)) return "";
    if (part.kind === "attribute") return describeNames(part.name, "");
    if (part.kind === "choice") return listed(part.options.map(describe));
    if (part.kind === "after") return describe(part.first);
    if ("first" in part) return [describe(part.first), describe(part.second)].filter(Boolean).join(" and ");
    return "content" in part ? describe(part.content) : "";
  };
  return describe(term);
}

/** Datatypes of one family are named once, by examples: a date such as 1871-03-04 or 1871. */
function describeValues(terms: readonly Term[]): string[] {
  const families = new Map<string, string[]>();
  const others = terms.flatMap((term) => {
    if (term.kind === "list")
      return [`a list, each item ${listed(describeValues(nextTerms(term.content, true)))}`];
    if (term.kind !== "datum") return [];

    const { source } = term;
    if (source.kind === "value") return [`"${source.value}"`];
    const facets = source.params.map(({ name, value }) => `${name} ${value}`).join(", ");
    const family = `${nounFor(source.type)}${facets && ` (${facets})`}`;
    const sample = sampleOf(source, (text) => accepts(term, text));
    families.set(family, [...(families.get(family) ?? []), ...(sample === undefined ? [] : [sample])]);
    return [];
  });
  const named = [...families].map(([family, samples]) =>
    samples.length > 0 ? `${family} such as ${listed([...new Set(samples)].slice(0, mostSamples))}` : family,
  );
  return [...named, ...others];
}

function accepts(term: Term, text: string): boolean {
  if (term.kind === "choice") return term.options.some((option) => accepts(option, text));
  return (
    term.kind === "datum" && term.matches(text, noNamespaces) && !(term.except && accepts(term.except, text))
  );
}

export function expectedValue(term: Term, value: string): string {
  const next = nextTerms(term, false);
  const literals = next
    .flatMap((each) => (each.kind === "list" ? nextTerms(each.content, true) : [each]))
    .flatMap((each) => (each.kind === "datum" && each.source.kind === "value" ? [each.source.value] : []));
  const wrong = tokens(value).find((token) => !literals.includes(token)) ?? collapse(value);
  return ` Expected ${listed(describeValues(next)) || "an empty value"}.${didYouMean(wrong, literals)}`;
}

export function quoted(text: string): string {
  const flat = collapse(text);
  return `"${flat.length > 40 ? `${flat.slice(0, 40)}…` : flat}"`;
}
