import fc from "fast-check";
import { Diagnostics } from "../../../src/diagnostics/diagnostics.js";
import { parseXml } from "../../../src/index.js";
import { checkGrammar } from "../../../src/relaxng/check/check-grammar.js";
import { GrammarAutomaton } from "../../../src/relaxng/compare/grammar-automaton.js";
import { readGrammar } from "../../../src/relaxng/read/read-grammar.js";
import { xsdTypes } from "../../../src/xsd-types/xsd-types.js";
import { grammar, XSD } from "../../support/odd.js";

// This file writes patterns for values, and generates such patterns and texts to try on them.

const escaped = (text) => text.replace(/[&<\t\n\r]/g, (each) => `&#${each.charCodeAt(0)};`);

/** Returns a `data` pattern. A facet with an array of values is given once for each. */
export function data(type, facets = {}, except = "") {
  const params = Object.entries(facets).flatMap(([name, values]) =>
    [values].flat().map((each) => `<param name="${name}">${escaped(String(each))}</param>`),
  );
  return `<data type="${type}">${params.join("")}${except && `<except>${except}</except>`}</data>`;
}
export const value = (text, type = "token") => `<value type="${type}">${escaped(text)}</value>`;
export const matching = (pattern, type = "token") => data(type, { pattern });
export const choice = (...options) => `<choice>${options.join("")}</choice>`;
export const list = (...items) => `<list>${items.join("")}</list>`;
export const many = (item) => `<oneOrMore>${item}</oneOrMore>`;
export const optional = (item) => `<optional>${item}</optional>`;

export function schemaOf(patterns) {
  const elements = patterns.map((pattern, index) => `<element name="e${index}">${pattern}</element>`);
  return grammar(`<start>${choice(...elements)}</start>`, `datatypeLibrary="${XSD}"`);
}

/** Returns the automaton of a grammar with the patterns, and their terms. Returns undefined if one is incorrect. */
export function termsOf(patterns) {
  const diagnostics = new Diagnostics();
  const checked = checkGrammar(readGrammar(parseXml(schemaOf(patterns)).root, diagnostics), diagnostics);
  if (diagnostics.hasErrors) return undefined;

  const automaton = new GrammarAutomaton(checked);
  const elements = automaton.leaves(automaton.terms.from(checked.simple.start));
  const termOf = (_, index) => {
    const element = elements.find(({ source }) => source.name.local === `e${index}`);
    return element ? automaton.terms.contentOf(element.source) : automaton.terms.notAllowed;
  };
  return { automaton, terms: patterns.map(termOf) };
}

const numbers = ["0", "1", "-1", "2", "10", "12", "99", "100", "127", "255", "01", "+1", "-0"];
const decimals = [...numbers, "0.5", "1.0", "1.5", "-0.05", "0.1", "1.25", ".5", "12."];
const floats = [...decimals, "1e2", "1E-1", "INF", "-INF", "NaN", "0.10000000001", "1e-50", "1e39"];
const words = ["a", "b", "ab", "a b", " a", "", "1", "true", "a:b", "xml:a", "é", "a-1", "A"];
const literals = {
  decimal: decimals,
  float: floats,
  double: floats,
  boolean: ["true", "false", "1", "0"],
  hexBinary: ["", "0a", "0A1b", "12"],
  base64Binary: ["", "YQ==", "YW Jj", "YWI="],
  anyURI: [...words, "#a", "//a/b", "a://[::1]:8/?x#y", "%41", "a://", "/a[", "?//"],
  duration: ["P1D", "PT24H", "P1M", "P30D", "-P1Y", "PT0.5S", "P1Y2M3DT4H5M6S"],
  date: ["2000-02-29", "2000-03-01", "2000-03-01Z", "1999-12-31+14:00", "-0001-02-29", "1900-02-28"],
  dateTime: ["2000-02-29T24:00:00", "2000-03-01T00:00:00", "2000-03-01T10:00:00.5Z"],
  time: ["12:00:00", "12:00:00.0", "24:00:00", "13:00:00+01:00", "23:59:60Z"],
  gYear: ["2000", "2001", "2000Z", "-0001", "12345"],
  gYearMonth: ["2000-02", "2000-03Z"],
  gMonthDay: ["--02-29", "--04-30Z"],
  gMonth: ["--02", "--12-05:00"],
  gDay: ["---31", "---01Z"],
};
export const literalsOf = (type) => literals[type] ?? (xsdTypes.get(type).isDecimal ? numbers : words);

