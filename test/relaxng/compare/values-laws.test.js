import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "xspattern";
import { CharacterSets } from "../../../src/relaxng/compare/values/characters.js";
import { ValueRecognisers } from "../../../src/relaxng/compare/values/value-recognisers.js";
import { ValueComparison } from "../../../src/relaxng/compare/values.js";
import { xsdTypes } from "../../../src/xsd-types/xsd-types.js";
import { comparisons, data, termsOf, textsOf } from "./values-support.js";

const runs = (numRuns) => ({
  seed: 28,
  numRuns,
  endOnFailure: true,
});
const recognisers = new ValueRecognisers();

function expectRightVerdicts({ automaton, terms: [term] }, texts) {
  const { start } = recognisers.ofTerm(term, automaton, { conditions: [] });
  const verdictOn = (text) => [...text].reduce((state, character) => state.next(character), start).verdict;
  const wrong = texts.filter((text) => verdictOn(text) === (automaton.accepts(term, text) ? "no" : "yes"));
  expect(wrong).toEqual([]);
}

test.each([...xsdTypes.keys()])("the automaton of %s never contradicts the validator", (type) => {
  expectRightVerdicts(termsOf([data(type)]), fc.sample(textsOf([type]), runs(1000)));
});

test("the automaton of date knows each leap year", () => {
  const years = Array.from({ length: 2500 }, (_, year) => String(year).padStart(4, "0"));
  const texts = years.flatMap((year) => ["", "-", "0", "1", "-1"].map((start) => `${start}${year}-02-29`));
  expectRightVerdicts(termsOf([data("date")]), texts);
});

test("the automaton of a pattern never contradicts the validator", () => {
  const property = fc.property(comparisons, ({ own, texts }) => {
    const grammar = termsOf([own]);
    fc.pre(grammar !== undefined);
    expectRightVerdicts(grammar, texts);
  });
  fc.assert(property, runs(150));
});

test("each sure case is true, and each text has a case that no more of the others accept", () => {
  const property = fc.property(comparisons, ({ own, others, texts }) => {
    const from = termsOf([own]);
    const to = termsOf(others);
    fc.pre(from !== undefined && to !== undefined);

    const isOwn = (text) => from.automaton.accepts(from.terms[0], text);
    const verdictsOn = (text) => to.terms.map((term) => to.automaton.accepts(term, text));
    const cases = new ValueComparison(from.automaton, to.automaton).casesOf(from.terms[0], to.terms);
    for (const { text, accepted } of cases.filter(({ isSure }) => isSure))
      expect([isOwn(text), verdictsOn(text)]).toEqual([true, accepted]);

    const hasCase = (verdicts) =>
      cases.some(({ accepted }) => accepted.every((verdict, index) => !verdict || verdicts[index]));
    expect(texts.filter((text) => isOwn(text) && !hasCase(verdictsOn(text)))).toEqual([]);
  });
  fc.assert(property, runs(150));
});

test("refa and the validator agree on the ends of each range of each category", () => {
  const sets = new CharacterSets();
  const categories = "Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Zs Zl Zp Sm Sc Sk So Cc Cf Co Cn"
    .split(" ")
    .map((name) => `\\p{${name}}`);
  const wrong = [...categories, `[^${categories.join("")}]`].filter((atom) => {
    const characters = sets
      .ofAtom(atom)
      .ranges.flatMap(({ min, max }) => [min, max].map((each) => String.fromCodePoint(each)));
    return !characters.every(compile(atom));
  });
  expect(wrong).toEqual([]);
});

test.each(["\\i", "\\C", "\\w", "[^\\p{IsGreek}-[\\d]]", "[\\t-/\\]-é-[\\s]]", "."])(
  "the set of %s is the validator's",
  (atom) => {
    const set = new CharacterSets().ofAtom(atom);
    const matches = compile(atom);
    const codePoints = [9, 10, 13, 0xd7ff, 0xe000, 0xf8ff, 0xf900, 0xfdd0, 0xfdf0, 0x10000, 0xeffff, 0xf0000];
    for (let each = 0x20; each < 0x3100; each++) codePoints.push(each);
    expect(codePoints.filter((each) => set.has(each) !== matches(String.fromCodePoint(each)))).toEqual([]);
  },
);
