import { expect, test } from "vitest";
import { attDef, change, content } from "../support/changes.js";
import { compileText, inTei, libxml2Accepts, modules, odd, remarksOf, TEI } from "../support/odd.js";

// Whatever an author writes has its effect, or gets a message.

const item = '<valItem ident="a"/>';
const files = { "m.rng": '<grammar xmlns="http://relaxng.org/ns/structure/1.0"/>' };

// In each case, the message must be at the "☞".
test.each([
  [
    "note no-effect",
    `<elementSpec ident="hi" mode="delete">☞<attList><attDef ident="rend" mode="delete"/></attList></elementSpec>`,
  ],
  ["note no-effect", '<moduleRef key="letters" include="" ☞prefix="l_"/>'],
  ["note no-effect", '<moduleRef url="m.rng" ☞source="library.xml"/>'],
  ["note no-effect", '<elementRef key="hi" ☞maxOccurs="2"/>'],
  ["note no-effect", content('<elementRef key="hi" ☞source="library.xml"/>')],
  ["note no-effect", change("", ' ☞source="library.xml"')],
  ["note no-effect", attDef('ident="a"', '<defaultVal ☞validUntil="2999-01-01">a</defaultVal>')],
  ["note no-effect", '<classSpec ident="att.typed" mode="change">☞<altIdent>att.kind</altIdent></classSpec>'],
  [
    "note no-effect",
    '<elementSpec ident="hi" mode="replace"><classes ☞mode="change"><memberOf key="model.phrase"/></classes></elementSpec>',
  ],
  [
    "note no-effect",
    '<classSpec ident="model.a" type="model">☞<attList><attDef ident="a"/></attList></classSpec>',
  ],
  ["note no-effect", change("<attList>☞<attRef/></attList>")],
  ["note no-effect", content(`<valList ☞type="semi">${item}</valList>`)],
  ["note no-effect", '☞<constraintSpec ident="c" scheme="schematron"/>'],
  [
    "note no-effect",
    '<constraintSpec ident="c" scheme="schematron">☞<constraint>@rend</constraint></constraintSpec>',
  ],
  ["note no-effect", '☞<constraintDecl scheme="xsl"/>'],
  ["note no-effect", '<classSpec ident="att.typed" mode="change" ☞type="model"/>'],
  ["note no-effect", change('<classes mode="change">☞<memberOf key="att.typed" max="2"/></classes>')],
  [
    "note no-effect",
    change(`☞<content><elementRef key="hi"/></content><valList type="closed">${item}</valList>`),
  ],
  [
    "note no-effect",
    `<classSpec ident="model.phrase" mode="change" generate="sequence"/>${content('☞<classRef key="model.phrase"/>')}`,
  ],
  ["note no-effect", change('<remarks ☞mode="remove"/>')],
  ["note no-effect", attDef('ident="a"', `<valList ☞repeatable="true">${item}</valList>`)],
  [
    "note no-effect",
    attDef(
      'ident="a"',
      '<valList><valItem ident="a"><paramList><paramSpec ident="b" ☞mode="delete"/></paramList></valItem></valList>',
    ),
  ],
  ["note no-effect", change('<altIdent ☞mode="delete">para</altIdent>')],
  ["note no-effect", change("☞<content>hi*</content>")],
  ["note no-effect", attDef('ident="a" usage="req"', "☞<defaultVal>a</defaultVal>")],
  [
    "note no-effect",
    '<classSpec ident="model.phrase" mode="change"><classes mode="change">☞<memberOf key="att.typed"/></classes></classSpec>',
  ],
  [
    "note no-effect",
    attDef(
      'ident="rend" mode="change"',
      `<valList type="closed" mode="add">${item}☞<valItem ident="a b"/></valList>`,
    ),
  ],
  [
    "warning foreign-constraint",
    change(
      '<constraintSpec ident="c"><constraint><sch:rule context="tei:p">☞<assert test="@n"/></sch:rule></constraint></constraintSpec>',
    ),
  ],
  ["warning no-such-remarks", change('☞<remarks ident="none" mode="replace"/>')],
  ["note other-module", '<elementSpec ident="hi" mode="delete" ☞module="speech"/>'],
  ["note stray-namespace", attDef(`ident="a" ☞ns="${TEI}"`)],
  ["warning stray-namespace", attDef(`ident="rend" mode="change" ☞ns="${TEI}"`)],
  [
    "warning stray-namespace",
    `<elementSpec ident="date" mode="change"><attList><attDef ident="when" mode="replace" ☞ns="${TEI}"/></attList></elementSpec>`,
  ],
  [
    "warning other-namespace",
    `<classSpec ident="att.typed" mode="change"><attList>☞<attDef ident="type" mode="delete" ns="${TEI}"/></attList></classSpec>`,
  ],
  ["warning unprefixed-pattern", content('<rng:choice><rng:text/>☞<ref name="hi"/></rng:choice>')],
  [
    "warning unprefixed-pattern",
    attDef(
      'ident="a"',
      '<datatype><rng:data type="token">☞<param name="length">1</param></rng:data></datatype>',
    ),
  ],
  [
    "warning unprefixed-pattern",
    '<moduleRef url="m.rng"><content>☞<define name="a"><rng:empty/></define></content></moduleRef>',
  ],
  ["warning unknown-odd-element", content('<rng:choice><rng:text/>☞<elementref key="hi"/></rng:choice>')],
  [
    "warning unknown-odd-attribute",
    content('<rng:choice><rng:text/><elementRef key="hi" ☞minOcurs="0"/></rng:choice>'),
  ],
  ["warning bad-keyword", content('<sequence ☞preserveOrder="no"><elementRef key="hi"/></sequence>')],
])("%s: %s", async (expected, marked) => {
  const found = await remarksOf(compileText(odd(`${marked.replace("☞", "")}\n${modules}`), files));
  expect(found.map(({ severity, fault, line, column }) => `${severity} ${fault} ${line}:${column}`)).toEqual([
    `${expected} 2:${marked.indexOf("☞") + 1}`,
  ]);
});

