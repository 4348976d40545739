import type { Name } from "../model/name-class.js";
import { hasWildcard, nameKey } from "../model/name-class.js";
import type { Simple, SimpleAttribute, SimpleElement } from "../model/simplify.js";
import { memoised } from "../remember.js";
import type { Term } from "../validate/terms.js";
import { isValueTerm } from "../validate/terms.js";
import type { ContentComponent } from "./components.js";
import type { Rejection } from "./contents.js";
import { ContentComparison } from "./contents.js";
import type { Child, NamedAttribute, SampleName } from "./counterparts.js";
import type { GrammarAutomaton } from "./grammar-automaton.js";
import { isRejected } from "./samples.js";
import type { Wanted, WitnessPart } from "./smallest.js";
import { best, sizes } from "./smallest.js";
import type { ValueCase } from "./values.js";
import { ValueComparison } from "./values.js";

/**
 * A meeting pairs an element declaration with its counterparts: the declarations of the other grammar that apply in the
 * same place. Its chain of parents describes the smallest document that has the element there.
 */
export interface Meeting {
  /** The element is undefined for the top of the document. */
  readonly element: SimpleElement | undefined;
  readonly name: SampleName | undefined;
  readonly counterparts: readonly SimpleElement[];
  readonly parent: Meeting | undefined;
  /** This is the size of the smallest document's context for the element, in the units of `Smallest`. */
  readonly size: number;
}

/** A difference is something that one grammar accepts in an element and the other does not. */
export type Difference = {
  readonly meeting: Meeting;
  /** This is false if the difference could be neither shown nor ruled out. */
  readonly isSure: boolean;
  /** Returns content for the element that shows the difference. */
  items(): WitnessPart[];
} & (
  | { readonly kind: "child"; readonly name: SampleName; readonly child: SimpleElement }
  | { readonly kind: "attribute"; readonly name: SampleName; readonly attribute: SimpleAttribute }
  /** The other grammar requires the attribute, and `attribute` is that grammar's pattern. */
  | { readonly kind: "required"; readonly name: Name; readonly attribute: SimpleAttribute }
  | {
      readonly kind: "value";
      /** The attribute is undefined if the value is the element's text. */
      readonly attribute:
        | {
            readonly name: Name;
            readonly own: SimpleAttribute;
            /** These are all the element's declarations of the name, among them `own`. */
            readonly namesakes: readonly SimpleAttribute[];
            readonly counterparts: readonly SimpleAttribute[];
          }
        | undefined;
      readonly cases: readonly ValueCase[];
      readonly terms: readonly [own: Term, counterpart: Term];
    }
  | { readonly kind: "text" }
  /** The grammars differ in the order, number or combination of things that both allow. */
  | { readonly kind: "content"; readonly terms: readonly [own: Term, counterpart: Term] }
);

/** Returns the declarations that stand for an element in the other grammar under another name. */
export type RenamedTo = (name: Name) => readonly SimpleElement[];

/** A document with a renamed element shows the new name and nothing else, so it counts as larger than any other. */
const sizeOfRenaming = 1e9;

/**
 * Finds everything that `from` accepts and `to` does not, as differences within single elements. The names, order and
 * nesting of defines play no part.
 */
export class Differences {
  found: Difference[] = [];
  /** The meetings include those inside elements that the other grammar does not allow, which have no counterparts. */
  meetings: Meeting[] = [];
  readonly #from: GrammarAutomaton;
  readonly #to: GrammarAutomaton;
  #contents: ContentComparison;

