import { illegalCharacter } from "../../xml/entities.js";
import { collapse, tokens } from "../../xml/white-space.js";
import { stringOf } from "../data/values.js";
import { unsupported, XPathError } from "../errors.js";
import { compareStrings } from "../operators/compare.js";
import {
  type BuiltIn,
  define,
  double,
  item,
  items,
  maybeText,
  orFocus,
  requiredText,
  text,
} from "./define.js";
import { slice } from "./sequences.js";

const surrogate = /[\uD800-\uDBFF]/;

/** XPath counts characters, and JavaScript counts UTF-16 units. */
function substring(value: string, start: number, length: number): string {
  return surrogate.test(value) ? slice([...value], start, length).join("") : slice(value, start, length);
}

function separating(regex: RegExp): RegExp {
  if ("".search(regex) === 0)
    throw new XPathError("FORX0003", "the regular expression matches an empty string");
  return regex;
}

function replace(value: string, regex: RegExp, replacement: string, isLiteral: boolean): string {
  if (isLiteral) return value.replace(regex, () => replacement);
  if (/\$\d\d|[\\$]/.test(replacement.replace(/\\[\\$]|\$\d(?!\d)/g, " "))) unsupported();

  return value.replace(regex, (...match: unknown[]) => {
    const groups = match.slice(0, -2);
    return replacement.replace(
      /\\(.)|\$(\d)/g,
      (_, escaped, group) => escaped ?? groups[Number(group)] ?? "",
    );
  });
}

function split(value: string, regex: RegExp): string[] {
  const parts = [];
  let done = 0;
  for (const { index, 0: separator } of value.matchAll(regex)) {
    parts.push(value.slice(done, index));
    done = index + separator.length;
  }
  return value ? [...parts, value.slice(done)] : [];
}

const splitAtSpaces = define([text], (value) => tokens(value));
const splitAtPattern = define(
  [text, requiredText, requiredText],
  (value, pattern, flags, { regex }) => split(value, separating(regex(pattern, flags))),
  2,
);

export const stringFunctions: Readonly<Record<string, BuiltIn>> = {
  string: define([orFocus(item)], (value) => stringOf(value ?? ""), 0),
  concat: {
    least: 2,
    most: Number.POSITIVE_INFINITY,
    call: (operands, site) => [operands.map((each) => stringOf(item(each, site) ?? "")).join("")],
  },
  "string-join": define(
    [items, requiredText],
    (values, separator) => values.map(stringOf).join(separator),
    1,
  ),
  "string-length": define(
    [orFocus(text, stringOf)],
    (value) => BigInt(surrogate.test(value) ? [...value].length : value.length),
    0,
  ),
  "normalize-space": define([orFocus(text, stringOf)], (value) => collapse(value), 0),
  "normalize-unicode": define([text], (value) => value.normalize()),
  "upper-case": define([text], (value) => value.toUpperCase()),
  "lower-case": define([text], (value) => value.toLowerCase()),
  substring: define([text, double, double], substring, 2),
  "substring-before": define([text, text], (value, part) => value.slice(0, Math.max(0, value.indexOf(part)))),
  "substring-after": define([text, text], (value, part) =>
    value.includes(part) ? value.slice(value.indexOf(part) + part.length) : "",
  ),
  contains: define([text, text], (value, part) => value.includes(part)),
  "starts-with": define([text, text], (value, part) => value.startsWith(part)),
  "ends-with": define([text, text], (value, part) => value.endsWith(part)),
  "contains-token": define([items, requiredText], (values, token, site) =>
    values.some((value) => tokens(text([value], site)).includes(collapse(token))),
  ),
  compare: define([maybeText, maybeText], (one, other) =>
    one === undefined || other === undefined ? undefined : BigInt(Math.sign(compareStrings(one, other))),
  ),
  translate: define([text, requiredText, requiredText], (value, from, to) => {
    const [old, fresh] = [[...from], [...to]];
    return [...value].map((each) => (old.includes(each) ? (fresh[old.indexOf(each)] ?? "") : each)).join("");
  }),
  "string-to-codepoints": define([text], (value) =>
    [...value].map((each) => BigInt(each.codePointAt(0) ?? 0)),
  ),
  "codepoints-to-string": define([items], (codes) => {
    const characters = codes.map((code) =>
      typeof code === "bigint" && code > 0n && code < 0x110000n
        ? String.fromCodePoint(Number(code))
        : unsupported(),
    );
    return characters.some((each) => illegalCharacter.test(each)) ? unsupported() : characters.join("");
  }),
  matches: define(
    [text, requiredText, requiredText],
    (value, pattern, flags, { regex }) => value.search(regex(pattern, flags)) !== -1,
    2,
  ),
  replace: define(
    [text, requiredText, requiredText, requiredText],
    (value, pattern, replacement, flags, { regex }) =>
      replace(value, separating(regex(pattern, flags)), replacement, flags.includes("q")),
    3,
  ),
  tokenize: {
    least: 1,
    most: 3,
    call: (operands, site) => (operands.length === 1 ? splitAtSpaces : splitAtPattern).call(operands, site),
  },
};
