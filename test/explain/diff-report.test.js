import { expect, test } from "vitest";
import { diff } from "../../src/index.js";
import { changesReport } from "../../src/output/reports/changes.js";
import { changeSpec } from "../support/changes.js";
import { changesBetween, ofOdds, summary } from "../support/compare.js";
import { inMemory, odd } from "../support/odd.js";

const attDef = (ident, inner = "", more = "") =>
  `<attList>\n<attDef ident="${ident}" mode="change"${more}>${inner}</attDef></attList>`;
const closed = (...values) =>
  `<valList type="closed" mode="add">${values.map((value) => `\n<valItem ident="${value}"/>`).join("")}</valList>`;
const typed = (inner) => changeSpec("att.typed", inner, "class", ' type="atts"');
const places = ({ causes }) => causes.map(({ side, line }) => `${side}:${line}`);

// In each row the declarations start on line 3, and the line that differs stands alone.
test.each([
  [
    "an element closes a list of its class",
    "",
    changeSpec("name", attDef("type", closed("a"))),
    /^Values of name\/@type changed/,
    "new:4",
  ],
  [
    "the class closes it",
    "",
    typed(attDef("type", closed("a"))),
    /^Values of att\.typed\/@type changed, on name/,
    "new:4",
  ],
  [
    "a value is added",
    typed(attDef("type", closed("a", "c"))),
    typed(attDef("type", closed("a", "b", "c"))),
    /now also "b"/,
    "new:6",
  ],
  [
    "a value is taken out",
    typed(attDef("type", closed("a", "b", "c"))),
    typed(attDef("type", closed("a", "c"))),
    /no longer "b"/,
    "old:6",
  ],
  [
    "a datatype changes",
    "",
    changeSpec("data.word", '<content>\n<dataRef name="NCName"/></content>', "data"),
    /^Values of data\.word changed, in att\.global\/@rend, att\.typed\/@type/,
    "new:4",
  ],
  [
    "an element leaves a class",
    "",
    changeSpec("name", '<classes mode="change">\n<memberOf key="att.typed" mode="delete"/></classes>'),
    /^name loses att\.typed \(@type\)/,
    "new:4",
  ],
  [
    "an element joins a class",
    "",
    changeSpec("hi", '<classes mode="change">\n<memberOf key="att.typed"/></classes>'),
    /^hi gains att\.typed \(@type\)/,
    "new:4",
  ],
  [
    "a deletion is taken out",
    '\n<elementSpec ident="hi" mode="delete"/>',
    "",
    /^The element hi is new/,
    "old:4",
  ],
  [
    "an attribute becomes required",
    "",
    changeSpec("hi", attDef("rend", "", ' usage="req"')),
    /^@rend is now required on hi/,
    "new:4",
  ],
  [
    "an element is renamed",
    "",
    changeSpec("hi", "\n<altIdent>mark</altIdent>"),
    /^The element hi is renamed mark\.$/,
    "new:4",
  ],
  [
    "an attribute is renamed",
    "",
    changeSpec("date", attDef("when", "\n<altIdent>on</altIdent>")),
    /^The attribute @when is renamed @on, on date\.$/,
    "new:5",
  ],
  [
    "a macro changes",
    changeSpec(
      "macro.phrases",
      '<content>\n<classRef key="model.phrase" minOccurs="0" maxOccurs="2"/></content>',
      "macro",
    ),
    changeSpec("macro.phrases", '<content>\n<classRef key="model.phrase" minOccurs="0"/></content>', "macro"),
    /^The order or number of children in macro\.phrases changed, for hi, name, note, p\.$/,
    "new:4",
  ],
])(
  "when %s, that is one change, whose cause is the line that differs",
  async (_, before, after, message, place) => {
    const { changes } = await ofOdds(`\n${before}`, `\n${after}`);
    expect(changes).toMatchObject([{ message: expect.stringMatching(message) }]);
    expect(places(changes[0])[0]).toBe(place);
  },
);

test("a name that is taken out of a long @include is found on its own line", async () => {
  const selecting = (names) =>
    odd(`<moduleRef key="base"/><moduleRef key="prose" include="p\n${names.join("\n")}"/>`);
  const { changes } = await diff(selecting(["hi", "note", "date"]), selecting(["hi", "date"]), inMemory());
  expect(changes.map(places)).toEqual([["old:4"]]);
});

test("a change has the old and the new content model or values", async () => {
  const schema = (model, value) =>
    `start = element r { attribute k { ${value} }, ${model} } a = element a { empty } b = element b { empty }`;
  const { changes } = await changesBetween(
    schema("a?, b+", "xsd:integer"),
    schema("a, b+", 'xsd:integer { minInclusive = "1" }'),
  );
  expect(changes).toMatchObject([
    { before: "integer", after: 'integer { minInclusive = "1" }' },
    { before: "a?, b+", after: "a, b+" },
  ]);
});

test.each([
  [
    "(attribute k { text }, attribute m { text })?",
    "(attribute k { text }, attribute m { text }?)?",
    "combinations of attributes",
  ],
  ["x, y", "x, y?", "order or number of children"],
])("an edit of a shared pattern from %s to %s is one change", async (before, after, what) => {
  const schema = (
    shared,
  ) => `start = element r { a | b } shared = ${shared} x = element x { empty } y = element y { empty }
    a = element a { shared, element c { empty }? } b = element b { element d { empty }, shared }`;
  expect(summary(await changesBetween(schema(before), schema(after)))).toEqual([
    `widening: The ${what} in shared changed, for a, b.`,
  ]);
});

test("elements that move to another namespace are one change", async () => {
  const schema = (ns) => `default namespace = "${ns}" element r { element a { empty }, element b { text } }`;
  expect(summary(await changesBetween(schema("urn:one"), schema("urn:two")))).toEqual([
    "both: The elements a, b, r move from the namespace urn:one to the namespace urn:two.",
  ]);
});

test("two elements that are described differently are not taken for one that is renamed", async () => {
  const schema = (name) => `element r { (\n## The ${name}.\nelement ${name} { text })* }`;
  expect(summary(await changesBetween(schema("sic"), schema("orig")))).toEqual([
    "narrowing: The element sic is gone.",
    "widening: The element orig is new.",
  ]);
});

test("a place that loses one of two declarations of a name has one change", async () => {
  const schema = (inner) => `start = element r { element x { ${inner} }, element y { long, short } }
    long = element a { attribute k { text }?, element b { empty }*, text } short = element a { empty }`;
  expect(summary(await changesBetween(schema("long"), schema("short")))).toEqual([
    "narrowing: The declaration long no longer applies in x, which changes a there.",
  ]);
});

test("the report shortens long models to where they differ, and lists every text", async () => {
  const names = Array.from({ length: 60 }, (_, index) => `child${index}`);
  const schema = (sign) =>
    `element r { ${names.map((name) => `element ${name} { empty }${name === "child30" ? sign : "?"}`)} }`;
  const texts = Array.from({ length: 8 }, (_, index) => `${"\n".repeat(index)}<r/>`);
  const report = changesReport(
    await changesBetween(schema("?"), schema(""), { texts }),
    "text",
    () => "file",
  );
  expect(report).toContain("old: … child27?, child28?, child29?, child30?, child31?, child32?, child33?, …");
  expect(report).toContain("new: … child27?, child28?, child29?, child30, child31?, child32?, child33?, …");
  expect(/breaks (.*)/.exec(report)[1].split(", ")).toHaveLength(8);
});