  constructor(from: GrammarAutomaton, to: GrammarAutomaton, renamedTo?: RenamedTo) {
    this.#from = from;
    this.#to = to;

    const values = new ValueComparison(from, to);
    this.#contents = new ContentComparison(from, to, values, "namesakes");
    this.#explore(renamedTo);
    if (!this.#contents.isExhausted) return;

    // A declaration can meet any set of its namesakes, and there were too many such sets.
    this.#contents = new ContentComparison(from, to, values, "twins");
    this.#explore(renamedTo);
  }

  /** Compares every meeting. This is Dijkstra's algorithm, so each meeting is reached by its smallest document. */
  #explore(renamedTo: RenamedTo | undefined): void {
    const from = this.#from;
    this.found = [];
    this.meetings = [];
    const top = { element: undefined, name: undefined, counterparts: [], parent: undefined, size: 0 };
    const waiting = new Map<string, Meeting>([["", top]]);
    const done = new Set<string>();
    while (!this.#contents.isExhausted) {
      const [key, meeting] = best(waiting, ([, { size }]) => size) ?? [];
      if (key === undefined || !meeting) break;
      waiting.delete(key);
      done.add(key);
      this.meetings.push(meeting);

      const besides = from.smallest.besides(this.#contentOf(meeting));
      for (const child of this.#compare(meeting)) {
        const id = this.#keyOf(child);
        if (done.has(id)) continue;

        const { leaf, name, counterparts } = child;
        const renamed = counterparts.length === 0 ? (renamedTo?.(name) ?? []) : [];
        const size =
          meeting.size + sizes.element + (besides.get(leaf.source) ?? 0) + (renamed.length && sizeOfRenaming);
        if (size < (waiting.get(id)?.size ?? Number.POSITIVE_INFINITY))
          waiting.set(id, {
            element: leaf.source,
            name,
            counterparts: [...counterparts.map(({ source }) => source), ...renamed],
            parent: meeting,
            size,
          });
      }
    }
  }

  /** Returns a smallest whole document in which the meeting's element has this content. */
  documentWith({ element, name, parent }: Meeting, items: readonly WitnessPart[]): WitnessPart | undefined {
    if (!parent || !name) return items[0];

    const wanted = {
      isLeaf: (pattern: Simple) => pattern === element,
      items: [{ kind: "element", name, items } as const],
    };
    return this.documentWith(parent, this.#from.smallest.fill(this.#contentOf(parent), wanted));
  }

  /** Returns a key that is equal for two values of the same structure, even if they are from different grammars. */
  readonly shapeOf = (term: Term): string => this.#contents.values.shapeOf(term);

  /**
   * Tests whether `other` fails to take the children and attributes of `own` in every order and number that `own` does.
   */
  differsInOrder(own: Term, other: Term): boolean {
    return this.#contents.compare(own, [other]).rejections.length > 0;
  }

  readonly #keyOf = memoised(({ leaf, name, counterparts }: Child) => {
    const isNamed = [leaf, ...counterparts].some(({ source }) => !hasWildcard(source.name));
    return `${leaf.id} ${counterparts.map(({ id }) => id)} ${isNamed && nameKey(name)}`;
  });

