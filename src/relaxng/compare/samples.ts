import type { WitnessPart } from "./smallest.js";

/** A sample is content that one grammar accepts. `accepted` says which terms of the other grammar accept it too. */
export interface ContentSample {
  readonly accepted: readonly boolean[];
  /** This is false if such content could be neither found nor ruled out. */
  readonly isSure: boolean;
  items(): WitnessPart[];
}

export function isRejected({ accepted }: Pick<ContentSample, "accepted">): boolean {
  return !accepted.includes(true);
}

/**
 * Keeps only the hardest samples: those that the fewest terms accept. Whatever content is rejected with an easier
 * sample in it is also rejected with a harder one. This is the antichain of De Wulf and others, "Antichains: a new
 * algorithm for checking universality of finite automata", 2006.
 */
export class HardestSamples<Sample extends Omit<ContentSample, "items"> = ContentSample> {
  /** At least one term accepts each of these samples. */
  accepted: Sample[] = [];
  /** No term accepts this sample. It is the first such sample that is sure, or failing that the first in doubt. */
  rejected: Sample | undefined;

  /** Adds a sample, and says whether it was harder than, or different from, those that were there. */
  add(sample: Sample): boolean {
    if (isRejected(sample)) {
      if (this.rejected && isAsHard(this.rejected, sample)) return false;
      this.rejected = sample;
      return true;
    }
    if (this.accepted.some((known) => isAsHard(known, sample))) return false;
    this.accepted = [...this.accepted.filter((known) => !isAsHard(sample, known)), sample];
    return true;
  }
}

function isAsHard(one: Omit<ContentSample, "items">, other: Omit<ContentSample, "items">): boolean {
  return (
    (one.isSure || !other.isSure) && one.accepted.every((accepts, index) => !accepts || other.accepted[index])
  );
}
