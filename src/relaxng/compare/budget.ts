// A step is about one derivative. Work is counted and never timed, so a verdict does not depend on the machine.

const stepsOfOneSearch = 200_000;

/**
 * Once the searches of one comparison have taken more steps than the first number of a pair, each later search gets
 * only the second. A schema with many hard content models then costs little more than a schema with a few.
 */
const laterSearches = [
  [1_500_000, 200],
  [600_000, 5000],
] as const;

/** A comparison may take this many steps to tell apart the declarations that share a name. */
const stepsOnNamesakes = 100_000;

/** Counts the steps of one comparison. */
export class StepBudget {
  #spent = 0;
  #leftForNamesakes: number;

  /** Only a comparison that can start again in a cheaper way may give up on namesakes. */
  constructor(mayGiveUp: boolean) {
    this.#leftForNamesakes = mayGiveUp ? stepsOnNamesakes : Number.POSITIVE_INFINITY;
  }

  get allowsNamesakes(): boolean {
    return this.#leftForNamesakes >= 0;
  }

  spendOnNamesakes(steps: number): void {
    this.#leftForNamesakes -= steps;
  }

  /**
   * Starts a search against some number of counterparts. The function that is returned takes some steps, and says
   * whether the search may go on.
   */
  start(counterparts: number): (steps: number) => boolean {
    let left = laterSearches.find(([spent]) => this.#spent > spent)?.[1] ?? stepsOfOneSearch;
    return (steps) => {
      this.#spent += steps;
      left -= steps;
      if (counterparts > 1) this.spendOnNamesakes(steps);
      return left >= 0 && this.allowsNamesakes;
    };
  }
}
