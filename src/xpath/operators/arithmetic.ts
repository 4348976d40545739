import type Big from "big.js";
import { Moment } from "../data/moments.js";
import {
  atomize,
  Decimal,
  describe,
  doubleOf,
  Float,
  type Item,
  isNumeric,
  type Numeric,
  Untyped,
} from "../data/values.js";
import { typeError, unsupported, XPathError } from "../errors.js";
import type { ArithmeticOperator } from "../syntax/syntax.js";
import { mustCast, toDouble, toInteger } from "./cast.js";

/** An operand as a number. `user` is the operator or function, for the error. */
export function numericOf(item: Item, user: string): Numeric {
  const value = atomize(item);
  if (value instanceof Untyped) return mustCast(toDouble, value, "double");
  if (value instanceof Moment) unsupported();
  return isNumeric(value) ? value : typeError(`${user} takes numbers, and is given ${describe([value])}`);
}

function isExact(value: Numeric): value is bigint | Big {
  return typeof value !== "number" && !(value instanceof Float);
}

function decimalOf(value: bigint | Big): Big {
  return typeof value === "bigint" ? new Decimal(String(value)) : value;
}

/** Two numbers of which one is not exact, promoted to their common type. */
function promoted(one: Numeric, other: Numeric): { one: number; other: number; isFloat: boolean } {
  const isFloat = typeof one !== "number" && typeof other !== "number";
  const convert = (value: Numeric): number => (isFloat ? Math.fround(doubleOf(value)) : doubleOf(value));
  return { one: convert(one), other: convert(other), isFloat };
}

/** Negative, zero or positive; NaN if either is NaN. */
export function compareNumbers(left: Numeric, right: Numeric): number {
  if (typeof left === "bigint" && typeof right === "bigint") return left < right ? -1 : Number(left > right);
  if (isExact(left) && isExact(right)) return decimalOf(left).cmp(decimalOf(right));
  const { one, other } = promoted(left, right);
  return one === other ? 0 : one - other;
}

export function calculate(operator: ArithmeticOperator, left: Numeric, right: Numeric): Numeric {
  const divides = operator === "div" || operator === "idiv" || operator === "mod";
  const areExact = isExact(left) && isExact(right);
  if (divides && (areExact || operator === "idiv") && doubleOf(right) === 0)
    throw new XPathError("FOAR0001", "a number is divided by zero");
  if (areExact) return exactly(operator, left, right);

  const { one, other, isFloat } = promoted(left, right);
  const result = floating[operator](one, other);
  if (operator === "idiv") return mustCast(toInteger, isFloat ? Math.fround(result) : result, "integer");
  return isFloat ? new Float(result) : result;
}

const floating: Readonly<Record<ArithmeticOperator, (one: number, other: number) => number>> = {
  "+": (one, other) => one + other,
  "-": (one, other) => one - other,
  "*": (one, other) => one * other,
  div: (one, other) => one / other,
  idiv: (one, other) => one / other,
  mod: (one, other) => one % other,
};

function exactly(operator: ArithmeticOperator, left: bigint | Big, right: bigint | Big): Numeric {
  const areIntegers = typeof left === "bigint" && typeof right === "bigint";
  switch (operator) {
    case "+":
      return areIntegers ? left + right : decimalOf(left).plus(decimalOf(right));
    case "-":
      return areIntegers ? left - right : decimalOf(left).minus(decimalOf(right));
    case "*":
      return areIntegers ? left * right : decimalOf(left).times(decimalOf(right));
    case "mod":
      return areIntegers ? left % right : decimalOf(left).mod(decimalOf(right));
    case "div":
      return decimalOf(left).div(decimalOf(right));
    case "idiv": {
      const [one, other] = [decimalOf(left), decimalOf(right)];
      return BigInt(one.minus(one.mod(other)).div(other).toFixed(0));
    }
  }
}