test.each(['mode="change"', 'docLang="en fr"', 'validUntil="2999-01-01"'])(
  "%s on a schemaSpec gets a note",
  async (written) => {
    const { notes } = await compileText(odd(modules, `start="p" ${written}`));
    expect(notes).toMatchObject([
      { fault: "no-effect", message: expect.stringContaining(`@${written.split("=")[0]} has no effect`) },
    ]);
  },
);

test.each([
  '<elementSpec ident="hi" mode="delete" module="letters"><desc>Unused.</desc></elementSpec>',
  attDef('ident="a" ns="urn:x"'),
  content('<textNode minOccurs="0"/>'),
  content('<rng:choice><desc>An annotation.</desc><rng:text/><elementRef key="hi"/><x:ref/></rng:choice>'),
  content(`<alternate><valList type="semi">${item}</valList><dataRef name="token"/></alternate>`),
])("%s needs no message", async (declarations) => {
  expect(await remarksOf(compileText(odd(declarations + modules)))).toEqual([]);
});

test("of namesakes from two vocabularies, @module says which is deleted", async () => {
  const other = `<TEI xmlns="${TEI}"><elementSpec ident="hi" module="music" ns="urn:x"><classes><memberOf key="model.phrase"/></classes></elementSpec></TEI>`;
  const declarations = `${modules}<moduleRef key="music" source="music.xml"/><elementSpec ident="hi" module="music" mode="delete"/>`;
  const { text, notes } = await compileText(odd(declarations), { "music.xml": other });
  expect([notes, libxml2Accepts(text, ["<p><hi/></p>", "<p><x:hi/></p>"].map(inTei))]).toEqual([
    [],
    [true, false],
  ]);
});

test.each([
  [attDef('ident="rend" mode="change"', '<datatype maxOccurs="1"/>'), 'rend="a"', 'rend="a b"'],
  [
    '<classSpec ident="att.global" mode="change"><attList><attDef ident="xml:lang" mode="change"><datatype maxOccurs="2"/></attDef></attList></classSpec>',
    'xml:lang="en fr"',
    'xml:lang="en 1.5"',
  ],
  [
    `<dataSpec ident="data.word" mode="replace"><content><valList type="closed">${item}</valList></content></dataSpec>
    <dataSpec ident="data.word" mode="change"><valList mode="change"><valItem ident="a" mode="delete"/><valItem ident="b"/></valList></dataSpec>`,
    'rend="b"',
    'rend="a"',
  ],
])("%s has its effect, in the compiled ODD too", async (declarations, valid, invalid) => {
  const compiled = await compileText(odd(modules + declarations), {}, { to: "odd" });
  for (const source of [odd(modules + declarations), compiled.text]) {
    const { text } = await compileText(source);
    expect(
      libxml2Accepts(
        text,
        [valid, invalid].map((each) => inTei(`<p ${each}/>`)),
      ),
    ).toEqual([true, false]);
  }
});
