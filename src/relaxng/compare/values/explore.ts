// This file searches the product of automata over characters, the plainest texts first, by Dijkstra's algorithm with a
// queue of buckets (Dial, 1969).
import type { Representative } from "./characters.js";
import type { TextState, TextVerdict } from "./recogniser.js";
import { isDead, isSink } from "./recogniser.js";

/** The searches for one comparison may do this much work, as the weights of their transitions count it. */
export const mostWork = 900_000;
const workPerTransition = 10;

export interface SearchBudget {
  /** A search that leaves this below zero was cut short. */
  left: number;
}

/** A finding is a text that the first automaton may accept, with the verdicts of the others. */
export interface TextFinding {
  readonly text: string;
  readonly verdicts: readonly TextVerdict[];
}

interface TextPath {
  readonly own: TextState;
  readonly others: readonly TextState[];
  readonly text: string;
}

/** Yields a text for each state of the product that `own` does not reject, unless it can show nothing new. */
export function* explore(
  own: TextState,
  others: readonly TextState[],
  alphabet: readonly Representative[],
  budget: SearchBudget,
  isSettled: (verdicts: readonly TextVerdict[]) => boolean,
): Generator<TextFinding> {
  const keyOf = (path: TextPath): string => `${path.own.id} ${path.others.map(({ id }) => id)}`;
  const first = { own, others, text: "" };
  const costs = new Map([[keyOf(first), 0]]);
  const buckets: TextPath[][] = [[first]];

  for (let cost = 0; cost < buckets.length; cost++) {
    for (const path of buckets[cost] ?? []) {
      if (costs.get(keyOf(path)) !== cost) continue;

      const verdicts = path.others.map(({ verdict }) => verdict);
      if (path.own.verdict !== "no") yield { text: path.text, verdicts };
      if (path.others.every(isSink) && isSettled(verdicts)) continue;

      const weight = path.others.reduce((sum, state) => sum + state.weight, workPerTransition);
      for (const { character, cost: more } of alphabet) {
        const next = path.own.next(character);
        budget.left -= path.own.weight + (isDead(next) ? 0 : weight);
        if (budget.left < 0) return;
        if (isDead(next)) continue;

        const longer = {
          own: next,
          others: path.others.map((state) => state.next(character)),
          text: path.text + character,
        };
        const key = keyOf(longer);
        if ((costs.get(key) ?? Number.POSITIVE_INFINITY) <= cost + more) continue;

        const bucket = buckets[cost + more] ?? [];
        bucket.push(longer);
        buckets[cost + more] = bucket;
        costs.set(key, cost + more);
      }
    }
  }
}
