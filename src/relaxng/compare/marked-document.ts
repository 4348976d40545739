import type { Name } from "../model/name-class.js";
import { nameKey } from "../model/name-class.js";
import type { SimpleElement } from "../model/simplify.js";
import { appendTo, memoised } from "../remember.js";
import type { Term } from "../validate/terms.js";
import type { AttributeTerm, GrammarAutomaton } from "./grammar-automaton.js";
import type { WitnessElement, WitnessPart } from "./smallest.js";
import { best, sampleName, sizes } from "./smallest.js";

/** A place is an attribute of a declaration, with the names that it and its element have in a document. */
export interface AttributePlace {
  readonly element: SimpleElement;
  readonly elementName: Name;
  readonly leaf: AttributeTerm;
  readonly name: Name;
}

interface SizedContent {
  readonly size: number;
  items(): WitnessPart[];
}

/**
 * The index is a set of marks, one bit for each. The entry is the smallest content that has those marks, if any has.
 */
type ContentByMarks = readonly (SizedContent | undefined)[];

const nothing: SizedContent = { size: 0, items: () => [] };

/**
 * Returns a smallest document that has an attribute from each of one or two lists of places, or undefined if no
 * document has. Two attributes are different occurrences, and all get `value`. The sizes are iterated to a fixed point.
 */
export function smallestWith(
  automaton: GrammarAutomaton,
  marks: readonly (readonly AttributePlace[])[],
  value: string,
): WitnessElement | undefined {
  const { checked, terms } = automaton;
  const sets = Array.from({ length: 1 << marks.length }, (_, set) => set);
  const least = (options: readonly ContentByMarks[]): ContentByMarks =>
    sets.map((set) =>
      best(
        options.flatMap((option) => option[set] ?? []),
        ({ size }) => size,
      ),
    );
  const sequence = (first: ContentByMarks, second: ContentByMarks): ContentByMarks =>
    sets.map((set) => {
      const splits = sets
        .filter((part) => (part & set) === part)
        .flatMap((part) => joined(first[part], second[set ^ part]));
      return best(splits, ({ size }) => size);
    });

  const marksOn = new Map<SimpleElement, { place: AttributePlace; mark: number }[]>();
  for (const [index, places] of marks.entries())
    for (const place of places) appendTo(marksOn, place.element, { place, mark: 1 << index });

  const ofElements = new Map<SimpleElement, ContentByMarks>();
  const measure = (term: Term, ofPart: (part: Term) => ContentByMarks): ContentByMarks => {
    switch (term.kind) {
      case "element":
        return ofElements.get(term.source) ?? [];
      case "choice":
        return least(term.options.map(ofPart));
      case "group":
      case "interleave":
        return sequence(ofPart(term.first), ofPart(term.second));
      case "oneOrMore":
      case "upTo": {
        const once = ofPart(term.content);
        const isOneAttribute = term.content.kind === "attribute" && term.content.name.kind === "name";
        return isOneAttribute ? once : least([once, sequence(once, once)]);
      }
      case "notAllowed":
        return [];
      default:
        return term.nullable
          ? [nothing]
          : [{ size: sizes.attribute, items: () => automaton.smallestMatch(term) }];
    }
  };

  for (;;) {
    const unmarked: (term: Term) => ContentByMarks = memoised((term) => measure(term, unmarked));
    const ofElement = (element: SimpleElement, name: Name): ContentByMarks => {
      const own = (marksOn.get(element) ?? []).filter(
        ({ place }) => nameKey(place.elementName) === nameKey(name),
      );
      const marked: (term: Term) => ContentByMarks = memoised((term) => {
        if (!own.some(({ place }) => automaton.attributesIn(term).includes(place.leaf)))
          return unmarked(term);
        if (term.kind !== "attribute") return measure(term, marked);

        const found = [...unmarked(term)];
        for (const { place, mark } of own.filter((each) => each.place.leaf === term))
          found[mark] = {
            size: sizes.attribute,
            items: () => [{ kind: "attribute", name: place.name, value }],
          };
        return found;
      });
      return marked(terms.contentOf(element)).map(
        (content) =>
          content && {
            size: content.size + sizes.element,
            items: () => [{ kind: "element", name, items: content.items() }],
          },
      );
    };

    let hasShrunk = false;
    for (const element of checked.elements.toReversed()) {
      const names = [
        sampleName(element.name),
        ...(marksOn.get(element) ?? []).map(({ place }) => place.elementName),
      ];
      const known = ofElements.get(element) ?? [];
      const found = least([known, ...names.map((name) => ofElement(element, name))]);
      hasShrunk ||= sets.some((set) => found[set] !== known[set]);
      ofElements.set(element, found);
    }
    if (hasShrunk) continue;

    const [root] = unmarked(terms.from(checked.simple.start))[sets.length - 1]?.items() ?? [];
    return root?.kind === "element" ? root : undefined;
  }
}

function joined(first: SizedContent | undefined, second: SizedContent | undefined): SizedContent[] {
  return first && second
    ? [{ size: first.size + second.size, items: () => [...first.items(), ...second.items()] }]
    : [];
}