const atoms = String.raw`a b 1 0 - : \. \+ . \s \S \d \w \W \i \c \n [ab] [^a] [0-9] [a-z-[b]] \p{L} \P{Lu} \p{IsBasicLatin}`;
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(" ", ...atoms.split(" ")),
    fc
      .tuple(fc.constantFrom(...atoms.split(" ")), fc.constantFrom("*", "+", "{1,2}", "{2}", "{2,}"))
      .map((parts) => parts.join("")),
    fc.tuple(tie("expression"), tie("expression")).map((parts) => parts.join("")),
    fc
      .tuple(tie("expression"), fc.oneof(tie("expression"), fc.constant("")))
      .map((parts) => `(${parts.join("|")})`),
    fc
      .tuple(tie("expression"), fc.constantFrom("*", "+", "?", "{0}", "{0,2}", "{2,3}"))
      .map(([inner, count]) => `(${inner})${count}`),
  ),
}));

function facetsOf(type) {
  const { compare, length, isDecimal } = xsdTypes.get(type);
  const among = (names, values) => fc.tuple(fc.constantFrom(...names), fc.constantFrom(...values));
  const facet = fc.oneof(
    fc.tuple(fc.constant("pattern"), expression),
    ...(length ? [among(["length", "minLength", "maxLength"], [0, 1, 2, 3])] : []),
    ...(isDecimal ? [among(["totalDigits", "fractionDigits"], [1, 2, 3])] : []),
    ...(compare
      ? [
          {
            weight: 4,
            arbitrary: among(
              ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"],
              literalsOf(type),
            ),
          },
        ]
      : []),
  );
  return fc.array(facet, { maxLength: 2 }).map(Object.fromEntries);
}

function patternsOf(types) {
  const literal = fc.oneof(
    ...types.map((type) => fc.constantFrom(...literalsOf(type)).map((text) => value(text, type))),
  );
  const typed = (except) =>
    fc.oneof(...types.map((type) => fc.tuple(facetsOf(type), except).map((parts) => data(type, ...parts))));
  const plain = typed(fc.constant(""));
  const datum = fc.oneof(plain, plain, literal, typed(fc.oneof(literal, plain)));
  const some = (part) => fc.array(part, { minLength: 2, maxLength: 3 }).map((parts) => choice(...parts));
  const item = fc.oneof(datum, some(datum));
  const items = fc.array(fc.oneof(item, item.map(many), item.map(optional)), { minLength: 1, maxLength: 2 });
  const whole = fc.oneof(
    { weight: 3, arbitrary: datum },
    items.map((parts) => list(...parts)),
  );
  return fc.oneof(
    { weight: 4, arbitrary: whole },
    { weight: 2, arbitrary: some(whole) },
    whole.map(optional),
  );
}

const oddCharacters = [..." \t\n\r0019+-.:eEZTaAb#%/[]?=@é\u0301\u00a0\u0378٣\u{10000}"];

/** Generates the literals of the types, each with a few characters added, removed or replaced. */
export function textsOf(types) {
  const edit = fc.tuple(fc.nat(30), fc.nat(1), fc.constantFrom("", ...oddCharacters));
  const word = fc
    .tuple(fc.constantFrom(...types.flatMap(literalsOf)), fc.array(edit, { maxLength: 3 }))
    .map(([text, edits]) =>
      edits
        .reduce(
          (characters, [place, removed, added]) =>
            characters.toSpliced(place % (characters.length + 1), removed, added),
          [...text],
        )
        .join(""),
    );
  return fc.oneof(
    { weight: 3, arbitrary: word },
    fc.array(word, { maxLength: 3 }).map((parts) => parts.join(" ")),
  );
}

const kindred = [
  ["string", "token", "normalizedString"],
  ["float", "double", "decimal"],
  ["integer", "decimal", "token"],
  ["double"],
  ["date"],
  ["duration"],
];

/** Generates a pattern, others to compare it with, and texts. They share a few types, so that they often overlap. */
export const comparisons = fc
  .oneof(
    fc.constantFrom(...kindred),
    fc.array(fc.constantFrom(...xsdTypes.keys()), { minLength: 1, maxLength: 3 }),
  )
  .chain((types) =>
    fc.record({
      own: patternsOf(types),
      others: fc.array(patternsOf(types), { minLength: 1, maxLength: 2 }),
      texts: fc.array(textsOf(types), { minLength: 150, maxLength: 150 }),
    }),
  );
