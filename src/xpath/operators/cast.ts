import { isNcName } from "../../xml/names.js";
import { collapse } from "../../xml/white-space.js";
import { Moment, type MomentType, momentTypes, parseMoment } from "../data/moments.js";
import {
  type Atomic,
  atomize,
  Decimal,
  describe,
  doubleOf,
  Float,
  type Item,
  isNumeric,
  isTrue,
  type Numeric,
  stringOf,
  textIn,
  Untyped,
} from "../data/values.js";
import { unsupported, XPathError } from "../errors.js";

/** Gives undefined for a value that cannot be cast. */
type Cast<Result = Atomic> = (value: Atomic) => Result | undefined;

function numericCast<Result>(
  form: RegExp,
  parse: (text: string) => Result,
  convert: (value: Numeric) => Result | undefined,
): Cast<Result> {
  return (value) => {
    if (typeof value === "boolean") return convert(BigInt(value));
    if (isNumeric(value)) return convert(value);
    const text = collapse(textIn(value) ?? "");
    return form.test(text) ? parse(text.replace(/^\+/, "")) : undefined;
  };
}

export const toDouble = numericCast(
  /^(?:[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|INF)|NaN)$/,
  (text) => Number(text.replace("INF", "Infinity")),
  doubleOf,
);

export const toInteger = numericCast(/^[+-]?\d+$/, BigInt, (value) => {
  if (typeof value === "bigint") return value;
  if (typeof value === "object" && !(value instanceof Float))
    return BigInt(value.toFixed(0, Decimal.roundDown));
  return Number.isFinite(doubleOf(value)) ? BigInt(Math.trunc(doubleOf(value))) : undefined;
});

const toDecimal = numericCast(
  /^[+-]?(?:\d+\.?\d*|\.\d+)$/,
  (text) => new Decimal(text),
  (value) => {
    // How many digits of a binary fraction are kept is for each processor to say.
    if (typeof value === "number" || value instanceof Float) unsupported();
    return new Decimal(String(value));
  },
);

export const toBoolean: Cast<boolean> = (value) => {
  if (typeof value === "boolean" || isNumeric(value)) return isTrue([value]);
  const text = collapse(textIn(value) ?? "");
  return /^(?:true|false|1|0)$/.test(text) ? text === "true" || text === "1" : undefined;
};

export function toMoment(type: MomentType): Cast<Moment> {
  return (value) => {
    if (value instanceof Moment) return value.type === type ? value : unsupported();
    return parseMoment(type, collapse(textIn(value) ?? ""));
  };
}

function integerFrom(least: bigint): Cast {
  return (value) => [toInteger(value)].find((integer) => integer !== undefined && integer >= least);
}

/** By the local name of the type. */
export const casts: ReadonlyMap<string, Cast> = new Map<string, Cast>([
  ["string", stringOf],
  ["untypedAtomic", (value) => new Untyped(stringOf(value))],
  ["token", (value) => collapse(stringOf(value))],
  ["NCName", (value) => [collapse(stringOf(value))].find(isNcName)],
  ["boolean", toBoolean],
  ["integer", toInteger],
  ["nonNegativeInteger", integerFrom(0n)],
  ["positiveInteger", integerFrom(1n)],
  ["decimal", toDecimal],
  ["double", toDouble],
  [
    "float",
    (value) => [toDouble(value)].map((double) => (double === undefined ? double : new Float(double)))[0],
  ],
  ...momentTypes.map((type) => [type, toMoment(type)] as const),
]);

export function mustCast<Result>(cast: Cast<Result>, value: Atomic, type: string): Result {
  const result = cast(value);
  if (result === undefined)
    throw new XPathError("FORG0001", `${describe([value])} is not a valid xs:${type}`);
  return result;
}

/** fn:number. */
export function numberOf(item: Item | undefined): number {
  return (item === undefined ? undefined : toDouble(atomize(item))) ?? Number.NaN;
}
