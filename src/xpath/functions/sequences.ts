import { type Atomic, doubleOf, isNode, isNumeric, type Sequence, textIn } from "../data/values.js";
import { unsupported } from "../errors.js";
import { orderOf } from "../operators/compare.js";
import { atomics, type BuiltIn, define, double, item, items, orFocus } from "./define.js";

/** The rounding and the treatment of NaN that fn:substring and fn:subsequence share. */
export function slice<Whole extends { slice(from: number, to: number): Whole }>(
  whole: Whole,
  start: number,
  length: number,
): Whole {
  const first = Math.round(start);
  const end = first + Math.round(length);
  if (start === Number.NEGATIVE_INFINITY) unsupported();
  return Number.isNaN(end) ? whole.slice(0, 0) : whole.slice(Math.max(0, first - 1), Math.max(0, end - 1));
}

function isEqual(one: Atomic, other: Atomic): boolean {
  const isNan = (value: Atomic): boolean => isNumeric(value) && Number.isNaN(doubleOf(value));
  return orderOf(one, other) === 0 || (isNan(one) && isNan(other));
}

function distinct(values: readonly Atomic[]): Sequence {
  const buckets = new Map<unknown, Atomic[]>();
  return values.filter((value) => {
    // Numbers that are equal under any promotion are the same float.
    const key = textIn(value) ?? (isNumeric(value) ? Math.fround(doubleOf(value)) : undefined);
    const bucket = buckets.get(key) ?? [];
    return !bucket.some((each) => isEqual(each, value)) && buckets.set(key, [...bucket, value]);
  });
}

export const sequenceFunctions: Readonly<Record<string, BuiltIn>> = {
  true: define([], () => true),
  false: define([], () => false),
  position: define([], ({ focus }) => BigInt(focus.position)),
  last: define([], ({ focus }) => BigInt(focus.size)),
  data: define([orFocus(atomics)], (values) => values, 0),
  count: define([items], ({ length }) => BigInt(length)),
  head: define([items], ([first]) => first),
  tail: define([items], (values) => values.slice(1)),
  reverse: define([items], (values) => values.toReversed()),
  subsequence: define([items, double, double], (values, start, length) => slice(values, start, length), 2),
  "distinct-values": define([atomics], distinct),
  "index-of": define([atomics, item], (values, sought, site) => {
    const [wanted = unsupported()] = atomics([sought ?? []].flat(), site);
    return values.flatMap((value, index) => (orderOf(value, wanted) === 0 ? BigInt(index + 1) : []));
  }),
  "deep-equal": define([items, items], (left, right) => {
    const [ones = [], others = []] = [left, right].map((side) =>
      side.map((each) => (isNode(each) ? unsupported() : each)),
    );
    return ones.length === others.length && ones.every((one, index) => isEqual(one, others[index] ?? one));
  }),
};
