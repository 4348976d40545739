import { isName, isNameToken, isNcName, isQName, splitQName } from "../xml/names.js";
import { type Namespaces, namespaceFor } from "../xml/tree.js";
import { collapse, tokens } from "../xml/white-space.js";
import {
  canonicalDecimal,
  compareDecimals,
  isBase64,
  isHexBinary,
  isInteger,
  isUriReference,
  parseBoolean,
  parseDouble,
} from "./lexical.js";
import {
  compareDurations,
  compareMoments,
  momentParser,
  momentReaders,
  parseDurationValue,
} from "./temporal.js";

/**
 * This describes a built-in type. `isValid` takes normalized text, and the other functions, apart from `normalize`,
 * take text that is both normalized and valid.
 */
export interface BaseType {
  normalize(text: string): string;
  isValid(text: string, context: Namespaces): boolean;
  /** Returns a key that two texts share if, and only if, they have the same value. */
  key(text: string, context: Namespaces): string;
  /** This is present if the type takes the length facets. */
  readonly length?: (text: string) => number;
  /** This is present if the type takes bounds. It returns NaN for two values that have no order. */
  readonly compare?: (one: string, other: string) => number;
  readonly isDecimal?: boolean;
  /** An integer type may have a least and a greatest value. */
  readonly least?: bigint | undefined;
  readonly greatest?: bigint | undefined;
}

const unchanged = (text: string): string => text;

function stringType(isValid: (text: string) => boolean, normalize = collapse): BaseType {
  return { normalize, isValid, key: unchanged, length: (text) => [...text].length };
}

function listType(isItem: (text: string) => boolean): BaseType {
  return { ...stringType((text) => text.split(" ").every(isItem)), length: (text) => tokens(text).length };
}

function orderedType<Value>(
  parse: (text: string) => Value | undefined,
  compare: (one: Value, other: Value) => number,
): BaseType {
  return {
    normalize: collapse,
    isValid: (text) => parse(text) !== undefined,
    key(text) {
      const value = parse(text);
      return typeof value === "object" ? JSON.stringify(value) : String(value);
    },
    compare(one, other) {
      const first = parse(one);
      const second = parse(other);
      return first === undefined || second === undefined ? Number.NaN : compare(first, second);
    },
  };
}

function integerType(min?: bigint, max?: bigint): BaseType {
  const parse = (text: string): string | undefined => {
    if (!isInteger(text)) return undefined;
    const value = BigInt(text);
    return (min !== undefined && value < min) || (max !== undefined && value > max)
      ? undefined
      : String(value);
  };
  return { ...orderedType(parse, compareDecimals), isDecimal: true, least: min, greatest: max };
}

function floatType(round: (value: number) => number): BaseType {
  const parse = (text: string): number | undefined => {
    const value = parseDouble(text);
    return value === undefined ? undefined : round(value);
  };
  return orderedType(parse, (one, other) => (one === other ? 0 : Math.sign(one - other)));
}

function sizedIntegers(name: string, unsignedName: string, bits: bigint): [string, BaseType][] {
  return [
    [name, integerType(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n)],
    [unsignedName, integerType(0n, 2n ** bits - 1n)],
  ];
}

const qNameType: BaseType = {
  ...stringType(isQName),
  isValid: (text, context) =>
    isQName(text) && (!text.includes(":") || namespaceFor(context, splitQName(text).prefix) !== undefined),
  key: (text, context) =>
    `{${namespaceFor(context, splitQName(text).prefix) ?? ""}}${splitQName(text).local}`,
};

/** These are the built-in types of XML Schema Part 2, second edition, section 3. */
export const xsdTypes: ReadonlyMap<string, BaseType> = new Map<string, BaseType>([
  ["string", stringType(() => true, unchanged)],
  [
    "normalizedString",
    stringType(
      () => true,
      (text) => text.replace(/[\t\n\r]/g, " "),
    ),
  ],
  ["token", stringType(() => true)],
  ["language", stringType((text) => /^[a-z]{1,8}(?:-[a-z\d]{1,8})*$/i.test(text))],
  ["Name", stringType(isName)],
  ["NMTOKEN", stringType(isNameToken)],
  ["NMTOKENS", listType(isNameToken)],
  ...["NCName", "ID", "IDREF", "ENTITY"].map((name): [string, BaseType] => [name, stringType(isNcName)]),
  ["IDREFS", listType(isNcName)],
  ["ENTITIES", listType(isNcName)],
  ["anyURI", stringType(isUriReference)],
  ["QName", qNameType],
  ["NOTATION", qNameType],
  [
    "boolean",
    {
      normalize: collapse,
      isValid: (text) => parseBoolean(text) !== undefined,
      key: (text) => String(text === "true" || text === "1"),
    },
  ],
  [
    "hexBinary",
    {
      ...stringType(isHexBinary),
      key: (text) => text.toLowerCase(),
      length: (text) => text.length / 2,
    },
  ],
  [
    "base64Binary",
    {
      ...stringType(isBase64),
      key: (text) => text.replaceAll(" ", ""),
      length: (text) => Math.floor(text.replace(/[ =]/g, "").length * 0.75),
    },
  ],
  ["decimal", { ...orderedType(canonicalDecimal, compareDecimals), isDecimal: true }],
  ["integer", integerType()],
  ["nonPositiveInteger", integerType(undefined, 0n)],
  ["negativeInteger", integerType(undefined, -1n)],
  ["nonNegativeInteger", integerType(0n)],
  ["positiveInteger", integerType(1n)],
  ...sizedIntegers("long", "unsignedLong", 64n),
  ...sizedIntegers("int", "unsignedInt", 32n),
  ...sizedIntegers("short", "unsignedShort", 16n),
  ...sizedIntegers("byte", "unsignedByte", 8n),
  ["float", floatType(Math.fround)],
  ["double", floatType((value) => value)],
  ["duration", orderedType(parseDurationValue, compareDurations)],
  ...[...momentReaders].map(([name, read]): [string, BaseType] => [
    name,
    orderedType(momentParser(read), compareMoments),
  ]),
]);
