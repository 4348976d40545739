// This file decides which texts of one value pattern others accept. It tries the cheap proofs first, then plain
// samples, and then searches the product of the patterns' automata over characters.
import { isQNameType } from "../../xml/names.js";
import { XSD } from "../../xml/namespaces.js";
import { isBlank, tokens } from "../../xml/white-space.js";
import { appendTo, memoised, remember } from "../remember.js";
import type { Term } from "../validate/terms.js";
import type { GrammarAutomaton } from "./grammar-automaton.js";
import { partsOfTerm } from "./grammar-automaton.js";
import { takesAnyText } from "./subtypes.js";
import { AutomataSearch, type ValueSubject } from "./values/automata-search.js";
import { CaseBook, type ValueCase } from "./values/case-book.js";
import { conditionsOf } from "./values/conditions.js";
import type { ValueGuess } from "./values/guesses.js";
import {
  anyItemOf,
  listsOf,
  mostListStates,
  plainTexts,
  stretched,
  textsBeside,
  textsNear,
} from "./values/guesses.js";

export type { ValueCase };

const isListed = (leaf: Term): boolean => leaf.kind === "datum" && leaf.source.kind === "value";

/** Compares the values that `from` and `to` accept in attributes, and in elements with only text. */
export class ValueComparison {
  readonly #from: GrammarAutomaton;
  readonly #to: GrammarAutomaton;
  readonly #cases = new Map<string, readonly ValueCase[]>();
  readonly #casesByShape = new Map<string, readonly ValueCase[]>();
  readonly #shapeNumbers = new Map<string, number>();
  /** This is made on first use, because most comparisons need no automaton. */
  #automata: AutomataSearch | undefined;

  constructor(from: GrammarAutomaton, to: GrammarAutomaton) {
    this.#from = from;
    this.#to = to;
  }

  /** Returns a key that is equal for two terms of the same structure, even if they are from different grammars. */
  readonly shapeOf: (term: Term) => string = memoised((term) => {
    if (term.kind === "list") return `list(${this.shapeOf(term.content)})`;
    if (term.kind !== "datum") {
      const parts = partsOfTerm(term).map(this.shapeOf);
      return `${term.kind}${term.kind === "upTo" ? term.max : ""}(${(term.kind === "choice" ? parts.sort() : parts).join()})`;
    }

    const { source, except } = term;
    const detail =
      source.kind === "data"
        ? source.params.map(({ name, value }) => `${name}=${value}`).sort()
        : (isQNameType(source.type) && conditionsOf(source).at(-1)?.value) || source.value;
    return (
      JSON.stringify([source.library === XSD ? "" : source.library, source.type, detail]) +
      (except ? `-${this.shapeOf(except)}` : "")
    );
  });

