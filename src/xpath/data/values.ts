import Big from "big.js";
import { typeError, XPathError } from "../errors.js";
import { Moment } from "./moments.js";
import { TreeNode } from "./nodes.js";

/** The value of a node: text that takes the type that its use calls for. */
export class Untyped {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export class Float {
  readonly value: number;

  constructor(value: number) {
    this.value = Math.fround(value);
  }
}

/** A constructor of our own, so that its settings are no one else's. A quotient has 18 places, as in Saxon-HE. */
export const Decimal = Object.assign(Big(), { DP: 18, RM: Big.roundHalfEven });

/** xs:integer, xs:decimal, xs:float and xs:double, in the order of promotion. */
export type Numeric = bigint | Big | Float | number;
/** An xs:anyURI is held as a string, so neither type can be tested for. */
export type Atomic = string | boolean | Numeric | Untyped | Moment;
export type Item = TreeNode | Atomic;
export type Sequence = readonly Item[];

export const empty: Sequence = [];
const yes: Sequence = [true];
const no: Sequence = [false];

export function truth(value: boolean): Sequence {
  return value ? yes : no;
}

export function isNode(item: Item | undefined): item is TreeNode {
  return item instanceof TreeNode;
}

export function isNumeric(item: Item | undefined): item is Numeric {
  return (
    typeof item === "bigint" || typeof item === "number" || item instanceof Float || item instanceof Decimal
  );
}

export function atomize(item: Item): Atomic {
  if (!isNode(item)) return item;
  return item.kind === "comment" || item.kind === "instruction" ? item.text : new Untyped(item.text);
}

/** The text of what is compared as a string, and undefined for all else. */
export function textIn(item: Item): string | undefined {
  if (typeof item === "string") return item;
  return isNode(item) || item instanceof Untyped ? item.text : undefined;
}

export function doubleOf(value: Numeric): number {
  return value instanceof Float ? value.value : Number(value);
}

export function stringOf(item: Item): string {
  if (typeof item === "number") return floatingText(item, item);
  if (typeof item !== "object") return String(item);
  if (item instanceof Float) return floatingText(item.value, shortestFloat(item.value));
  return "text" in item ? item.text : item.toFixed();
}

function shortestFloat(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(9));
}

/** Functions and Operators 3.1, 19.1.2.2. */
function floatingText(value: number, digits: number): string {
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "INF");
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  if (Math.abs(digits) >= 1e-6 && Math.abs(digits) < 1e6) return String(digits);
  return digits
    .toExponential()
    .replace(/^(-?\d)e/, "$1.0e")
    .replace(/e\+?/, "E");
}

/** The effective boolean value. */
export function isTrue(sequence: Sequence): boolean {
  const first = sequence[0];
  if (first === undefined || isNode(first)) return first !== undefined;
  if (sequence.length > 1 || first instanceof Moment)
    throw new XPathError("FORG0006", `${describe(sequence)} is neither true nor false`);
  if (typeof first !== "object") return Boolean(first);
  return first instanceof Untyped ? first.text !== "" : Boolean(doubleOf(first));
}

/** The one item, if any, that `user` may be given. */
export function atMostOne(sequence: Sequence, user: string): Item | undefined {
  return sequence.length > 1
    ? typeError(`${user} takes one item, and is given ${describe(sequence)}`)
    : sequence[0];
}

export function nodesIn(sequence: Sequence, user: string): readonly TreeNode[] {
  if (sequence.every(isNode)) return sequence;
  return typeError(`${user} takes nodes, and is given ${describe(sequence.filter((item) => !isNode(item)))}`);
}

export function describe(sequence: Sequence): string {
  const [first] = sequence;
  if (first === undefined) return "nothing";
  if (sequence.length > 1) return `a sequence of ${sequence.length} items`;

  const text = stringOf(first);
  const short = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  if (first instanceof Moment) return `the ${first.type} ${short}`;
  if (isNumeric(first)) return `the number ${short}`;
  return typeof first === "boolean"
    ? `${short}()`
    : `the ${typeof first === "string" ? "string" : "text"} "${short}"`;
}
