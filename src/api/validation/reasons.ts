import type { Pointer } from "../../diagnostics/message.js";
import { nameKey } from "../../relaxng/model/name-class.js";
import type { Mismatch } from "../../relaxng/validate/mismatch.js";

export type ReasonFinder = (mismatch: Mismatch) => Pointer | undefined;
export type KnownReasons = Map<string, Pointer | undefined>;

/** A bound on the reasons that are kept, since a stranger's document may have any number of names. */
const reasonsRemembered = 10_000;

/** Knows why an ODD lacks an element or an attribute that its source has. Each question is answered once. */
export class Reasons {
  /** Is told of all that is known, whenever more has been found out. */
  onLearnt: ((known: KnownReasons) => void) | undefined;
  readonly #openFinder: () => Promise<ReasonFinder>;
  readonly #known: KnownReasons;
  #finder: Promise<ReasonFinder> | undefined;

  /** The finder needs the whole ODD, so it is opened only for a question that is new. */
  constructor(openFinder: () => Promise<ReasonFinder>, known: KnownReasons = new Map()) {
    this.#openFinder = openFinder;
    this.#known = known;
  }

  /** Gives a function that knows the reason for these mismatches, and for all that raise the same questions. */
  async about(mismatches: Iterable<Mismatch>): Promise<ReasonFinder> {
    const answers = new Map<string | undefined, Pointer | undefined>();
    let hasLearnt = false;
    for (const mismatch of mismatches) {
      const question = questionOf(mismatch);
      if (question === undefined || answers.has(question)) continue;

      if (!this.#known.has(question)) {
        this.#finder ??= this.#openFinder();
        const find = await this.#finder;
        if (this.#known.size >= reasonsRemembered) this.#known.clear();
        this.#known.set(question, find(mismatch));
        hasLearnt = true;
      }
      answers.set(question, this.#known.get(question));
    }
    if (hasLearnt) this.onLearnt?.(this.#known);
    return (mismatch) => answers.get(questionOf(mismatch));
  }
}

/** Mismatches with one question have one reason. Those without a question have none. */
export function questionOf(mismatch: Mismatch): string | undefined {
  const { fault, element } = mismatch;
  if (fault === "unknown-attribute") return `${nameKey(element)} @${mismatch.attribute.name}`;
  if (fault !== "unknown-element" && fault !== "misplaced-element") return undefined;
  return `${nameKey(element)} in ${mismatch.parent && nameKey(mismatch.parent)}`;
}