  /** Returns a number for a term's shape, which is shorter than the shape. */
  readonly #numberOf = memoised((term: Term): number => {
    const numbers = this.#shapeNumbers;
    return numbers.get(this.shapeOf(term)) ?? remember(numbers, this.shapeOf(term), numbers.size);
  });

  /**
   * Returns texts that `term` accepts, for each combination of verdicts that is found among the `others`. For every
   * text that `term` accepts, some case, sure or not, is accepted by none but those of the `others` that accept that
   * text.
   */
  casesOf(term: Term, others: readonly Term[]): readonly ValueCase[] {
    const key = `${term.id} ${others.map(({ id }) => id).join()}`;
    return this.#cases.get(key) ?? remember(this.#cases, key, this.#findCases(term, others));
  }

  #findCases(term: Term, others: readonly Term[]): ValueCase[] {
    const from = this.#from;
    if (term === from.terms.notAllowed) return [];
    if (others.every((other) => this.#plainlyCovers(other, term)) && from.accepts(term, from.sampleOf(term)))
      return [{ text: from.sampleOf(term), leaf: undefined, accepted: others.map(() => true), isSure: true }];

    const leaves = from.leaves(term);
    const atoms = leaves.includes(from.terms.text)
      ? [from.terms.text]
      : [...leaves, ...(term.nullable ? [from.terms.empty] : [])];
    return atoms.flatMap((atom) => this.#casesOfAtom({ atom, isItem: false }, others));
  }

  /** Returns the cases of one subject. They are found once for each shape, as a grammar has many equal attributes. */
  #casesOfAtom(subject: ValueSubject, others: readonly Term[]): readonly ValueCase[] {
    const { atom, isItem } = subject;
    const key = `${this.#numberOf(atom)} ${isItem} ${others.map(this.#numberOf)}`;
    const known = this.#casesByShape.get(key);
    if (!known) return remember(this.#casesByShape, key, this.#decide(subject, others));

    const leaves = [atom, ...this.#from.flattenLists([atom])];
    const leavesByShape = new Map(leaves.map((leaf) => [this.#numberOf(leaf), leaf]));
    return known.map((each) => ({
      ...each,
      leaf: each.leaf && leavesByShape.get(this.#numberOf(each.leaf)),
    }));
  }

  #decide(subject: ValueSubject, others: readonly Term[]): ValueCase[] {
    const { atom, isItem } = subject;
    const from = this.#from;
    const to = this.#to;
    const leaf = atom.kind === "empty" || atom.kind === "list" ? undefined : atom;
    const proved = others.map(
      (other) =>
        this.#plainlyCovers(other, atom) ||
        this.#coversByTypes(other, subject) ||
        this.#coversAsList(other, atom),
    );
    const book = new CaseBook(leaf, proved, (text) =>
      (!isItem || tokens(text)[0] === text) && from.accepts(atom, text)
        ? others.map((other) => to.accepts(other, text))
        : undefined,
    );

    if (atom.kind === "list" && !proved.every(Boolean))
      for (const guess of this.#listsFor(atom.content, others)) book.tryForLeaf(guess);
    book.tryEach([atom.kind === "text" ? "word" : from.sampleOf(atom)]);
    if (!book.isFull && leaf) book.tryEach(this.#plainTextsFor(leaf, others));
    if (book.isFull) return book.cases;

    this.#automata ??= new AutomataSearch(from, to, this.shapeOf);
    const doubts = this.#automata.doubtsOf(subject, others, book);
    if (doubts.length === 0) return book.cases;

    const seeds = [...book.cases.map(({ text }) => text), from.sampleOf(atom)].filter(
      (text) => !isBlank(text),
    );
    const sides = [[atom, from] as const, ...others.map((other) => [other, to] as const)];
    const long = sides.flatMap(([term, grammar]) => stretched(seeds, term, grammar));
    book.tryEach(sides.flatMap(([term, grammar]) => textsBeside(term, grammar)));
    book.tryEach(long.sort((one, other) => one.length - other.length));
    book.tryEach(sides.flatMap(([term, grammar]) => textsNear(term, grammar, 40)));
    for (const accepted of doubts)
      if (!book.covers(accepted))
        book.cases.push({ text: from.sampleOf(atom), leaf, accepted, isSure: false });
    return book.cases;
  }

  #plainTextsFor(leaf: Term, others: readonly Term[]): string[] {
    if (isListed(leaf)) return [];

    const near = [...textsNear(leaf, this.#from, 1), ...plainTexts, ...others.flatMap(this.#textsNearOther)];
    return [...new Set(near)].filter((text) => text.length <= 40 && text === text.trim());
  }

  readonly #textsNearOther = memoised((other: Term) => textsNear(other, this.#to, 1));

  /** Returns lists to try, whose items are plain texts and the cases of each leaf against the items of the others. */
  #listsFor(content: Term, others: readonly Term[]): ValueGuess[] {
    const to = this.#to;
    const anyItem = anyItemOf(others, to);
    const itemsFor = memoised((atom: Term): string[] => {
      const cases = this.#casesOfAtom({ atom, isItem: true }, [anyItem]);
      const texts = [...cases.map(({ text }) => text), ...this.#plainTextsFor(atom, others)];
      return [...new Set(texts)].filter((text) => tokens(text)[0] === text && this.#from.accepts(atom, text));
    });
    return listsOf(content, others, [this.#from, to], itemsFor);
  }

  /** Tests whether `other` takes any text, or has the shape of `term`, as a whole or in one of its leaves. */
  #plainlyCovers(other: Term, term: Term): boolean {
    const shapes = this.#shapesIn(other);
    return shapes === "all" || shapes.has(this.#numberOf(term)) || (term.kind === "empty" && other.nullable);
  }

  readonly #shapesIn = memoised((other: Term): ReadonlySet<number> | "all" => {
    const leaves = this.#to.leaves(other);
    const takesAll = (leaf: Term): boolean =>
      leaf.kind === "text" ||
      (leaf.kind === "datum" && leaf.source.kind === "data" && takesAnyText(leaf.source));
    return leaves.some(takesAll) ? "all" : new Set([other, ...leaves].map(this.#numberOf));
  });

  /**
   * Tests whether the datatypes of `other` provably include a datatype, without the values that are listed beside them.
   * Many attributes differ only in such a list, which may be too long to search.
   */
  #coversByTypes(other: Term, subject: ValueSubject): boolean {
    const leaves = this.#to.leaves(other);
    const types = leaves.filter((leaf) => !isListed(leaf));
    if (isListed(subject.atom) || types.length === 0 || types.length === leaves.length) return false;
    return this.#casesOfAtom(subject, [this.#to.terms.choice(types)]).every(({ accepted }) => accepted[0]);
  }

  /**
   * Tests whether a list in `other` provably includes the list `atom`, by a search of the product automaton whose
   * letters are the leaves of `atom`. Each item is compared alone, so that what is known of it can be used.
   */
  #coversAsList(other: Term, atom: Term): boolean {
    if (atom.kind !== "list") return false;

    const to = this.#to;
    const contents = to.leaves(other).flatMap((leaf) => (leaf.kind === "list" ? leaf.content : []));
    const reached = new Map([["", [atom.content, to.terms.choice(contents)] as const]]);
    for (const [own, counterpart] of reached.values()) {
      if ((own.nullable && !counterpart.nullable) || reached.size > mostListStates) return false;

      const leavesByRest = new Map<Term, Term[]>();
      for (const [leaf, rest] of to.moves(counterpart)) appendTo(leavesByRest, rest, leaf);
      const rests = [...leavesByRest.keys()];
      const items = [...leavesByRest.values()].map((leaves) => to.terms.choice(leaves));
      for (const [item, rest] of this.#from.moves(own)) {
        for (const { accepted } of this.#casesOfAtom({ atom: item, isItem: true }, items)) {
          const next = to.terms.choice(rests.filter((_, index) => accepted[index]));
          reached.set(`${rest.id} ${next.id}`, [rest, next]);
        }
      }
    }
    return true;
  }
}
