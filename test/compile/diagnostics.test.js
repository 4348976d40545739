import { expect, test } from "vitest";
import { content } from "../support/changes.js";
import {
  brief,
  compileText,
  diagnosticsOf,
  grammar,
  modules,
  odd,
  prefixes,
  RNG,
  TEI,
} from "../support/odd.js";

const reported = async (text, files, options) =>
  (await diagnosticsOf(compileText(text, files, options))).map(brief);
const attribute = (definition) =>
  `<elementSpec ident="p" mode="change"><attList>${definition}</attList></elementSpec>`;
const typed = (type) => attribute(`<attDef ident="a"><datatype>${type}</datatype></attDef>`);

// The declarations, the text in them that the diagnostic must point at, and the diagnostic.
test.each([
  [
    '<moduleRef key="leters"/>',
    "key=",
    'warning unknown-module: the source has no module "leters". Did you mean "letters"?',
  ],
  [
    '<moduleRef key="letters" include="text hi"/>',
    'hi"',
    'warning not-in-module: the module "letters" has no "hi". It is in the module "prose".',
  ],
  [
    '<elementRef key="salut"/>',
    "key=",
    'warning unknown-name: the source has no element "salut". Did you mean "salute"?',
  ],
  [
    content('<elementRef key="nmae"/>'),
    "<elementRef",
    'warning unknown-name: there is no element "nmae", so the reference is removed. Did you mean "name"?',
  ],
  [content('<rng:ref name="model.phrases"/>'), "<rng:ref", 'Did you mean "model.phrase"?'],
  [
    '<elementSpec ident="hi" mode="change"><classes><memberOf key="att.tpyed"/></classes></elementSpec>',
    "<memberOf",
    'warning unknown-name: there is no class "att.tpyed"',
  ],
  [
    '<specGrpRef target="#none"/>',
    "target",
    'warning unknown-name: test.odd has no specGrp with the xml:id "none"',
  ],
  [
    '<elementSpec ident="nose" mode="delete"/>',
    "<elementSpec",
    'warning nothing-to-change: there is no element "nose" to delete. Did you mean "note"?',
  ],
  [
    '<elementSpec ident="salute" mode="change"/>',
    "<elementSpec",
    'it is not selected from its module, "letters"',
  ],
  [
    attribute('<attDef ident="rnd" mode="delete"/>'),
    "<attDef",
    'warning nothing-to-change: there is no attribute of "p" named "rnd" to delete. Did you mean "rend"?',
  ],
  ['<elementSpec ident="p"/>', "<elementSpec", 'warning already-exists: the element "p" already exists'],
  [
    '<elementSpec ident="p" mode="change"><atList/></elementSpec>',
    "<atList",
    'warning unknown-markup: elementSpec cannot hold <atList>, so it is ignored. Did you mean "attList"?',
  ],
  [content('<elementRef key="hi" minOcurs="0"/>'), "minOcurs", 'Did you mean "minOccurs"?'],
  [
    '<elementSpec ident="ship" mode="amend"/>',
    "mode=",
    'error invalid-odd: mode="amend" is not one of add, change, replace, delete.',
  ],
  [
    content('<elementRef key="hi" maxOccurs="two"/>'),
    "maxOccurs",
    'error invalid-odd: maxOccurs="two" must be a whole number or "unbounded".',
  ],
  [
    content('<elementRef key="hi" minOccurs="2"/>'),
    "minOccurs",
    "error invalid-odd: minOccurs (2) is greater than maxOccurs (1).",
  ],
  ['<elementSpec ident="hi" mode="change" prefix="a&quot;"/>', "prefix", "warning invalid-odd: the prefix"],
  [
    '<elementSpec ident="hi" ns="urn:x" mode="delete"/>',
    "<elementSpec",
    'warning nothing-to-change: there is no "hi" in the namespace "urn:x" to delete.',
  ],
  [attribute('<attDef ident="rend" ns="urn:x" mode="delete"/>'), "<attDef", "warning nothing-to-change"],
  [
    attribute('<attDef ident="rend"/>'),
    "<attDef",
    'warning already-exists: the attribute "rend" already exists',
  ],
  [
    attribute(
      '<attDef ident="a"><defaultVal>z</defaultVal><valList type="closed"><valItem ident="b"/></valList></attDef>',
    ),
    "<defaultVal",
    'the default "z" is not in the closed list',
  ],
  [
    attribute('<attDef ident="x"><valList type="closed"/></attDef>'),
    "<valList",
    "this closed list has no values",
  ],
  ['<moduleSpec ident="prose" mode="delete"/>', "<moduleSpec", "warning invalid-odd"],
  [
    '<constraintSpec ident="c"><constraint><sch:report/></constraint></constraintSpec>',
    "<sch:report",
    "warning schematron: this report has no @test",
  ],
  [typed('<dataRef key="ata.date"/>'), "<dataRef", 'Did you mean "data.date"?'],
  ['<moduleRef key="base" except="att.typed"/>', "att.typed", "@except leaves out only elements"],
  ['<elementSpec ident="two words"/>', "ident", 'error invalid-odd: "two words" is not an XML name.'],
  [
    '<moduleRef key="base" url="m.rng"/>',
    "<moduleRef",
    "warning invalid-odd: moduleRef takes @key for a module of the source or @url",
  ],
  [
    '<moduleRef key="base"><content/></moduleRef>',
    "<content",
    "warning invalid-odd: content is allowed only in a moduleRef with @url",
  ],
  ['<moduleRef url="absent.rng"/>', "url", "error unreadable: cannot read"],
  [
    '<moduleRef url="m.rng"/>',
    "<moduleRef",
    'warning name-clash: m.rng uses pattern names that the schema already has, so its own are renamed: "hi" to "hi_2".',
  ],
  [
    '<moduleRef url="m.rng" prefix="m_"><content><rng:define name="p"><rng:empty/></rng:define></content></moduleRef>',
    "<rng:define",
    'error conflicting-combine: the pattern "p" is defined twice.',
  ],
  [
    '<elementSpec ident="ship"/>',
    "<elementSpec",
    'warning unreachable-element: no document can hold the element "ship".',
  ],
  [
    content('<elementRef key="p"/>'),
    "<elementSpec",
    'warning impossible-element: the element "p" can never be valid',
  ],
  [
    '<elementSpec ident="hi" mode="change" validUntil="2001-01-01"/>',
    "<elementSpec",
    'warning expired: the element "hi" is deprecated, and was valid only until 2001-01-01.',
  ],
  [
    attribute('<attDef ident="a"><altIdent>rend</altIdent></attDef>'),
    "<attDef",
    'error duplicate-attribute: in the element "p", the attribute "rend" is declared twice.',
  ],
  [
    typed('<elementRef key="hi"/>'),
    "<attDef",
    'error restriction: in the element "p", the attribute "a" cannot hold an element.',
  ],
  [
    content('<sequence><dataRef name="date"/><elementRef key="hi"/></sequence>'),
    "<dataRef",
    'error restriction: in the element "p", a datatype or value cannot be repeated, or stand beside other content.',
  ],
  [
    content('<interleave><elementRef key="hi"/><classRef key="model.phrase"/></interleave>'),
    "<interleave",
    'the element "hi" can occur in two parts of an interleave',
  ],
  [
    typed('<dataRef name="interger"/>'),
    "<dataRef",
    'error datatype: there is no datatype "interger" in XML Schema. Did you mean "integer"?',
  ],
  [
    typed('<dataRef name="token"><dataFacet name="maxLenght" value="1"/></dataRef>'),
    "<dataFacet",
    'Did you mean "maxLength"?',
  ],
  [
    typed('<dataRef name="token" restriction="[a-"/>'),
    "<dataRef",
    'error datatype: "[a-" is not an XML Schema regular expression',
  ],
  [
    content('<anyElement except="urn:x" minOccurs="0"/>'),
    "<anyElement",
    'warning id-conflict: "xml:id" is an ID on "p", but a wildcard allows that element',
  ],
])("%s", async (declarations, pointedAt, expected) => {
  const found = await reported(odd(`${declarations}\n${modules}`), {
    "m.rng": grammar('<define name="hi"><empty/></define>'),
  });
  const place = `2:${declarations.indexOf(pointedAt) + 1} `;
  expect(
    found.filter((line) => line.startsWith(place) && line.includes(expected)),
    found.join("\n"),
  ).toHaveLength(1);
});

