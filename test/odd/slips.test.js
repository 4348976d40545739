import { expect, test } from "vitest";
import { compileText, diagnosticsOf, grammar, inTei, libxml2Accepts, modules, odd } from "../support/odd.js";

const change = (inner, ident = "p") => `<elementSpec ident="${ident}" mode="change">${inner}</elementSpec>`;
const content = (model) => change(`<content>${model}</content>`);
const attribute = (definitions, ident) => change(`<attList>${definitions}</attList>`, ident);
const typed = (type) => attribute(`<attDef ident="a"><datatype>${type}</datatype></attDef>`);
const closed = (...values) =>
  `<valList type="closed">${values.map((each) => `<valItem ident="${each}"/>`).join("")}</valList>`;
const files = { "m.rng": grammar('<define name="sea"><element name="sea"><empty/></element></define>') };

async function outcomeOf(declarations, documents, attributes) {
  const { text, warnings } = await compileText(odd(modules + declarations, attributes), files);
  return [warnings.map(({ fault }) => fault), libxml2Accepts(text, documents.map(inTei))];
}

// The one warning, the declarations, a document that is then valid, and one that is not.
test.each([
  ["misnamed-attribute", content('<elementRef name="hi"/>'), "<p><hi/></p>", "<p/>"],
  ["misnamed-attribute", content('<classRef kye="model.phrase"/>'), "<p><hi/></p>", "<p/>"],
  ["misnamed-attribute", attribute('<attDef name="a"/>'), '<p a=""/>', '<p b=""/>'],
  [
    "misnamed-attribute",
    `<moduleRef ident="letters"/>${content('<elementRef key="signed"/>')}`,
    "<p><signed/></p>",
    "<p/>",
  ],
  ["missing-odd-attribute", content('<elementRef key=""/><elementRef key="hi"/>'), "<p><hi/></p>", "<p/>"],
  ["missing-odd-attribute", '<elementSpec ident=""/>', "<p/>", "<p><x/></p>"],
  ["missing-odd-attribute", attribute("<attDef/>"), "<p/>", '<p a=""/>'],
  [
    "missing-odd-attribute",
    attribute('<attDef ident="a"><valList type="closed"><valItem/><valItem ident="b"/></valList></attDef>'),
    '<p a="b"/>',
    '<p a=""/>',
  ],
  ["missing-odd-attribute", "<specGrpRef/>", "<p/>", "<p><x/></p>"],
  ["bad-keyword", '<elementSpec ident="hi" mode="Delete"/>', "<p/>", "<p><hi/></p>"],
  [
    "bad-keyword",
    `<classSpec ident="att.a" type="attributes"><attList><attDef ident="a"/></attList></classSpec>${change('<classes><memberOf key="att.a"/></classes>')}`,
    '<p a=""/>',
    '<p b=""/>',
  ],
  ["bad-count", content('<elementRef key="hi" maxOccurs="*"/>'), "<p><hi/><hi/></p>", "<p/>"],
  ["bad-count", content('<elementRef key="hi" minOccurs=""/>'), "<p><hi/></p>", "<p/>"],
  ["min-above-max", content('<elementRef key="hi" maxOccurs="0"/>'), "<p/>", "<p><hi/></p>"],
  ["bad-name", attribute('<attDef ident="@a"/>'), '<p a=""/>', '<p b=""/>'],
  [
    "bad-name",
    `<macroSpec ident="my macro"><content><elementRef key="hi"/></content></macroSpec>${content('<macroRef key="my macro"/>')}`,
    "<p><hi/></p>",
    "<p/>",
  ],
  [
    "include-and-except",
    content('<classRef key="model.phrase" include="hi name" except="name"/>'),
    "<p><hi/></p>",
    "<p><name/></p>",
  ],
  ["xmlns-attribute", attribute('<attDef ident="xmlns:xi"/>'), "<p/>", '<p xi=""/>'],
  ["name-for-key", typed('<dataRef name="data.date"/>'), '<p a="1871"/>', '<p a="soon"/>'],
  ["embedded-syntax", content('<rng:ref name="hi" nmae="hi"/>'), "<p><hi/></p>", "<p/>"],
  ["embedded-syntax", content("<rng:ref/>"), "<p/>", "<p><hi/></p>"],
  ["embedded-syntax", content('<rng:ref key="hi"/>'), "<p><hi/></p>", "<p/>"],
  [
    "embedded-syntax",
    content('<rng:oneOrMore>><rng:ref name="hi"/></rng:oneOrMore>'),
    "<p><hi/></p>",
    "<p/>",
  ],
  [
    "attributes-in-content",
    content('<classRef key="att.global"/><textNode/>'),
    '<p rend="a">b</p>',
    "<p><hi/></p>",
  ],
  ["attributes-in-content", content('<rng:ref name="att.global.attributes"/>'), '<p rend="a"/>', "<p>b</p>"],
  [
    "attributes-in-content",
    content('<sequence maxOccurs="unbounded"><classRef key="att.typed"/><elementRef key="hi"/></sequence>'),
    '<p type="a"><hi/><hi/></p>',
    "<p/>",
  ],
  ["prefix-contradicts-ns", attribute('<attDef ident="rng:a" ns="urn:x"/>'), '<p x:a=""/>', '<p a=""/>'],
  [
    "wrapped-pattern",
    typed('<rng:data type="token"><rng:param name="pattern">[A-Z]+\n   [0-9]+</rng:param></rng:data>'),
    '<p a="MS 12"/>',
    '<p a="MS12"/>',
  ],
  ["wrapped-pattern", typed('<dataRef name="token" restriction="a|\n b"/>'), '<p a="a"/>', '<p a="b"/>'],
  [
    "nothing-to-extend",
    '<moduleRef url="m.rng"><content><rng:define name="model.phrases" combine="choice"><rng:ref name="sea"/></rng:define></content></moduleRef>',
    "<p/>",
    "<p><sea/></p>",
  ],
])("%s: %s", async (fault, declarations, valid, invalid) => {
  expect(await outcomeOf(declarations, [valid, invalid])).toEqual([[fault], [true, false]]);
});

