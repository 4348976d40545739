import type Big from "big.js";
import { type MomentType, today } from "../data/moments.js";
import {
  type Atomic,
  Decimal,
  Float,
  isNumeric,
  type Numeric,
  type Sequence,
  Untyped,
} from "../data/values.js";
import { unsupported } from "../errors.js";
import { calculate, numericOf } from "../operators/arithmetic.js";
import { numberOf } from "../operators/cast.js";
import { compareValues } from "../operators/compare.js";
import { atomics, type BuiltIn, define, item, items, moment, numeric, orFocus, type Site } from "./define.js";

function unary(floating: (value: number) => number, exact: (value: Big) => Big): BuiltIn {
  return define([numeric], (value) => {
    if (value === undefined) return undefined;
    if (typeof value === "bigint") return BigInt(exact(new Decimal(String(value))).toFixed());
    if (typeof value === "number") return floating(value);
    return value instanceof Float ? new Float(floating(value.value)) : exact(value);
  });
}

function floor(value: Big): Big {
  return value.round(0, value.lt(0) ? Decimal.roundUp : Decimal.roundDown);
}

function sum(values: Sequence, { name }: Site): Numeric {
  const [first = 0n, ...rest] = values.map((value) => numericOf(value, name));
  return rest.reduce((total, value) => calculate("+", total, value), first);
}

function extreme(comparator: "lt" | "gt"): BuiltIn {
  return define([atomics], (given, { name }) => {
    const values = given.map((value) => (value instanceof Untyped ? numericOf(value, name) : value));
    if (values.some(Number.isNaN)) return Number.NaN;
    if (values.some((value) => value instanceof Float)) unsupported();

    let best: Atomic | undefined;
    for (const value of values)
      if (best === undefined || compareValues(comparator, value, best)) best = value;
    return isNumeric(best) && values.some((value) => typeof value === "number") ? numberOf(best) : best;
  });
}

function field(type: MomentType, read: (fields: Date) => number): BuiltIn {
  return define([moment(type)], (value) => value && BigInt(read(value.fields)));
}

export const numberFunctions: Readonly<Record<string, BuiltIn>> = {
  number: define([orFocus(item)], (value) => numberOf(value), 0),
  abs: unary(Math.abs, (value) => value.abs()),
  floor: unary(Math.floor, floor),
  ceiling: unary(Math.ceil, (value) => floor(value.neg()).neg()),
  round: unary(Math.round, (value) => floor(value.plus("0.5"))),
  sum: define([items], sum),
  avg: define([items], (values, site) =>
    values.length > 0 ? calculate("div", sum(values, site), BigInt(values.length)) : undefined,
  ),
  min: extreme("lt"),
  max: extreme("gt"),
  "current-date": define([], today),
  "year-from-date": field("date", (fields) => fields.getUTCFullYear()),
  "month-from-date": field("date", (fields) => fields.getUTCMonth() + 1),
  "day-from-date": field("date", (fields) => fields.getUTCDate()),
  "year-from-dateTime": field("dateTime", (fields) => fields.getUTCFullYear()),
};
