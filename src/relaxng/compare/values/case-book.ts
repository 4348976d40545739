import type { Term } from "../../validate/terms.js";
import type { ValueGuess } from "./guesses.js";

/** A case is a text that one grammar accepts. `accepted` says which terms of the other grammar accept it too. */
export interface ValueCase {
  readonly text: string;
  /**
   * This is the leaf that accepts the sample: a value, a datatype or the pattern `text`. It is undefined if the sample
   * is empty, or stands for a whole term or list.
   */
  readonly leaf: Term | undefined;
  readonly accepted: readonly boolean[];
  /** This is false if such a text was neither found nor ruled out. `text` is then a mere sample. */
  readonly isSure: boolean;
}

/** Collects the cases of one leaf. A text becomes a sure case only by the validator's verdicts. */
export class CaseBook {
  readonly cases: ValueCase[] = [];
  /** This says which terms are known to accept every text of the leaf. */
  readonly proved: readonly boolean[];
  readonly #leaf: Term | undefined;
  readonly #judge: (text: string) => readonly boolean[] | undefined;
  readonly #verdicts = new Set<string>();
  readonly #entries = new Set<string>();
  readonly #possible: number;

  /** `judge` returns the verdicts of the terms on a text, or undefined if the leaf rejects it. */
  constructor(
    leaf: Term | undefined,
    proved: readonly boolean[],
    judge: (text: string) => readonly boolean[] | undefined,
  ) {
    this.proved = proved;
    this.#leaf = leaf;
    this.#judge = judge;
    this.#possible = 2 ** proved.filter((isProved) => !isProved).length;
  }

  /** This is true once each combination of verdicts that is possible has a case. */
  get isFull(): boolean {
    return this.#verdicts.size >= this.#possible;
  }

  has(accepted: readonly boolean[]): boolean {
    return this.#verdicts.has(String(accepted));
  }

  /**
   * Tests whether some case is accepted by none but the given terms, so that it stands for a text which they accept.
   */
  covers(accepted: readonly boolean[]): boolean {
    return this.cases.some((each) => each.accepted.every((verdict, index) => !verdict || accepted[index]));
  }

  /** Keeps each text whose verdicts are new. */
  tryEach(texts: readonly string[]): void {
    for (const text of texts) {
      const accepted = this.isFull ? undefined : this.#judge(text);
      if (accepted && !this.has(accepted)) this.#keep({ text, leaf: this.#leaf, accepted, isSure: true });
    }
  }

  /** Keeps a list if its verdicts are new for the leaf that it shows, so that each lost item has a case. */
  tryForLeaf({ text, leaf }: ValueGuess): void {
    const accepted = this.#judge(text);
    if (accepted && !this.#entries.has(`${accepted} ${leaf?.id}`))
      this.#keep({ text, leaf, accepted, isSure: true });
  }

  #keep(found: ValueCase): void {
    this.#verdicts.add(String(found.accepted));
    this.#entries.add(`${found.accepted} ${found.leaf?.id}`);
    this.cases.push(found);
  }
}
