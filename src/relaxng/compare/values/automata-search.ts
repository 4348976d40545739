import { remember } from "../../remember.js";
import type { Term } from "../../validate/terms.js";
import type { GrammarAutomaton } from "../grammar-automaton.js";
import type { CaseBook } from "./case-book.js";
import { conditionsOf, type ValueCondition } from "./conditions.js";
import { explore, mostWork } from "./explore.js";
import { dataIn } from "./guesses.js";
import type { TextVerdict } from "./recogniser.js";
import { allOf, always, isDead, setsIn } from "./recogniser.js";
import { suppositionsOf } from "./suppositions.js";
import { ValueRecognisers } from "./value-recognisers.js";

/** A subject is a leaf, or `empty`, whose texts are compared. As an item of a list, it has no white space. */
export interface ValueSubject {
  readonly atom: Term;
  readonly isItem: boolean;
}

/** A doubt is a kind of text that may exist and that no case stands for. It says which terms surely accept it. */
type Doubt = readonly boolean[];

/** Where automata are in doubt, the validator judges this many texts for each combination of their verdicts. */
const mostTries = 30;

const surely = (verdicts: readonly TextVerdict[]): boolean[] => verdicts.map((each) => each === "yes");

/** Runs the automaton of a value of one grammar beside those of the other's, to find the cases that guesses missed. */
export class AutomataSearch {
  readonly #from: GrammarAutomaton;
  readonly #to: GrammarAutomaton;
  readonly #shapeOf: (term: Term) => string;
  readonly #recognisers = new ValueRecognisers();

  constructor(from: GrammarAutomaton, to: GrammarAutomaton, shapeOf: (term: Term) => string) {
    this.#from = from;
    this.#to = to;
    this.#shapeOf = shapeOf;
  }

  /** Gives the book each text that may have new verdicts, and returns the doubts that remain. */
  doubtsOf(subject: ValueSubject, others: readonly Term[], book: CaseBook): Doubt[] {
    const { atom } = subject;
    const given = atom.kind === "datum" ? conditionsOf(atom.source) : [];
    const doubts = this.#search(subject, others, book, [given]);
    if (doubts.length === 0) return [];

    const data = [...dataIn(atom, this.#from), ...others.flatMap((other) => dataIn(other, this.#to))];
    const suppositions = suppositionsOf(
      given,
      data.flatMap(({ source }) => conditionsOf(source)),
    );
    if (suppositions.length === 0) return doubts;

    const remaining = this.#search(subject, others, book, suppositions);
    book.tryEach(suppositions.flatMap(([supposed]) => (supposed?.name === "value" ? supposed.value : [])));
    return remaining.filter((doubt) => !book.covers(doubt));
  }

  #search(
    { atom, isItem }: ValueSubject,
    others: readonly Term[],
    book: CaseBook,
    suppositions: readonly (readonly ValueCondition[])[],
  ): Doubt[] {
    const recognisers = this.#recognisers;
    const excepted = atom.kind === "datum" && atom.except ? this.#from.leaves(atom.except) : [];
    const exceptedShapes = new Set(excepted.map(this.#shapeOf));
    const isExcluded = (leaf: Term): boolean => exceptedShapes.has(this.#shapeOf(leaf));
    const isSettled = (verdicts: readonly TextVerdict[]): boolean => book.has(surely(verdicts));

    const kinds = new Map<string, { readonly doubt: Doubt; tries: number }>();
    const budget = { left: mostWork };
    for (const conditions of suppositions) {
      const whole = recognisers.ofSubject(atom, this.#from, { conditions });
      const own = isItem ? allOf([whole, recognisers.ofExpression("\\S+")]) : whole;
      if (isDead(own.start)) continue;

      const rest = others.map((other, index) =>
        book.proved[index] ? always.yes : recognisers.ofTerm(other, this.#to, { conditions, isExcluded }),
      );
      const alphabet = recognisers.sets.alphabetOf(setsIn([own, ...rest]));
      const starts = rest.map(({ start }) => start);
      for (const { text, verdicts } of explore(own.start, starts, alphabet, budget, isSettled)) {
        const key = String(verdicts);
        const kind = kinds.get(key) ?? remember(kinds, key, { doubt: surely(verdicts), tries: 0 });
        if (isSettled(verdicts) || kind.tries >= mostTries) continue;

        kind.tries++;
        book.tryEach([text]);
        if (book.isFull) return [];
      }
      if (budget.left < 0) break;
    }
    const doubts = budget.left < 0 ? [book.proved] : [...kinds.values()].map(({ doubt }) => doubt);
    return doubts.filter((doubt) => !book.covers(doubt));
  }
}
