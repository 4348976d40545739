import { expect, test } from "vitest";
import { ValueComparison } from "../../../src/relaxng/compare/values.js";
import { choice, data, list, many, matching, optional, termsOf, value } from "./values-support.js";

function lostCases(own, other) {
  const from = termsOf([own]);
  const to = termsOf([other]);
  const cases = new ValueComparison(from.automaton, to.automaton).casesOf(from.terms[0], to.terms);
  return cases.filter(({ accepted }) => !accepted[0]);
}

const none = Symbol("proved");
const unknown = Symbol("undecided");

/** Returns the text that is shown as one that only `own` accepts. */
function lost(own, other) {
  const cases = lostCases(own, other);
  return cases.find(({ isSure }) => isSure)?.text ?? (cases.length > 0 ? unknown : none);
}

const range = (type, minInclusive, maxInclusive) => data(type, { minInclusive, maxInclusive });
const upTo = (maxLength, type = "token", facets = {}) => data(type, { ...facets, maxLength });
const hostile = "(a|b)*a(a|b){40}";

// Each row has two patterns, a text that only the first accepts, and one that only the second does.
const pairs = {
  "a token and a string that spells it": [value("a"), matching(" ?a", "string"), "a ", none],
  "listed values and any line": [
    choice(value("yes"), value("no")),
    matching(".+", "string"),
    "yes\n",
    "word",
  ],
  "a string value and a token": [value("a", "string"), value("a"), none, "a "],
  "replaced and preserved white space": [
    matching("a b", "normalizedString"),
    matching("a b", "string"),
    "a\nb",
    none,
  ],
  "an integer and some of its spellings": [value("1", "integer"), matching("\\+?0?1"), "001", none],
  "an integer and all of its spellings": [value("1", "integer"), matching("\\+?0*1"), none, none],
  "a decimal and an integer": [value("1", "decimal"), value("1", "integer"), "1.", none],
  "a truth value and its spellings": [
    data("boolean"),
    choice(...["true", "false", "1", "0"].map((each) => value(each))),
    none,
    none,
  ],
  "hexadecimal data in either case": [value("0a", "hexBinary"), value("0a"), "0A", none],
  "Base64 data with spaces": [value("YQ==", "base64Binary"), value("YQ=="), "YQ= =", none],
  "an added alternative": [matching("cm|mm"), matching("cm|mm|in"), none, "in"],
  "an added alternative within": [matching("\\d+(cm|mm)"), matching("\\d+(cm|in|mm)"), none, "1in"],
  "one language in two expressions": [matching("(ab)*a"), matching("a(ba)*"), none, none],
  "two patterns on one type": [matching(["[ab]+", "[bc]+"]), matching("b+"), none, none],
  "digits of any script": [matching("\\d"), matching("[0-9]"), "٣", none],
  "words with and without marks": [
    matching("(\\p{L}|\\p{N}|\\p{P}|\\p{S})+"),
    matching("[^\\p{C}\\p{Z}]+"),
    none,
    "\u0301",
  ],
  "a word and a choice of word types": [
    matching("[^\\p{C}\\p{Z}]+"),
    choice(data("anyURI"), data("Name"), matching("(\\p{L}|\\p{N}|\\p{P}|\\p{S})+")),
    "%\u0301",
    "two words",
  ],
  "a length and a count": [upTo(100, "string"), matching("[\\s\\S]{0,100}", "string"), none, none],
  "great lengths": [upTo(5000), upTo(10_000), none, "word".padEnd(5001, "d")],
  "great lengths with a pattern": [
    upTo(5000, "token", { pattern: "[a-c]+" }),
    matching("[a-c]{1,10000}"),
    none,
    "a".repeat(5001),
  ],
  "a length in items": [upTo(2, "NMTOKENS"), list(data("NMTOKEN"), optional(data("NMTOKEN"))), none, none],
  "a length in bytes": [data("hexBinary", { length: 2 }), matching("[0-9a-fA-F]{4}"), none, none],
  "digits and a range": [data("integer", { totalDigits: 2 }), range("integer", -99, 99), none, none],
  "fraction digits": [data("decimal", { fractionDigits: 0 }), data("integer"), "0.", none],
  "a sized integer": [data("unsignedByte"), range("integer", 0, 255), none, none],
  "an exclusive bound": [data("integer", { minExclusive: 0 }), data("positiveInteger"), none, none],
  "two ranges of integers": [range("int", 1, 9), choice(range("int", 1, 4), range("int", 5, 9)), none, none],
  "two ranges of decimals": [
    range("decimal", 1, 9),
    choice(range("decimal", 1, 4), range("decimal", 5, 9)),
    "4.5",
    none,
  ],
  "two ranges of doubles": [
    range("double", 0, 1),
    choice(range("double", 0, 0.5), range("double", 0.5, 1)),
    none,
    none,
  ],
  "integers and doubles": [range("integer", 1, 5), data("double", { minExclusive: 0 }), none, "2.5"],
  "not a number": [
    data("double"),
    choice(data("double", { minInclusive: 0 }), data("double", { maxInclusive: 0 })),
    "NaN",
    none,
  ],
  "ranges of dates": [
    range("date", "1900-01-01", "1950-01-01"),
    range("date", "1800-01-01", "1950-01-01"),
    none,
    "1871-03-04",
  ],
  "two ranges of dates that overlap": [
    range("date", "1900-01-01", "1950-01-01"),
    choice(range("date", "1900-01-01", "1930-01-01"), range("date", "1920-01-01", "1950-01-01")),
    none,
    none,
  ],
  "two ranges of dates that only touch": [
    range("date", "1900-01-01", "1950-01-01"),
    choice(range("date", "1900-01-01", "1920-01-01"), range("date", "1920-01-01", "1950-01-01")),
    "1920-01-01Z",
    none,
  ],
  "a double and its spellings without an exponent": [value("1", "double"), matching("[^eE]+"), "1e0", "word"],
  "ranges of durations": [
    data("duration", { maxInclusive: "P1D" }),
    data("duration", { maxInclusive: "P1M" }),
    none,
    "P3D",
  ],
  "a moment and its characters": [data("dateTime"), matching("[0-9.TZ:+\\-]+"), none, "1"],
  "a name beside a long list": [
    data("NCName"),
    choice(data("Name"), ...Array.from({ length: 2000 }, (_, index) => value(`v${index}`))),
    none,
    "a:b",
  ],
  "a looser count within a hostile expression": [
    matching("(a|b)*a(a|b){40}c?"),
    matching("(a|b)*a(a|b){40}c*"),
    none,
    `a${"b".repeat(40)}cc`,
  ],
  "a year and an integer": [data("gYear", { pattern: "[^Z:]+" }), data("integer"), none, "12"],
  "an exception": [
    data("NCName", {}, value("a")),
    data("NCName", {}, choice(value("a"), value("b"))),
    "b",
    none,
  ],
  "an exception that is given back": [
    data("NCName"),
    choice(data("NCName", {}, value("a")), value("a")),
    none,
    none,
  ],
  "a list and a list type": [list(many(data("NCName"))), data("IDREFS"), none, none],
  "a list and a pattern": [list(many(choice(value("a"), value("b")))), matching("[ab]( [ab])*"), none, none],
  "a list of dates": [
    list(many(data("date", { minInclusive: "1900-01-01" }))),
    list(many(data("date"))),
    none,
    "1871-03-04",
  ],
  "nothing and an empty string": ["<empty/>", value("", "string"), " ", none],
  "a name and a URI": [data("NCName"), data("anyURI"), none, "#p1"],
  "a URI and any text": [data("anyURI"), "<text/>", none, ":"],
  "a name with a prefix": [data("QName"), data("NCName"), "xml:a", none],
  "a prefix that may be declared": [data("QName"), matching("(xml:)?[^:]+"), unknown, "1"],
  "an alternative to a hostile expression": [matching(hostile), matching(`${hostile}|c`), none, "c"],
  "two hostile expressions": [matching(hostile), matching("[ab]*a[ab]{40}"), unknown, unknown],
};

