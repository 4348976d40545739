import { limits } from "../../diagnostics/limits.js";
import type { CheckedGrammar } from "../check/check-grammar.js";
import type { IdType } from "../datatypes/datatypes.js";
import { idTypeOf } from "../datatypes/datatypes.js";
import type { Name, NameClass } from "../model/name-class.js";
import { contains, representativeNames } from "../model/name-class.js";
import type { Simple, SimpleElement, SimpleGrammar } from "../model/simplify.js";
import { kindBits, partsOf } from "../model/simplify.js";
import { memoised, remember } from "../remember.js";

/** A witness part is an element, attribute or text of a made-up document. */
export type WitnessPart =
  | { readonly kind: "element"; readonly name: Name; readonly items: readonly WitnessPart[] }
  | {
      readonly kind: "attribute";
      readonly name: Name;
      readonly value: string;
      readonly idType?: IdType | undefined;
    }
  | { readonly kind: "text"; readonly value: string };

export type WitnessElement = Extract<WitnessPart, { kind: "element" }>;

/** `isLeaf` picks out a leaf that the content must use, and `items` are the witness parts to put in its place. */
export interface Wanted {
  isLeaf(pattern: Simple): boolean;
  readonly items: readonly WitnessPart[];
}

const impossible = Number.POSITIVE_INFINITY;
/** An element weighs more than an attribute, so that the smallest content tends to have the fewest elements. */
export const sizes = { element: 100, attribute: 10, value: 1 } as const;

/** Finds the smallest content that each pattern of a grammar accepts. */
export class Smallest {
  readonly #simple: SimpleGrammar;
  readonly #sampleOf: (value: Simple) => string;
  readonly #ofElements = new Map<Simple, number>();
  #known = new Map<Simple, number>();

  constructor({ simple, elements }: CheckedGrammar, sampleOf: (value: Simple) => string) {
    this.#simple = simple;
    this.#sampleOf = sampleOf;

    // The sizes are iterated to a fixed point. Each round finds the elements that are one level taller, or a smaller
    // form of an element that is already known.
    for (let hasShrunk = true; hasShrunk; ) {
      hasShrunk = false;
      this.#known = new Map();
      for (const element of elements.toReversed()) {
        const size = sizes.element + this.sizeOf(simple.contentOf(element));
        if (size >= this.sizeOf(element)) continue;
        this.#ofElements.set(element, size);
        hasShrunk = true;
      }
    }
  }

  /**
   * Returns the size of a pattern's smallest match. It is infinite if nothing matches, as for an element that must
   * contain itself.
   */
  readonly sizeOf = (pattern: Simple): number => {
    if (pattern.kind === "element") return this.#ofElements.get(pattern) ?? impossible;
    return this.#known.get(pattern) ?? remember(this.#known, pattern, this.#measure(pattern));
  };

  /** Maps each element that the pattern can hold to the least size of the content that must stand beside it. */
  readonly besides: (pattern: Simple) => ReadonlyMap<SimpleElement, number> = memoised((pattern) => {
    const found = new Map<SimpleElement, number>();
    const whole = this.sizeOf(pattern);
    if (whole === impossible || !(pattern.holds & kindBits.element)) return found;
    if (pattern.kind === "element") return found.set(pattern, 0);

    const holders = partsOf(pattern).filter(({ holds }) => holds & kindBits.element);
    const othersThan = (part: Simple): number => (pattern.kind === "choice" ? 0 : whole - this.sizeOf(part));
    const [only] = holders;
    if (only && holders.length === 1 && othersThan(only) === 0) return this.besides(only);

    for (const part of holders) {
      const others = othersThan(part);
      for (const [element, size] of this.besides(part))
        if (size + others < (found.get(element) ?? impossible)) found.set(element, size + others);
    }
    return found;
  });

  element(element: SimpleElement, name = sampleName(element.name)): WitnessElement {
    return { kind: "element", name, items: this.fill(this.#simple.contentOf(element)) };
  }

  /** Returns the smallest content that matches a pattern. It uses the `wanted` leaf if any match can. */
  fill(pattern: Simple, wanted?: Wanted): WitnessPart[] {
    const sizeWith: (part: Simple) => number = memoised((part) => {
      if (wanted?.isLeaf(part)) return 0;
      if (part.kind === "attribute" || part.kind === "list" || this.sizeOf(part) === impossible)
        return impossible;
      return least(
        partsOf(part).map(
          (each) => sizeWith(each) + (part.kind === "choice" ? 0 : this.sizeOf(part) - this.sizeOf(each)),
        ),
      );
    });
    const withWanted = (part: Simple): WitnessPart[] => {
      if (wanted?.isLeaf(part)) return [...wanted.items];

      const parts = partsOf(part);
      const holder = best(parts, (each) => sizeWith(each) - (part.kind === "choice" ? 0 : this.sizeOf(each)));
      const at = holder ? parts.indexOf(holder) : -1;
      return parts.flatMap((each, index) =>
        index === at ? withWanted(each) : part.kind === "choice" ? [] : this.#plain(each),
      );
    };
    return wanted && sizeWith(pattern) < impossible ? withWanted(pattern) : this.#plain(pattern);
  }

  #plain(pattern: Simple): WitnessPart[] {
    const size = this.sizeOf(pattern);
    if (size === 0 || size === impossible) return [];
    if (size > sizes.element * limits.repeatedPatterns)
      throw new RangeError("the array length of a smallest document is past the limit");

    switch (pattern.kind) {
      case "element":
        return [this.element(pattern)];
      case "attribute": {
        const { name, content } = pattern;
        const idType = content.kind === "data" ? idTypeOf(content.source) : undefined;
        return [{ kind: "attribute", name: sampleName(name), value: this.#sampleOf(content), idType }];
      }
      case "data":
      case "value":
      case "list":
        return [{ kind: "text", value: this.#sampleOf(pattern) }];
      case "choice":
        return this.#plain(best(pattern.parts, this.sizeOf) ?? pattern);
      default:
        return partsOf(pattern).flatMap((part) => this.#plain(part));
    }
  }

  #measure(pattern: Simple): number {
    switch (pattern.kind) {
      case "notAllowed":
        return impossible;
      case "attribute":
        return sizes.attribute;
      case "data":
      case "value":
      case "list":
        return sizes.value;
      case "choice":
        return least(pattern.parts.map(this.sizeOf));
      default:
        return partsOf(pattern).reduce((sum, part) => sum + this.sizeOf(part), 0);
    }
  }
}

export function least(numbers: readonly number[]): number {
  return numbers.reduce((one, other) => Math.min(one, other), impossible);
}

/** Returns the first option with the lowest cost, or undefined if no option has a finite cost. */
export function best<Option>(
  options: Iterable<Option>,
  costOf: (option: Option) => number,
): Option | undefined {
  let found: Option | undefined;
  let lowest = impossible;
  for (const option of options) {
    const cost = costOf(option);
    if (cost < lowest) {
      found = option;
      lowest = cost;
    }
  }
  return found;
}

export function sampleName(names: NameClass): Name {
  if (names.kind === "name") return names;
  return (
    representativeNames([names]).find(({ ns, local }) => contains(names, ns, local)) ?? {
      kind: "name",
      ns: "",
      local: "other",
    }
  );
}