test("every fault comes in one run", async () => {
  const found = await reported(
    odd(
      `<moduleRef key="x"/>${modules}\n${typed('<dataRef name="y"/>')}\n<elementSpec ident="hi" mode="z"/>`,
    ),
  );
  expect(found.map((line) => line.split(":")[0])).toEqual(expect.arrayContaining(["2", "3", "4"]));
});

test("a fault in a shared macro is reported once", async () => {
  const macro =
    '<macroSpec ident="macro.phrases" mode="change"><content><sequence><dataRef name="date"/><classRef key="model.phrase"/></sequence></content></macroSpec>';
  expect(await reported(odd(modules + macro))).toHaveLength(1);
});

test("a change outside the schemaSpec is pointed out", async () => {
  expect(await reported(odd(modules, 'start="p"', '<elementSpec ident="hi" mode="delete"/>'))).toEqual([
    expect.stringContaining("is in no schemaSpec or specGrp"),
  ]);
});

test("what the customization leaves out goes quietly", async () => {
  const body = `${modules}<elementSpec ident="salute" mode="delete"/><classSpec ident="att.typed" mode="delete"/>
    <elementSpec ident="name" mode="change"><attList><attDef ident="type" mode="delete"/></attList><content><elementRef key="signed"/></content></elementSpec>`;
  expect(await reported(odd(body))).toEqual([]);
});

