import { nearest } from "../../diagnostics/suggest.js";
import { noNamespaces, type XmlName } from "../../xml/tree.js";
import { sampleOf } from "../datatypes/samples.js";
import { type NameClass, plainNames } from "../model/name-class.js";
import type { DataPattern } from "../model/pattern.js";
import type { QNameOf } from "./names-in-scope.js";
import { optionsOf, type Term } from "./terms.js";

export type ExpectedValue =
  | { readonly kind: "literal"; readonly value: string }
  | { readonly kind: "datatype"; readonly pattern: DataPattern; readonly sample: string | undefined }
  | { readonly kind: "list"; readonly items: readonly ExpectedValue[] };

/** What may come next in an element's content, or in an attribute's value. */
export interface ExpectedContent {
  readonly elements: readonly NameClass[];
  readonly values: readonly ExpectedValue[];
  readonly text: boolean;
  readonly end: boolean;
}

/** The attributes that a start tag still needs. */
export type Missing =
  | { readonly kind: "attribute"; readonly name: NameClass }
  | { readonly kind: "all" | "any"; readonly parts: readonly Missing[] };

/** What a name that does not fit was probably meant to be. */
export type Guess =
  { readonly kind: "namespace"; readonly ns: string } | { readonly kind: "spelling"; readonly name: string };

/** The terms that could match next. With `anyOrder`, the order of a group does not count, as for attributes. */
export function nextTerms(start: Term, anyOrder: boolean): Term[] {
  const found: Term[] = [];
  const seen = new Set([start]);
  for (const term of seen) {
    if (term.kind === "choice") for (const option of term.options) seen.add(option);
    else if (term.kind === "oneOrMore" || term.kind === "upTo") seen.add(term.content);
    else if ("first" in term) {
      seen.add(term.first);
      if (term.kind === "interleave" || (term.kind === "group" && (anyOrder || term.first.nullable)))
        seen.add(term.second);
    } else found.push(term);
  }
  return found;
}

export function expectedContent(term: Term): ExpectedContent {
  const next = nextTerms(term, false);
  return {
    elements: next.flatMap((each) => (each.kind === "element" ? [each.source.name] : [])),
    values: valuesOf(next),
    text: next.some(({ kind }) => kind === "text"),
    end: optionsOf(term).some((option) => option.kind === "after" && option.first.nullable),
  };
}

export function expectedAttributes(term: Term): NameClass[] {
  return nextTerms(term, true).flatMap((each) => (each.kind === "attribute" ? [each.name] : []));
}

/** `isSatisfied` tells whether a part can do without further attributes. */
export function missingAttributes(term: Term, isSatisfied: (part: Term) => boolean): Missing {
  const within = (kind: "all" | "any", parts: readonly Term[]): Missing => ({
    kind,
    parts: parts.filter((part) => !isSatisfied(part)).map((part) => missingAttributes(part, isSatisfied)),
  });
  if (term.kind === "attribute") return { kind: "attribute", name: term.name };
  if (term.kind === "choice") return within("any", term.options);
  if ("first" in term) return within("all", term.kind === "after" ? [term.first] : [term.first, term.second]);
  return within("all", "content" in term ? [term.content] : []);
}

/** Suggests another namespace, if one of the names has the same local name in it. */
export function guessNamespace(name: XmlName, candidates: readonly NameClass[]): Guess | undefined {
  const namesake = candidates
    .flatMap(plainNames)
    .find(({ local, ns }) => local === name.local && ns !== name.ns);
  return namesake && { kind: "namespace", ns: namesake.ns };
}

/** Suggests the nearest of the names that the document can write at that place. */
export function guessSpelling(
  name: XmlName,
  candidates: readonly NameClass[],
  qNameOf: QNameOf,
): Guess | undefined {
  const near = nearest(
    name.name,
    candidates.flatMap(plainNames).flatMap((each) => qNameOf(each) ?? []),
  );
  return near === undefined ? undefined : { kind: "spelling", name: near };
}

/** A namesake whose prefix is in scope, as xml:id always is for "id", is suggested as it must be written. */
export function guessAttribute(
  name: XmlName,
  candidates: readonly NameClass[],
  qNameOf: QNameOf,
): Guess | undefined {
  const guess = guessNamespace(name, candidates);
  const written = guess?.kind === "namespace" && qNameOf({ kind: "name", ns: guess.ns, local: name.local });
  return written ? { kind: "spelling", name: written } : (guess ?? guessSpelling(name, candidates, qNameOf));
}

function valuesOf(terms: readonly Term[]): ExpectedValue[] {
  return terms.flatMap((term): ExpectedValue[] => {
    if (term.kind === "list") return [{ kind: "list", items: valuesOf(nextTerms(term.content, true)) }];
    if (term.kind !== "datum") return [];

    const { source } = term;
    if (source.kind === "value") return [{ kind: "literal", value: source.value }];
    return [{ kind: "datatype", pattern: source, sample: sampleOf(source, (text) => accepts(term, text)) }];
  });
}

function accepts(term: Term, text: string): boolean {
  if (term.kind === "choice") return term.options.some((option) => accepts(option, text));
  return (
    term.kind === "datum" && term.matches(text, noNamespaces) && !(term.except && accepts(term.except, text))
  );
}
