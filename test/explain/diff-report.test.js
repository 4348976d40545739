import { expect, test } from "vitest";
import { diff } from "../../src/index.js";
import { changesReport } from "../../src/output/reports/changes.js";
import { changeSpec, constraint } from "../support/changes.js";
import { changesBetween, ofOdds, summary } from "../support/compare.js";
import { inMemory, inTei, modules, odd } from "../support/odd.js";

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

test("elements that cannot exist without one that is left out go with it, and have its cause", async () => {
  const needingHi = changeSpec("note", '<content><classRef key="model.marks"/></content>');
  const marks = `<classSpec ident="model.marks" type="model"/>${changeSpec("hi", '<classes mode="change"><memberOf key="model.marks"/></classes>')}`;
  const { changes } = await ofOdds(
    marks + needingHi,
    `${marks}${needingHi}\n<elementSpec ident="hi" mode="delete"/>`,
  );
  expect(changes).toMatchObject([
    { message: "The elements hi, note are gone.", causes: [{ side: "new", line: 3 }] },
  ]);
});

test("a class that is deleted is one change, wherever it was used", async () => {
  const both = changeSpec("date", '<content><classRef key="model.phrase" minOccurs="0"/></content>');
  const keeping = changeSpec(
    "p",
    '<content><alternate minOccurs="0" maxOccurs="unbounded"><elementRef key="hi"/><elementRef key="date"/><elementRef key="name"/><elementRef key="note"/></alternate></content>',
  );
  const { changes } = await ofOdds(
    both + keeping,
    `${both}${keeping}<classSpec ident="model.phrase" type="model" mode="delete"/>`,
  );
  expect(summary({ changes })).toEqual([
    "narrowing: date, hi, name, note lose model.phrase (date, hi, name, note).",
  ]);
});

test("a required attribute that goes is one change", async () => {
  const required = changeSpec("hi", '<attList><attDef ident="kind" usage="req"/></attList>');
  expect(summary(await ofOdds(required, ""))).toEqual(["both: hi loses @kind. @kind was required."]);
});

test("if only one ODD refers to a specGrp that both have, the cause is the reference", async () => {
  const group = '<specGrp xml:id="cuts"><elementSpec ident="hi" mode="delete"/></specGrp>';
  const [before, after] = ["", '\n<specGrpRef target="#cuts"/>'].map((more) =>
    odd(modules + more, 'start="p"', group),
  );
  expect((await diff(before, after, inMemory())).changes.map(places)).toEqual([["new:3"]]);
});

test("a long run of one child is written with its count", async () => {
  const holding = (most) =>
    changeSpec("note", `<content><elementRef key="hi" maxOccurs="${most}"/></content>`);
  expect((await ofOdds(holding(9), holding(8))).changes).toMatchObject([
    { before: "hi, hi{0,8}", after: "hi, hi{0,7}" },
  ]);
});

test("a model that is only one long run keeps its count", async () => {
  const schema = (count) => `start = element r { ${Array(count).fill("a?")} } a = element a { empty }`;
  expect((await changesBetween(schema(5), schema(4))).changes).toMatchObject([
    { before: "a{0,5}", after: "a{0,4}" },
  ]);
});

const ruleOfHi = (test, role = "error") =>
  changeSpec(
    "hi",
    constraint(
      `<sch:rule context="tei:hi"><sch:assert role="${role}" test="${test}">No.</sch:assert></sch:rule>`,
    ),
  );

test("white space within a string of a test is shown", async () => {
  const { changes } = await ofOdds(ruleOfHi(". = 'a b'"), ruleOfHi(". = 'a  b'"));
  expect(changes).toMatchObject([
    { before: expect.stringContaining("'a b'"), after: expect.stringContaining("'a  b'") },
  ]);
});

test("a text that only gains a warning is not said to break", async () => {
  const changes = await ofOdds("", ruleOfHi("@rend", "warning"), { texts: [inTei("<p><hi/></p>")] });
  expect(changesReport(changes, "text", () => "file")).toMatch(
    /\n +warns in file:1\n\nTexts that break: 0 of 1\.\n$/,
  );
});

test("a change to an element of a module that is taken out is not the cause of its going", async () => {
  const inSigned = changeSpec("signed", '<content><elementRef key="hi"/></content>');
  const [before, after] = ['\n<moduleRef key="letters"/>', "\n"].map((more) =>
    odd(`${modules}${more}\n${inSigned}`, 'start="p text"'),
  );
  expect((await diff(before, after, inMemory())).changes.map(places)).toEqual([["old:3"]]);
});
