// This file takes a datatype apart into conditions, and reasons about them without automata. That settles what an
// automaton cannot, such as the order of dates, or only at great cost, such as a length of a million.
import { isQNameType } from "../../../xml/names.js";
import { type Namespaces, noNamespaces } from "../../../xml/tree.js";
import { collapse } from "../../../xml/white-space.js";
import { parseDouble } from "../../../xsd-types/lexical.js";
import { type Branches, type Piece, parseRegex } from "../../../xsd-types/regex.js";
import { compareMoments } from "../../../xsd-types/temporal.js";
import { type BaseType, xsdTypes } from "../../../xsd-types/xsd-types.js";
import { isKnownLibrary } from "../../datatypes/datatypes.js";
import type { DataPattern, ValuePattern } from "../../model/pattern.js";
import type { lengthUnits } from "./counting.js";
import { lexicalSpaces } from "./lexical-spaces.js";

/** A condition holds or fails for a text that its type has normalised. */
export interface ValueCondition {
  readonly typeName: string;
  readonly type: BaseType;
  /**
   * This is "type" for validity, "value" for equality with a literal, or the name of any facet but `length`. In a
   * supposition it may be "position", whose value is the JSON of a `TimelinePoint`.
   */
  readonly name: string;
  /** This is the facet's value, or the literal. The literal of a QName is expanded, as `{namespace}local`. */
  readonly value: string;
}

/** A text meets each bound if its order to the bound's value is one of these. */
export const ordersOf: Readonly<Record<string, readonly number[]>> = {
  minInclusive: [0, 1],
  minExclusive: [1],
  maxInclusive: [-1, 0],
  maxExclusive: [-1],
};

export const isFloating = (typeName: string): boolean => typeName === "float" || typeName === "double";

export function unitOf(typeName: string): keyof typeof lengthUnits {
  if (typeName === "hexBinary") return "hexBytes";
  if (typeName === "base64Binary") return "base64Bytes";
  return ["NMTOKENS", "IDREFS", "ENTITIES"].includes(typeName) ? "items" : "characters";
}

/** Returns the conditions that together make up a pattern, apart from its `except`. */
export function conditionsOf(pattern: DataPattern | ValuePattern): ValueCondition[] {
  const { type: typeName } = pattern;
  const type = xsdTypes.get(typeName);
  if (!type || !isKnownLibrary(pattern.library)) return [];

  const condition = (name: string, value: string | number | bigint): ValueCondition => ({
    typeName,
    type,
    name,
    value: String(value),
  });
  const validity = [
    condition("type", ""),
    ...(type.least === undefined ? [] : [condition("minInclusive", type.least)]),
    ...(type.greatest === undefined ? [] : [condition("maxInclusive", type.greatest)]),
  ];
  if (pattern.kind === "value")
    return [...validity, condition("value", literalOf(pattern.value, typeName, type, pattern.context))];

  const facets = pattern.params.flatMap(({ name, value }) => {
    if (name === "length") return ["minLength", "maxLength"].map((each) => condition(each, collapse(value)));
    if (name !== "pattern") return condition(name, collapse(value));

    // One class with a count, as in .{1,5000}, is a matter of length.
    const [, atom, min = 0, comma, max] = /^(.*)\{(\d+)(,?)(\d*)\}$/s.exec(value) ?? [];
    const [[piece, ...later] = [], ...others] = parseRegex(value);
    if (atom === undefined || piece?.atom !== atom || later.length + others.length > 0)
      return condition(name, value);
    if (unitOf(typeName) !== "characters") return condition(name, value);

    const most = comma ? max : min;
    return [
      condition(name, `${atom}*`),
      condition("minLength", min),
      ...(most ? [condition("maxLength", most)] : []),
    ];
  });
  return [...validity, ...facets];
}

function literalOf(written: string, typeName: string, type: BaseType, context: Namespaces): string {
  const text = type.normalize(written);
  return isQNameType(typeName) ? type.key(text, context) : text;
}

/** Tests whether each text that meets the conditions is one word, once it is trimmed. */
export function isOneWord(conditions: readonly ValueCondition[]): boolean {
  return conditions.some(
    ({ typeName, type }) =>
      type.compare || (lexicalSpaces[typeName] && typeName !== "anyURI" && unitOf(typeName) === "characters"),
  );
}

/**
 * Returns true if `wanted` holds for each text that meets all of `given`, and false if it holds for none of them that
 * is valid for its type. Returns undefined if neither is plain.
 */
export function followsFrom(wanted: ValueCondition, given: readonly ValueCondition[]): boolean | undefined {
  for (const known of given) {
    // Normalising never makes a text longer.
    const isNoLonger = known.typeName === "string" && wanted.name === "maxLength";
    const verdict =
      isNoLonger || known.type.normalize === wanted.type.normalize
        ? followsFromOne(wanted, known)
        : undefined;
    if (verdict !== undefined) return verdict;
  }
  return undefined;
}

