// This file holds deterministic automata over characters, whose states are built only when a search reaches them. They
// are combined by the product construction. A verdict has the three values of Kleene's logic, so that one automaton
// approximates a language from above and from below.
import type { CharSet } from "refa";
import { memoised, remember } from "../../remember.js";

export type TextVerdict = "yes" | "no" | "maybe";

export interface TextState {
  /** No other state of the same automaton has this number. It is negative for a sink, which no character leaves. */
  readonly id: number;
  /** This says whether the text that led here is accepted. */
  readonly verdict: TextVerdict;
  /** This is a measure of the work that one transition takes. */
  readonly weight: number;
  next(character: string): TextState;
}

export interface Recogniser {
  readonly start: TextState;
  /** Two characters lead to the same states if each of these sets has both or neither. */
  readonly sets: readonly CharSet[];
}

/** This describes the states of an automaton by what each remembers of the text so far. */
interface TransitionRules<Memory> {
  keyOf(memory: Memory): string;
  verdictOf(memory: Memory): TextVerdict;
  next(memory: Memory, character: string): Memory | TextVerdict;
  weightOf?(memory: Memory): number;
}

function sink(id: number, verdict: TextVerdict): Recogniser {
  const start: TextState = { id, verdict, weight: 0, next: () => start };
  return { start, sets: [] };
}

/** Each of these gives one verdict on every text. */
export const always: Readonly<Record<TextVerdict, Recogniser>> = {
  no: sink(-1, "no"),
  yes: sink(-2, "yes"),
  maybe: sink(-3, "maybe"),
};

export const isSink = ({ id }: TextState): boolean => id < 0;
export const isDead = (state: TextState): boolean => state === always.no.start;
/** Returns a state as the memory of another automaton, in which a sink must stay a sink. */
export const orVerdict = (state: TextState): TextState | TextVerdict =>
  isSink(state) ? state.verdict : state;
export const yesIf = (isAccepted: boolean): TextVerdict => (isAccepted ? "yes" : "no");
export const setsIn = (parts: readonly Recogniser[]): CharSet[] => [
  ...new Set(parts.flatMap(({ sets }) => sets)),
];

/** Returns the automaton that follows the rules. A verdict in place of a memory stands for the sink that gives it. */
export function recogniserOf<Memory extends object>(
  first: Memory | TextVerdict,
  sets: readonly CharSet[],
  rules: TransitionRules<Memory>,
): Recogniser {
  const states = new Map<string, TextState>();
  const stateOf = (memory: Memory | TextVerdict): TextState => {
    if (typeof memory === "string") return always[memory].start;

    const key = rules.keyOf(memory);
    return (
      states.get(key) ??
      remember(states, key, {
        id: states.size,
        verdict: rules.verdictOf(memory),
        weight: rules.weightOf?.(memory) ?? 1,
        next: memoised((character) => stateOf(rules.next(memory, character))),
      })
    );
  };
  return { start: stateOf(first), sets };
}

export const allOf = (parts: readonly Recogniser[]): Recogniser => productOf(parts, "no", "yes");
export const anyOf = (parts: readonly Recogniser[]): Recogniser => productOf(parts, "yes", "no");

/** Runs the parts side by side. One `decisive` verdict settles the whole, and a `neutral` one does not count. */
function productOf(parts: readonly Recogniser[], decisive: TextVerdict, neutral: TextVerdict): Recogniser {
  type Running = readonly { readonly index: number; readonly state: TextState }[];
  const [only] = parts;
  if (only && parts.length === 1) return only;

  const settled = (running: Running): Running | TextVerdict => {
    const left = running.filter(({ state }) => state !== always[neutral].start);
    if (left.some(({ state }) => state === always[decisive].start)) return decisive;
    if (left.length === 0) return neutral;
    return left.every(({ state }) => isSink(state)) ? "maybe" : left;
  };
  return recogniserOf<Running>(
    settled(parts.map(({ start }, index) => ({ index, state: start }))),
    setsIn(parts),
    {
      keyOf: (running) => running.map(({ index, state }) => `${index}:${state.id}`).join(),
      verdictOf: (running) =>
        [decisive, "maybe" as const].find((verdict) =>
          running.some(({ state }) => state.verdict === verdict),
        ) ?? neutral,
      next: (running, character) =>
        settled(running.map(({ index, state }) => ({ index, state: state.next(character) }))),
      weightOf: (running) => running.reduce((sum, { state }) => sum + state.weight, 1),
    },
  );
}

const opposites = { yes: "no", no: "yes", maybe: "maybe" } as const;

export function complementOf({ start, sets }: Recogniser): Recogniser {
  const settled = (state: TextState): TextState | TextVerdict =>
    isSink(state) ? opposites[state.verdict] : state;
  return recogniserOf<TextState>(settled(start), sets, {
    keyOf: ({ id }) => String(id),
    verdictOf: ({ verdict }) => opposites[verdict],
    next: (state, character) => settled(state.next(character)),
    weightOf: ({ weight }) => weight + 1,
  });
}

/** Counts each transition of a small automaton as one step, since all are soon memoised. */
export function asSmall({ start, sets }: Recogniser): Recogniser {
  return recogniserOf<TextState>(orVerdict(start), sets, {
    keyOf: ({ id }) => String(id),
    verdictOf: ({ verdict }) => verdict,
    next: (state, character) => orVerdict(state.next(character)),
  });
}

/** Says yes to what `lower` accepts, no to what `upper` rejects, and maybe to the rest. */
export function between(lower: Recogniser, upper: Recogniser): Recogniser {
  return anyOf([lower, allOf([upper, always.maybe])]);
}
