/** One search may take this many steps. A step is about one derivative, so a verdict never depends on the machine. */
const stepsOfOneSearch = 200_000;

/**
 * Once the searches of one comparison have taken more steps than the first number of a pair, each later search gets
 * only the second. A schema with many hard content models then costs little more than a schema with a few.
 */
const laterSearches = [
  [1_500_000, 200],
  [600_000, 5000],
] as const;

/** Counts the steps of all the searches in one comparison. */
export class SearchBudget {
  #spent = 0;

  /** Starts a search. The function that is returned takes some steps, and says whether the search may go on. */
  start(): (steps: number) => boolean {
    let left = laterSearches.find(([spent]) => this.#spent > spent)?.[1] ?? stepsOfOneSearch;
    return (steps) => {
      this.#spent += steps;
      left -= steps;
      return left >= 0;
    };
  }
}
