import fc from "fast-check";
import { expect, test } from "vitest";
import { compileRegex } from "../../src/xsd-types/regex.js";

const counts = fc.tuple(fc.nat(3), fc.nat(10)).map(([min, more]) => [min, min + more || 1]);

test.each([
  ["\\S+", ["a", "𐌀#"], ["", "a b"]],
  ["[a-z-[aeiou]]{2,3}", ["bc", "bcd"], ["b", "bcdf", "ba"]],
  ["\\p{Lu}?", ["", "É"], ["e", "AB"]],
])("%s, which is one class with a count, matches by characters", (expression, good, bad) =>
  expect([...good, ...bad].filter(compileRegex(expression))).toEqual(good),
);

test("a regular expression with counts matches what JavaScript's does", () => {
  const quantifier = fc.oneof(
    fc.constantFrom("", "?", "*", "+", "{9}", "{2,}"),
    counts.map((each) => `{${each}}`),
  );
  const sequenceOf = (atom) =>
    fc
      .array(fc.tuple(atom, quantifier), { minLength: 1, maxLength: 2 })
      .map((pieces) => pieces.flat().join(""));
  const flat = sequenceOf(fc.constantFrom("a", "b", ".", "[^a]"));
  const nested = sequenceOf(
    fc.array(flat, { minLength: 1, maxLength: 2 }).map((branches) => `(${branches.join("|")})`),
  );
  const text = fc.string({ unit: fc.constantFrom("a", "b", "𝔘"), maxLength: 7 });
  fc.assert(
    fc.property(
      nested,
      text,
      (expression, each) => compileRegex(expression)(each) === new RegExp(`^${expression}$`, "u").test(each),
    ),
    { seed: 1, numRuns: 500 },
  );
});

test.each([
  [".{0,1000}", 1000],
  ["(a{1,300}){1,300}", 90_000],
  ["[a-z-[b]]{20}(\\p{Ll}?){900}", 920],
])("%s takes %i letters, and no more", (expression, most) => {
  const matches = compileRegex(expression);
  expect([matches("a".repeat(most)), matches("a".repeat(most + 1))]).toEqual([true, false]);
});

test.each([
  ["a{300,20}", "wrong order"],
  ["a{1,300}[", "from character 10"],
])("%s is malformed", (expression, reason) => {
  expect(compileRegex(expression)).toContain(reason);
});

test("a long run of optional atoms is matched", () => {
  const matches = compileRegex("a?".repeat(600));
  expect([0, 300, 600, 601].map((count) => matches("a".repeat(count)))).toEqual([true, true, true, false]);
});