function followsFromOne(wanted: ValueCondition, known: ValueCondition): boolean | undefined {
  const { name, value, type, typeName } = wanted;
  const isOfOneType = known.typeName === typeName || known.type === type;
  if (name === "type") return isOfOneType || undefined;
  if (name === "pattern")
    return (known.name === name && isLooser(parseRegex(value), parseRegex(known.value))) || undefined;
  if (name === "value" || ordersOf[name]) {
    if (isOfOneType && known.name === "value") return holdsForValue(wanted, known.value);

    if (isOfOneType && known.name === "position") return holdsAtPosition(wanted, known.value);
    if (isOfOneType && isBeyond(wanted, known)) return false;

    // Rounding keeps the order of numbers, so a bound on a finer type says something of a coarser one.
    const isFiner = isFloating(typeName) && (known.type.isDecimal || known.typeName === "double");
    if (!isOfOneType && !isFiner) return undefined;
    return name !== "value" && isWithinBound(wanted, known, isOfOneType) ? true : undefined;
  }

  const isSameCount = known.name === name && unitOf(known.typeName) === unitOf(typeName);
  const room = (Number(value) - Number(known.value)) * (name === "minLength" ? -1 : 1);
  return (isSameCount && room >= 0) || undefined;
}

/** Tests whether one expression is another with more alternatives or looser counts, at any depth. */
function isLooser(wide: Branches, narrow: Branches): boolean {
  const isLooserPiece = (piece: Piece, other: Piece | undefined): boolean => {
    if (!other || piece.min > other.min || piece.max < other.max) return false;
    if (typeof piece.atom === "string") return piece.atom === other.atom;
    return isLooser(
      piece.atom,
      typeof other.atom === "string" ? [[{ ...other, min: 1, max: 1 }]] : other.atom,
    );
  };
  const isLooserBranch = (branch: Piece[], other: Piece[]): boolean => {
    const [only] = branch;
    const isGroup = only && branch.length === 1 && only.min === 1 && only.max === 1;
    if (isGroup && typeof only.atom !== "string" && other.length !== 1) return isLooser(only.atom, [other]);
    return (
      branch.length === other.length && branch.every((piece, index) => isLooserPiece(piece, other[index]))
    );
  };
  return narrow.every((other) => wide.some((branch) => isLooserBranch(branch, other)));
}

function holdsForValue(
  { name, value, type, typeName }: ValueCondition,
  literal: string,
): boolean | undefined {
  if (name !== "value") return ordersOf[name]?.includes(type.compare?.(literal, value) ?? Number.NaN);
  return isQNameType(typeName)
    ? literal === value
    : type.key(literal, noNamespaces) === type.key(value, noNamespaces);
}

function holdsAtPosition({ name, value, type }: ValueCondition, position: string): boolean | undefined {
  const order = compareMoments(JSON.parse(position), JSON.parse(type.key(value, noNamespaces)));
  return (ordersOf[name] ?? [0]).includes(order);
}

/** Tests whether a bound or a literal lies wholly beyond a known bound of the same type. */
function isBeyond({ name, value, type }: ValueCondition, known: ValueCondition): boolean {
  const allowed = ordersOf[known.name];
  if (!allowed) return false;

  const order = type.compare?.(value, known.value) ?? Number.NaN;
  if (name === "value") return !allowed.includes(order);
  if (name.startsWith("min") === known.name.startsWith("min")) return false;
  return order === 0 ? !(allowed.includes(0) && ordersOf[name]?.includes(0)) : allowed.includes(-order);
}

function isWithinBound(
  { name, value, type }: ValueCondition,
  known: ValueCondition,
  isExact: boolean,
): boolean {
  const side = name.startsWith("min") ? 1 : -1;
  const orders = known.name === "value" ? [0] : ordersOf[known.name];
  if (!orders || orders.includes(-side)) return false;

  const order = type.compare?.(known.value, value);
  return order === side || (order === 0 && (name.endsWith("Inclusive") || (isExact && !orders.includes(0))));
}

/** Returns decimals just below, at and just above a floating-point literal, unless it is too large or too small. */
export function decimalsAround(
  literal: string,
): readonly [below: string, at: string, above: string] | undefined {
  const value = parseDouble(literal) ?? Number.NaN;
  if (!(Math.abs(value) < 1e20) || String(value).includes("e")) return undefined;

  // The margin is wider than the gap between two floats, and than what `toFixed` rounds away.
  const margin = Math.max(Math.abs(value) * 1e-6, 1e-11);
  return [(value - margin).toFixed(12), String(value), (value + margin).toFixed(12)];
}
