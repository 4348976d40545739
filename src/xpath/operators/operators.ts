import { Moment } from "../data/moments.js";
import { compareOrder, inDocumentOrder } from "../data/nodes.js";
import {
  atMostOne,
  atomize,
  describe,
  empty,
  type Item,
  nodesIn,
  type Sequence,
  stringOf,
  truth,
  Untyped,
} from "../data/values.js";
import { typeError, unsupported } from "../errors.js";
import type { Syntax } from "../syntax/syntax.js";
import { calculate, numericOf } from "./arithmetic.js";
import { mustCast, numberOf, toInteger } from "./cast.js";
import { compareValues } from "./compare.js";

type Operation = Extract<
  Syntax,
  {
    kind:
      | "union"
      | "intersect"
      | "except"
      | "range"
      | "concat"
      | "is"
      | "<<"
      | ">>"
      | "compare"
      | "arithmetic";
  }
>;
type Operate = (left: Sequence, right: Sequence) => Sequence;

/** Saxon-JS never makes the whole of a range. */
const longestRange = 1_000_000n;

/** An operator on single items, which gives nothing if either is missing. */
function onItems(name: string, operate: (one: Item, other: Item) => Sequence): Operate {
  return (left, right) => {
    const [one, other] = [atMostOne(left, name), atMostOne(right, name)];
    return one === undefined || other === undefined ? empty : operate(one, other);
  };
}

function integerOf(item: Item): bigint {
  const value = atomize(item);
  if (value instanceof Untyped) return mustCast(toInteger, value, "integer");
  return typeof value === "bigint"
    ? value
    : typeError(`"to" takes integers, and is given ${describe([value])}`);
}

/** What an operator does with the values of its operands. A comparison here is one of values. */
export function operatorFor(syntax: Operation, isCompatible: boolean): Operate {
  const { kind } = syntax;
  const name = `"${kind === "compare" ? syntax.comparator : kind === "arithmetic" ? syntax.operator : kind}"`;
  switch (kind) {
    case "union":
      return (left, right) => inDocumentOrder(nodesIn(left.concat(right), name));
    case "intersect":
    case "except":
      return (left, right) => {
        const others = new Set(nodesIn(right, name));
        return inDocumentOrder(
          nodesIn(left, name).filter((node) => others.has(node) === (kind === "intersect")),
        );
      };
    case "concat":
      return (left, right) => [[left, right].map((side) => stringOf(atMostOne(side, '"||"') ?? "")).join("")];
    case "range":
      return onItems('"to"', (one, other) => {
        const [from, to] = [integerOf(one), integerOf(other)];
        if (to - from > longestRange) unsupported();
        return Array.from({ length: Number(to - from) + 1 }, (_, index) => from + BigInt(index));
      });
    case "is":
    case "<<":
    case ">>":
      return onItems(name, (...items) => {
        const [one, other] = nodesIn(items, name);
        const order = one && other ? compareOrder(one, other) : 0;
        return truth(kind === "is" ? order === 0 : kind === "<<" ? order < 0 : order > 0);
      });
    case "compare":
      return onItems(name, (one, other) =>
        truth(compareValues(syntax.comparator, atomize(one), atomize(other))),
      );
    case "arithmetic": {
      const { operator } = syntax;
      const first = ([item]: Sequence): number => (item instanceof Moment ? unsupported() : numberOf(item));
      if (isCompatible) return (left, right) => [calculate(operator, first(left), first(right))];
      return onItems(name, (one, other) => [
        calculate(operator, numericOf(one, name), numericOf(other, name)),
      ]);
    }
  }
}
