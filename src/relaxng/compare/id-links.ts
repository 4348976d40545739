import type { IdType } from "../datatypes/datatypes.js";
import type { Name } from "../model/name-class.js";
import { contains, nameOfKey } from "../model/name-class.js";
import { appendTo } from "../remember.js";
import type { GrammarAutomaton } from "./grammar-automaton.js";
import type { AttributePlace } from "./marked-document.js";
import { smallestWith } from "./marked-document.js";
import type { WitnessElement } from "./smallest.js";

// RELAX NG DTD Compatibility, section 4, gives an attribute an ID type by its own name and its element's name. IDs must
// be unique, and each reference must name one. So a document that both grammars match may be valid under only one.

export interface IdDifference {
  /**
   * Under the other grammar the attribute is an ID, so its value may be a `duplicate`; or it is a reference, which may
   * be `dangling`; or it is no ID, so a reference to it has `no-target`.
   */
  readonly fault: "duplicate" | "dangling" | "no-target";
  readonly name: Name;
  readonly types: readonly [own: IdType | undefined, other: IdType | undefined];
  readonly places: readonly AttributePlace[];
  /** These are the places of the same attributes in the other grammar. */
  readonly counterparts: readonly AttributePlace[];
  /** Yields documents that may show the fault. Only a validator can confirm one. */
  documents(): Iterable<WitnessElement>;
}

/** This value is valid for every ID type, and differs from the IDs that a witness gets elsewhere. */
const plainValue = "n1";
const mostValuesTried = 4;

/** Returns each way in which a document can keep the ID rules of `from` and break those of `to`. */
export function idDifferences(from: GrammarAutomaton, to: GrammarAutomaton): IdDifference[] {
  const typeIn = ({ checked }: GrammarAutomaton, attribute: string, element: string): IdType | undefined =>
    checked.idTypes?.get(attribute)?.get(element);
  const typed = new Map<string, { attribute: string; element: string }>();
  for (const [attribute, byElement] of [from, to].flatMap(({ checked }) => [...(checked.idTypes ?? [])]))
    for (const element of byElement.keys()) typed.set(`${attribute} ${element}`, { attribute, element });

  const all = [...typed.values()].map((each) => ({
    ...each,
    types: [typeIn(from, each.attribute, each.element), typeIn(to, each.attribute, each.element)] as const,
  }));
  type Typed = (typeof all)[number];
  const placesIn = (automaton: GrammarAutomaton, some: readonly Typed[]): AttributePlace[] =>
    some.flatMap(({ attribute, element }) => placesOf(automaton, nameOfKey(element), nameOfKey(attribute)));

  // An attribute that only one grammar allows is a difference of its own.
  const changed = new Map<string, Typed[]>();
  for (const each of all.filter(({ types: [own, other] }) => own !== other))
    if (placesIn(from, [each]).length > 0 && placesIn(to, [each]).length > 0)
      appendTo(changed, `${each.attribute} ${each.types}`, each);

  return [...changed.values()].flatMap((group) => {
    const [first] = group;
    if (!first) return [];

    const { attribute, types } = first;
    const [own, other] = types;
    const places = placesIn(from, group);
    const partners = (test: (types: Typed["types"]) => boolean): AttributePlace[] =>
      placesIn(
        from,
        all.filter((each) => test(each.types)),
      );
    const difference = (fault: IdDifference["fault"], marks: readonly AttributePlace[][]): IdDifference[] => {
      if (!smallestWith(from, marks, plainValue)) return [];
      const documents = (): Iterable<WitnessElement> => documentsWith(from, marks);
      return [
        { fault, name: nameOfKey(attribute), types, places, counterparts: placesIn(to, group), documents },
      ];
    };

    if (other === "ID") return difference("duplicate", [places, partners(([, type]) => type === "ID")]);
    if (isReference(other)) return isReference(own) ? [] : difference("dangling", [places]);
    return own === "ID" ? difference("no-target", [places, partners((both) => both.every(isReference))]) : [];
  });
}

function isReference(type: IdType | undefined): boolean {
  return type === "IDREF" || type === "IDREFS";
}

function placesOf(automaton: GrammarAutomaton, elementName: Name, name: Name): AttributePlace[] {
  return automaton.checked.elements
    .filter((element) => contains(element.name, elementName.ns, elementName.local))
    .flatMap((element) =>
      automaton
        .attributesIn(automaton.terms.contentOf(element))
        .filter((leaf) => contains(leaf.name, name.ns, name.local))
        .map((leaf) => ({ element, elementName, leaf, name })),
    );
}

/** Yields smallest documents in which one attribute from each list of places has the same value. */
function* documentsWith(
  automaton: GrammarAutomaton,
  marks: readonly AttributePlace[][],
): Generator<WitnessElement> {
  const values = new Set([plainValue, ...marks.flat().map(({ leaf }) => automaton.sampleOf(leaf.content))]);
  for (const value of [...values].slice(0, mostValuesTried)) {
    const taking = marks.map((places) => places.filter(({ leaf }) => automaton.accepts(leaf.content, value)));
    const document = smallestWith(automaton, taking, value);
    if (document) yield document;
  }
}