test.each(Object.entries(pairs))("%s", (_, [first, second, onlyFirst, onlySecond]) => {
  expect([lost(first, second), lost(second, first)]).toEqual([onlyFirst, onlySecond]);
});

test.each([
  ["alone", (values) => values],
  ["in a list", (values) => list(many(values))],
])("each listed value that is lost %s has a case with its leaf", (_, wrap) => {
  const values = (...texts) => wrap(choice(...texts.map((text) => value(text))));
  const cases = lostCases(values("a", "b", "c"), values("b", "d"));
  expect(cases.map(({ text, leaf }) => [text, leaf.source.value])).toEqual([
    ["a", "a"],
    ["c", "c"],
  ]);
});

test("two equal patterns each get cases with their own leaves", () => {
  const from = termsOf([value("a"), value("a")]);
  const to = termsOf([value("b")]);
  const comparison = new ValueComparison(from.automaton, to.automaton);
  for (const term of from.terms) expect(comparison.casesOf(term, to.terms)[0].leaf).toBe(term);
});

test("a datatype for which no sample is guessed gets one from its automaton", () => {
  const pattern = matching(["[a-z]{3}", ".q.", "..z"]);
  const from = termsOf([pattern]);
  const to = termsOf([pattern]);
  expect(new ValueComparison(from.automaton, to.automaton).casesOf(from.terms[0], to.terms)).toMatchObject([
    { text: "aqz", accepted: [true], isSure: true },
  ]);
});