  #contentOf({ element }: Meeting): Simple {
    const { simple } = this.#from.checked;
    return element ? simple.contentOf(element) : simple.start;
  }

  /** Records the differences in one element, and returns its children. */
  #compare(meeting: Meeting): readonly Child[] {
    const to = this.#to;
    const { components, counterparts } = this.#contents;
    const own = this.#from.terms.from(this.#contentOf(meeting));
    const others = meeting.element
      ? meeting.counterparts.map((counterpart) => to.terms.contentOf(counterpart))
      : [to.terms.from(to.checked.simple.start)];
    if (others.length === 0) return counterparts.childrenOf(own, others);

    const children: Child[] = [];
    for (const component of components.of(own, others).components) {
      for (const child of counterparts.childrenOf(component.own, component.others)) {
        if (child.counterparts.length === 0) this.#recordChild(meeting, child);
        children.push(child);
      }
      const attributes = counterparts.attributesOf(component.own, component.others);
      for (const attribute of attributes) this.#compareAttribute(meeting, attribute, attributes);
      this.#compareText(meeting, component);
    }
    for (const rejection of this.#contents.compare(own, others).rejections)
      this.#recordRejection(meeting, rejection);
    return children;
  }

  /** Returns the smallest content for the meeting's element that has `item` in the place of a leaf. */
  #contentWith(meeting: Meeting, isLeaf: Wanted["isLeaf"], item: WitnessPart): WitnessPart[] {
    return this.#from.smallest.fill(this.#contentOf(meeting), { isLeaf, items: [item] });
  }

  #recordChild(meeting: Meeting, { leaf: { source: child }, name }: Child): void {
    const items = (): WitnessPart[] =>
      this.#contentWith(meeting, (each) => each === child, this.#from.smallest.element(child, name));
    this.found.push({ kind: "child", name, child, meeting, isSure: true, items });
  }

  #compareAttribute(meeting: Meeting, named: NamedAttribute, all: readonly NamedAttribute[]): void {
    const { leaf, name, counterparts } = named;
    const { source: attribute } = leaf;
    const having = (value: string): WitnessPart[] =>
      this.#contentWith(meeting, (each) => each === attribute, { kind: "attribute", name, value });
    if (counterparts.length === 0) {
      const items = (): WitnessPart[] => having(this.#from.sampleOf(leaf.content));
      this.found.push({ kind: "attribute", name, attribute, meeting, isSure: true, items });
      return;
    }

    const { contents, cases } = this.#contents.casesOfAttribute(named);
    if (!cases.some(isRejected)) return;

    const namesakes = all.flatMap((each) => (nameKey(each.name) === nameKey(name) ? each.leaf : []));
    const terms = [
      this.#from.terms.choice(namesakes.map(({ content }) => content)),
      this.#to.terms.choice(contents),
    ] as const;
    this.#recordValues(
      meeting,
      {
        name,
        own: attribute,
        namesakes: namesakes.map(({ source }) => source),
        counterparts: counterparts.map(({ source }) => source),
      },
      terms,
      cases,
      having,
    );
  }

  #compareText(meeting: Meeting, { own, others }: ContentComponent): void {
    const from = this.#from;
    const to = this.#to;
    const ownLeaves = from.leaves(own);
    const otherLeaves = others.flatMap(to.leaves);
    const takesText = otherLeaves.some((leaf) => leaf.kind === "text" || isValueTerm(leaf));
    if (ownLeaves.includes(from.terms.text) && !takesText) {
      const items = (): WitnessPart[] =>
        this.#contentWith(meeting, ({ kind }) => kind === "text", { kind: "text", value: "text" });
      this.found.push({ kind: "text", meeting, isSure: true, items });
    }
    if (!ownLeaves.some(isValueTerm) && !otherLeaves.some(isValueTerm)) return;

    const terms = [from.textAlone(own), to.terms.choice(others.map(to.textAlone))] as const;
    const cases = this.#contents.values.casesOf(terms[0], [terms[1]]);
    this.#recordValues(meeting, undefined, terms, cases, (value) => {
      // The attributes must be those that go with the text.
      const isLeaf = (each: Simple): boolean =>
        ["text", "data", "value", "list"].includes(each.kind) && from.accepts(from.terms.from(each), value);
      const items = from.smallest.fill(this.#contentOf(meeting), { isLeaf, items: [] });
      return [...items.filter(({ kind }) => kind === "attribute"), { kind: "text", value }];
    });
  }

  #recordValues(
    meeting: Meeting,
    attribute: Extract<Difference, { kind: "value" }>["attribute"],
    terms: readonly [Term, Term],
    all: readonly ValueCase[],
    having: (value: string) => WitnessPart[],
  ): void {
    const cases = all.filter(isRejected);
    const shown = cases.find(({ isSure }) => isSure) ?? cases[0];
    if (!shown) return;

    const items = (): WitnessPart[] => having(shown.text);
    this.found.push({ kind: "value", attribute, cases, terms, meeting, isSure: shown.isSure, items });
  }

  #recordRejection(
    meeting: Meeting,
    { component: { own, others }, sample: { isSure, items } }: Rejection,
  ): void {
    const nameIn = (term: Term): string | undefined =>
      term.kind === "attribute" && term.name.kind === "name" ? nameKey(term.name) : undefined;
    const [first] = others;
    const isRequired = own.nullable && others.every((other) => first && nameIn(other) === nameIn(first));
    if (isRequired && first?.kind === "attribute" && first.name.kind === "name")
      this.found.push({
        kind: "required",
        name: first.name,
        attribute: first.source,
        meeting,
        isSure,
        items,
      });
    else
      this.found.push({
        kind: "content",
        terms: [own, this.#to.terms.choice(others)],
        meeting,
        isSure,
        items,
      });
  }
}
