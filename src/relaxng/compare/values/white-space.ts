// This file makes automata over a text as it is written, out of automata over its normalised form or over its items.
import type { CharSet } from "refa";
import { isBlank } from "../../../xml/white-space.js";
import type { Term } from "../../validate/terms.js";
import type { GrammarAutomaton } from "../grammar-automaton.js";
import type { Recogniser, TextState, TextVerdict } from "./recogniser.js";
import { isDead, isSink, orVerdict, recogniserOf, setsIn } from "./recogniser.js";

/** Gives `inner` a space for each white space character. `blanks` is the set of those. */
export function replacing(inner: Recogniser, blanks: CharSet): Recogniser {
  return recogniserOf<TextState>(orVerdict(inner.start), [...inner.sets, blanks], {
    keyOf: ({ id }) => String(id),
    verdictOf: ({ verdict }) => verdict,
    weightOf: ({ weight }) => weight + 1,
    next: (state, character) => orVerdict(state.next(isBlank(character) ? " " : character)),
  });
}

interface Collapsing {
  readonly state: TextState;
  readonly place: "start" | "word" | "gap";
}

/** Gives `inner` the words of the text, with one space between them. A space is held back until a word follows. */
export function collapsing(inner: Recogniser, blanks: CharSet): Recogniser {
  const settled = (state: TextState, place: Collapsing["place"]): Collapsing | TextVerdict =>
    isSink(state) ? state.verdict : { state, place };
  return recogniserOf<Collapsing>(settled(inner.start, "start"), [...inner.sets, blanks], {
    keyOf: ({ state, place }) => place + state.id,
    verdictOf: ({ state }) => state.verdict,
    weightOf: ({ state }) => state.weight + 1,
    next: ({ state, place }, character) =>
      isBlank(character)
        ? { state, place: place === "start" ? place : "gap" }
        : settled((place === "gap" ? state.next(" ") : state).next(character), "word"),
  });
}

/** `lower` and `upper` are what remains of a list's content after the items that surely match, and that may match. */
interface InList {
  readonly lower: Term;
  readonly upper: Term;
  /** Within an item, these are the leaves that it may still match, each with its state. */
  readonly item?: readonly (readonly [leaf: Term, state: TextState])[];
}

/** Returns the automaton of a list. `items` has the automaton of each leaf of its content. */
export function listOf(
  content: Term,
  grammar: GrammarAutomaton,
  items: ReadonlyMap<Term, Recogniser>,
  blanks: CharSet,
): Recogniser {
  const afterItem = ({ lower, upper, item }: InList): InList => {
    if (!item) return { lower, upper };

    const leavesWith = (verdicts: readonly TextVerdict[]): Term[] =>
      item.filter(([, { verdict }]) => verdicts.includes(verdict)).map(([leaf]) => leaf);
    return {
      lower: grammar.step(lower, leavesWith(["yes"])),
      upper: grammar.step(upper, leavesWith(["yes", "maybe"])),
    };
  };
  const startOfItem = (upper: Term): NonNullable<InList["item"]> =>
    [...items].filter(([leaf]) => grammar.moves(upper).has(leaf)).map(([leaf, { start }]) => [leaf, start]);

  return recogniserOf<InList>({ lower: content, upper: content }, [...setsIn([...items.values()]), blanks], {
    keyOf: ({ lower, upper, item }) =>
      `${lower.id} ${upper.id} ${item?.map(([leaf, state]) => `${leaf.id}:${state.id}`)}`,
    verdictOf(memory) {
      const { lower, upper } = afterItem(memory);
      return lower.nullable ? "yes" : upper.nullable ? "maybe" : "no";
    },
    weightOf: ({ upper, item }) =>
      (item ?? startOfItem(upper)).reduce((sum, [, { weight }]) => sum + weight, 2),
    next(memory, character) {
      if (isBlank(character)) {
        const after = afterItem(memory);
        return after.upper.kind === "notAllowed" ? "no" : after;
      }

      const item = (memory.item ?? startOfItem(memory.upper))
        .map(([leaf, state]) => [leaf, state.next(character)] as const)
        .filter(([, state]) => !isDead(state));
      return item.length > 0 ? { ...memory, item } : "no";
    },
  });
}
