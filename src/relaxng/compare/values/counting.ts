// This file holds the automata that count or compare. Each may assume that its text is valid for the datatype.
import { canonicalDecimal } from "../../../xsd-types/lexical.js";
import type { CharacterSets } from "./characters.js";
import type { Recogniser } from "./recogniser.js";
import { recogniserOf, yesIf } from "./recogniser.js";

/** No automaton counts further than this. A greater limit leaves the longer texts in doubt. */
const mostCounted = 520;

/** A length is worked out from how many characters of a kind the text has. */
interface LengthUnit {
  /** These are the characters that are counted, or, with `isSkipped`, those that are not. */
  readonly characters: string;
  readonly isSkipped: boolean;
  lengthOf(count: number): number;
}

export const lengthUnits = {
  characters: { characters: "", isSkipped: true, lengthOf: (count) => count },
  items: { characters: " ", isSkipped: false, lengthOf: (count) => count + 1 },
  hexBytes: { characters: "", isSkipped: true, lengthOf: (count) => count / 2 },
  base64Bytes: { characters: " =", isSkipped: true, lengthOf: (count) => Math.floor(count * 0.75) },
} as const satisfies Record<string, LengthUnit>;

/** Accepts the texts whose length is at most `limit`. */
export function lengthUpTo(limit: number, unit: LengthUnit, sets: CharacterSets): Recogniser {
  const counted = (count: number) =>
    unit.lengthOf(count) > limit ? "no" : count > mostCounted ? "maybe" : { count };
  return recogniserOf<{ count: number }>(counted(0), [sets.of(unit.characters)], {
    keyOf: ({ count }) => String(count),
    verdictOf: () => "yes",
    next: ({ count }, character) =>
      counted(count + Number(unit.characters.includes(character) !== unit.isSkipped)),
  });
}

/** Accepts the decimals that have at most `limit` digits in all, or after the point. Needless zeros do not count. */
export function digitsUpTo(limit: number, facet: string, sets: CharacterSets): Recogniser {
  const distinguished = ["0", "123456789", "."].map(sets.of);
  return recogniserOf({ count: 0, isInFraction: false }, distinguished, {
    keyOf: ({ count, isInFraction }) => `${count} ${isInFraction}`,
    verdictOf: () => "yes",
    next(memory, character) {
      const { count, isInFraction } = memory;
      if (character === ".") return { count, isInFraction: true };
      if (!/\d/.test(character)) return memory;
      if (!isInFraction && (facet === "fractionDigits" || (character === "0" && count === 0))) return memory;
      if (count === limit) return isInFraction && character === "0" ? memory : "no";
      return count > mostCounted ? "maybe" : { count: count + 1, isInFraction };
    },
  });
}

interface Comparing {
  readonly isNegative: boolean;
  readonly isZero: boolean;
  readonly isInFraction: boolean;
  /** This counts the digits that are read of the whole part, without leading zeros, or of the fraction. */
  readonly count: number;
  /** This is the order of the first digit that differs from the bound's. */
  readonly order: number;
}

/** Accepts the decimals whose order to `bound`, as -1, 0 or 1, is among `orders`. */
export function orderedTo(bound: string, orders: readonly number[], sets: CharacterSets): Recogniser {
  const canonical = canonicalDecimal(bound) ?? "0";
  const signOfBound = canonical === "0" ? 0 : canonical.startsWith("-") ? -1 : 1;
  const [whole = "", fraction = ""] = canonical.replace(/^-?0?/, "").split(".");
  const atPoint = (memory: Comparing): Comparing => ({
    ...memory,
    isInFraction: true,
    count: 0,
    order: Math.sign(memory.count - whole.length) || memory.order,
  });

  const first: Comparing = { isNegative: false, isZero: true, isInFraction: false, count: 0, order: 0 };
  return recogniserOf(first, [..."0123456789.-"].map(sets.of), {
    keyOf: (memory) => Object.values(memory).join(),
    verdictOf(memory) {
      const { isNegative, isZero, count, order } = memory.isInFraction ? memory : atPoint(memory);
      const sign = isZero ? 0 : isNegative ? -1 : 1;
      const orderOfSizes = order || (count < fraction.length ? -1 : 0);
      return yesIf(orders.includes(Math.sign(sign - signOfBound) || sign * orderOfSizes));
    },
    next(memory, character) {
      const { isZero, isInFraction, count } = memory;
      if (character === "-") return { ...memory, isNegative: true };
      if (character === ".") return isInFraction ? memory : atPoint(memory);
      if (!/\d/.test(character) || (character === "0" && isZero && !isInFraction)) return memory;

      const digits = isInFraction ? fraction : whole;
      const order = memory.order || Math.sign(Number(character) - Number(digits[count] ?? 0));
      const isSettled = isInFraction && order !== 0;
      const later = isSettled ? 0 : Math.min(count + 1, digits.length + 1);
      return { ...memory, isZero: isZero && character === "0", count: later, order };
    },
  });
}