test("a start that names nothing is a warning while another root is left", async () => {
  expect(await reported(odd(modules, 'start="p figur"'))).toEqual([
    expect.stringMatching(/^1:\d+ warning unknown-name: .* Did you mean "figure"\?/),
  ]);
  expect(await reported(odd(modules, ""))).toEqual([
    expect.stringContaining("error unknown-name: the schema has no root element."),
  ]);
});

test("strict makes a warning an error", async () => {
  await expect(
    compileText(odd(`${modules}<moduleRef key="x"/>`), {}, { strict: true }),
  ).rejects.toMatchObject({ code: "unknown-module" });
});

test.each([
  ['<TEI><schemaSpec ident="a"/></TEI>', "is in no namespace, not the TEI namespace"],
  [`<TEI xmlns="${TEI}"><text/></TEI>`, "this file has no schemaSpec"],
  ["<!DOCTYPE TEI.2><TEI.2/>", "this is a TEI P4 file"],
  ["<!doctype html><html><body>404<br></body></html>", "this is an HTML page"],
  [`<grammar xmlns="${RNG}"/>`, "this is a RELAX NG schema"],
])("%s names its cause", async (text, cause) => {
  expect(await reported(text)).toEqual([expect.stringContaining(cause)]);
});

test("without a source, the error lists the ways to supply one", async () => {
  expect(await reported(odd(modules, 'source="tei:4.11.0"'))).toEqual([
    expect.stringMatching(
      /no-source: .*Vault\/P5\/4\.11\.0.*odd2rng fetch tei:4.11.0 --from.*XML_CATALOG_FILES/,
    ),
  ]);
});

const group = (id, next) => `<specGrp xml:id="${id}"><specGrpRef target="#${next}"/></specGrp>`;
const member = (type, ident, key) =>
  `<classSpec ident="${ident}" type="${type}"><classes><memberOf key="${key}"/></classes></classSpec>`;
const macro = (ident, key) =>
  `<macroSpec ident="${ident}"><content><macroRef key="${key}"/></content></macroSpec>`;
const xi = (href) => `<include xmlns="http://www.w3.org/2001/XInclude" href="${href}"/>`;

test.each([
  ["#a → #b → #a", odd('<specGrpRef target="#a"/>', "", group("a", "b") + group("b", "a"))],
  ["a → b → a", odd(member("model", "a", "b") + member("model", "b", "a"))],
  ["a → b → a", odd(member("atts", "a", "b") + member("atts", "b", "a"))],
  ["a → b → a", odd(modules + macro("a", "b") + macro("b", "a"))],
  [
    "test.odd → base.odd → test.odd",
    odd(modules, 'source="base.odd"'),
    { "base.odd": odd(modules, 'source="test.odd"') },
  ],
  [
    "test.odd → part.xml → test.odd",
    odd(xi("part.xml")),
    { "part.xml": `<specGrp ${prefixes}>${xi("test.odd")}</specGrp>` },
  ],
  ["m.rng → m.rng", odd('<moduleRef url="m.rng"/>'), { "m.rng": grammar('<include href="m.rng"/>') }],
  [
    "m.rng → m.rng",
    odd('<moduleRef url="m.rng"/>'),
    { "m.rng": grammar('<start><externalRef href="m.rng"/></start>') },
  ],
])("the cycle %s is reported with its path", async (path, text, files) => {
  expect(await reported(text, files)).toEqual([
    expect.stringMatching(new RegExp(`^\\d+:\\d+ error cycle: .*${path}`)),
  ]);
});