test("constraints without an ident each get a warning, and each runs", async () => {
  const constraint = (text) =>
    `<constraintSpec ident=""><constraint><sch:assert test="@n">${text}</sch:assert></constraint></constraintSpec>`;
  const { text, warnings } = await compileText(
    odd(modules + change(constraint("One") + constraint("Two"))),
    {},
    { to: "sch" },
  );
  expect(warnings.map(({ fault }) => fault)).toEqual(["missing-odd-attribute", "missing-odd-attribute"]);
  expect(text.match(/One|Two/g)).toEqual(["One", "Two"]);
});

test.each(['type="semi"', 'type="semi" mode="replace"', 'type="closed"'])(
  "a valList with only %s keeps the values",
  async (attributes) => {
    const declarations =
      attribute(`<attDef ident="a">${closed("1r")}</attDef>`) +
      attribute(`<attDef ident="a" mode="change"><valList ${attributes}/></attDef>`);
    expect(await outcomeOf(declarations, ['<p a="1r"/>', '<p a="other"/>'])).toEqual([
      [],
      [true, attributes.includes("semi")],
    ]);
  },
);

const [deletion, reference] = [
  '<attDef ident="rend" mode="delete"/>',
  '<attRef class="att.strict" name="rend"/>',
];

test.each([
  ["after a delete holds", deletion + reference, true],
  ["before a delete does not", reference + deletion, false],
])("an attRef %s", async (_, items, holds) => {
  const strict = `<classSpec ident="att.strict" type="atts"><attList><attDef ident="rend">${closed("bold")}</attDef></attList></classSpec>`;
  expect(await outcomeOf(strict + attribute(items), ['<p rend="bold"/>', '<p rend="faint"/>'])).toEqual([
    [],
    [holds, false],
  ]);
});

test("a forgotten module of classes and macros is one warning", async () => {
  const found = await diagnosticsOf(compileText(odd('<moduleRef key="prose"/>')));
  expect(found.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^the module "base" is not selected.*Add <moduleRef key="base"\/>/),
  ]);
});

test.each([
  ["postscript", []],
  ["Signed", ["not-in-module"]],
  ["singed", ["not-in-module"]],
  ["hi", ["not-in-module"]],
])('except="%s" is a fault only if something else was meant', async (name, faults) => {
  expect((await outcomeOf(`<moduleRef key="letters" except="${name}"/>`, []))[0]).toEqual(faults);
});

test("a deleted value is no item of a whole list in the compiled ODD", async () => {
  const edit = (list) => attribute(`<attDef ident="rend" mode="change">${list}</attDef>`);
  const declarations =
    edit(closed("kept", "gone")) +
    edit('<valList mode="change"><valItem ident="gone" mode="delete"/></valList>');
  const { text } = await compileText(odd(modules + declarations), {}, { to: "odd" });
  expect(text.match(/<valItem [^>]*>/g)).toEqual(['<valItem ident="kept"/>']);
});
