import { expect, test } from "vitest";
import { changesBetween, summary } from "../support/compare.js";

test.each([
  ['r { attribute k { "a" | "b" } }', "r { attribute k { xsd:IDREF } }", "both"],
  ["r { attribute k { xsd:NCName } }", "r { attribute k { xsd:IDREF } }", "narrowing"],
  ["r { attribute k { xsd:IDREF } }", "r { attribute k { xsd:NCName } }", "widening"],
  [
    "r { element a { attribute k { xsd:NCName } }* }",
    "r { element a { attribute k { xsd:ID } }* }",
    "narrowing",
  ],
  [
    "r { element a { attribute k { xsd:ID } }* }",
    "r { element a { attribute k { xsd:NCName } }* }",
    "widening",
  ],
  [
    "r { attribute k { xsd:ID }, attribute to { xsd:IDREF } }",
    "r { attribute k { xsd:NCName }, attribute to { xsd:IDREF } }",
    "narrowing",
  ],
])("the ID types of %s and %s are one change, which is %s", async (before, after, effect) => {
  const { changes } = await changesBetween(`element ${before}`, `element ${after}`);
  expect(changes).toMatchObject([
    { kind: "value", effect, message: expect.stringMatching(/@k is .* an ID/) },
  ]);
});

test("an ID that can occur only once, and that nothing can point to, is as good as any name", async () => {
  const [before, after] = ["NCName", "ID"].map(
    (type) => `element r { attribute k { xsd:${type} }, element a { empty }* }`,
  );
  expect(summary(await changesBetween(before, after))).toEqual([]);
});

test("a change of ID types names the texts that it breaks", async () => {
  const [before, after] = ["NCName", "ID"].map(
    (type) => `element r { element a { attribute k { xsd:${type} } }* }`,
  );
  const texts = ['<r><a k="x"/><a k="y"/></r>', '<r><a k="x"/>\n<a k="x"/></r>'];
  const { changes } = await changesBetween(before, after, { texts });
  expect(changes[0].texts).toMatchObject([{ line: 2 }]);
});

test("a wildcard is tried on several attributes at once", async () => {
  const { changes } = await changesBetween(
    'element r { attribute * { "a" | "b" }* }',
    'element r { attribute * { "a" }* | attribute * { "b" }* }',
  );
  expect(changes).toMatchObject([
    { effect: "narrowing", witnesses: [{ fragment: expect.stringMatching(/="a".*="b"/) }] },
  ]);
});

test("a wildcard under two repetitions has finitely many states", async () => {
  const [before, after] = ['"1"', "text"].map((value) => `element r { text | (attribute * { ${value} }*)* }`);
  expect(summary(await changesBetween(before, after))).toEqual([
    expect.stringMatching(/^widening: Values of r\/@\*/),
  ]);
});

test("a wildcard does not stand in for an attribute that has become required", async () => {
  const changes = await changesBetween(
    'element r { attribute * { "x" }* }',
    'element r { attribute k { "x" }, attribute * - k { "x" }* }',
  );
  expect(changes.changes).toMatchObject([{ effect: "narrowing", witnesses: [{ fragment: "<r/>" }] }]);
});

const times = (count, make, between) =>
  Array.from({ length: count }, (_, index) => make(index)).join(between);

test("of many variants that their @type tells apart, only the one that was edited has changed", async () => {
  const form = (extra) => `start = element form { (${times(30, (n) => `f${n}`, " | ")})* }
    common = ${times(60, (n) => `attribute c${n} { "on" | "off" }?`, " & ")}
    ${times(30, (n) => `f${n} = element field { attribute type { "t${n}" } & common & attribute o${n % 7} { text }? ${n === 3 ? extra : ""} }`, "\n")}`;
  expect(summary(await changesBetween(form(""), form("")))).toEqual([]);
  expect(summary(await changesBetween(form("& attribute o5 { text }?"), form("")))).toEqual([
    "narrowing: field loses @o5.",
  ]);
});

test("namesakes that are too many to tell apart are compared with their twins", async () => {
  const nest = (last) => `start = element r { n0, n1 }
    ${times(40, (n) => `n${n} = element n { ${times(30, (k) => `attribute a${(n + k) % 50} { text }?`, ", ")}, n${(n + 1) % 40}?, n${(n * 7 + 3) % 40}*, ${n === 39 ? last : "empty"} }`, "\n")}`;
  expect(summary(await changesBetween(nest("empty"), nest("empty")))).toEqual([]);
  expect(summary(await changesBetween(nest("element z { empty }?"), nest("empty")))).toEqual([
    "narrowing: The element z is gone.",
  ]);
});

test("an edit that was hidden inside a renamed element is reported too", async () => {
  const before = "start = root root = element r { element a { attribute k { text }? } }";
  const after = "start = root root = element s { element a { attribute k { text } } }";
  expect(summary(await changesBetween(before, after))).toEqual([
    "narrowing: @k is now required on a.",
    "both: The element r is renamed s.",
  ]);
});
