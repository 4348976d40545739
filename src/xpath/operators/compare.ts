import { Moment } from "../data/moments.js";
import {
  type Atomic,
  atomize,
  describe,
  isNumeric,
  isTrue,
  type Sequence,
  stringOf,
  textIn,
  Untyped,
} from "../data/values.js";
import { typeError, unsupported } from "../errors.js";
import type { Comparator } from "../syntax/syntax.js";
import { compareNumbers } from "./arithmetic.js";
import { mustCast, numberOf, toBoolean, toDouble, toMoment } from "./cast.js";

const outcomes: Readonly<Record<Comparator, (order: number) => boolean>> = {
  eq: (order) => order === 0,
  ne: (order) => order !== 0,
  lt: (order) => order < 0,
  le: (order) => order <= 0,
  gt: (order) => order > 0,
  ge: (order) => order >= 0,
};

/** By code point. JavaScript goes by UTF-16 unit, which puts the higher planes before U+E000. */
export function compareStrings(one: string, other: string): number {
  if (one === other) return 0;
  let index = 0;
  while (one.charCodeAt(index) === other.charCodeAt(index)) index++;
  return (one.codePointAt(index) ?? -1) - (other.codePointAt(index) ?? -1);
}

/** Negative, zero, positive or NaN, and undefined for values of types that cannot be compared. */
export function orderOf(one: Atomic, other: Atomic): number | undefined {
  const [first, second] = [textIn(one), textIn(other)];
  if (first !== undefined && second !== undefined) return compareStrings(first, second);
  if (isNumeric(one) && isNumeric(other)) return compareNumbers(one, other);
  if (typeof one === "boolean" && typeof other === "boolean") return Number(one) - Number(other);
  if (!(one instanceof Moment && other instanceof Moment) || one.type !== other.type) return undefined;
  return one.type.startsWith("date") ? one.instant - other.instant : unsupported();
}

/** XPath 3.1, 3.7.1. */
export function compareValues(comparator: Comparator, one: Atomic, other: Atomic): boolean {
  const order =
    orderOf(one, other) ?? typeError(`${describe([one])} cannot be compared with ${describe([other])}`);
  return outcomes[comparator](order);
}

function suited(value: Atomic, other: Atomic): Atomic {
  if (!(value instanceof Untyped)) return value;
  if (isNumeric(other)) return mustCast(toDouble, value, "double");
  if (typeof other === "boolean") return mustCast(toBoolean, value, "boolean");
  return other instanceof Moment ? mustCast(toMoment(other.type), value, other.type) : value;
}

/** XPath 3.1, 3.7.2. `isCompatible` is XPath 1.0 compatibility mode. */
export function compareGenerally(
  comparator: Comparator,
  left: Sequence,
  right: Sequence,
  isCompatible: boolean,
): boolean {
  const isBoolean = (side: Sequence): boolean => side.length === 1 && typeof side[0] === "boolean";
  if (isCompatible && (isBoolean(left) || isBoolean(right)))
    return compareValues(comparator, isTrue(left), isTrue(right));
  if (left.length === 0) return false;

  const holds = (one: Atomic, other: Atomic): boolean => {
    if (isCompatible && ((comparator !== "eq" && comparator !== "ne") || isNumeric(one) || isNumeric(other)))
      return compareValues(comparator, numberOf(one), numberOf(other));
    if (isCompatible && (typeof one === "string" || typeof other === "string"))
      return compareValues(comparator, stringOf(one), stringOf(other));
    return compareValues(comparator, suited(one, other), suited(other, one));
  };
  const others = right.map(atomize);
  return left.some((item) => {
    const one = atomize(item);
    return others.some((other) => holds(one, other));
  });
}

/** The texts of the items, if they are all compared as strings. */
export function textsIn(sequence: Sequence): string[] | undefined {
  const texts = sequence.map(textIn);
  return texts.every((text) => text !== undefined) ? texts : undefined;
}
