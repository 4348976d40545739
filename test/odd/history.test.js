import { expect, test } from "vitest";
import { example, read } from "../support/files.js";
import {
  brief,
  compileText,
  diagnosticsOf,
  libxml2Accepts,
  modules,
  odd,
  prefixes,
  TEI,
} from "../support/odd.js";

const spec = (ident, inner, kind = "element") =>
  `<${kind}Spec ident="${ident}" mode="change">${inner}</${kind}Spec>`;
const changeOf = (ident) => `<attList><attDef ident="${ident}" mode="change"/></attList>`;
const leaving = (key) => `<classes mode="change"><memberOf key="${key}" mode="delete"/></classes>`;
const deleting = (ident) => `<attList><attDef ident="${ident}" mode="delete"/></attList>`;

test.each([
  ['<elementSpec ident="hi"/>', 'declared here: library.xml <elementSpec ident="hi" module="prose">'],
  [
    '<elementSpec ident="hi" mode="replace"/><elementSpec ident="hi"/>',
    'declared here: test.odd <elementSpec ident="hi" mode="replace"/>',
  ],
  [
    `<elementSpec ident="hi" mode="delete"/>${spec("hi", "")}`,
    'deleted here: test.odd <elementSpec ident="hi" mode="delete"/>',
  ],
  [
    `<moduleRef key="letters" except="signed"/>${spec("signed", "")}`,
    'left out here: test.odd <moduleRef key="letters" except="signed"/>',
  ],
  [
    spec("att.global", deleting("rend"), "class") + spec("p", changeOf("rend")),
    'deleted here: test.odd <attDef ident="rend" mode="delete"/>',
  ],
  [
    `<classRef key="att.global" except="rend"/>${spec("p", changeOf("rend"))}`,
    'left out here: test.odd <classRef key="att.global" except="rend"/>',
  ],
  [
    spec("p", `<classes/>${changeOf("rend")}`),
    "dropped here, where the whole list is replaced: test.odd <classes/>",
  ],
  [
    spec("p", leaving("att.global")).repeat(2),
    'deleted here: test.odd <memberOf key="att.global" mode="delete"/>',
  ],
])("the warning for %s points to what came before", async (declarations, expected) => {
  const files = { "test.odd": odd(modules + declarations), "library.xml": read(example("library.xml")) };
  const [{ related }] = await diagnosticsOf(compileText(files["test.odd"]));
  const shown = related.map(({ message, url, line, column, endColumn }) => {
    const name = url.split("/").at(-1);
    return `${message}: ${name} ${files[name].split("\n")[line - 1].slice(column - 1, endColumn - 1)}`;
  });
  expect(shown).toEqual([expected]);
});

const constraint = (ident, content) =>
  `<constraintSpec ident="${ident}" scheme="schematron"><constraint>${content}</constraint></constraintSpec>`;
const assertion = (text) => `<sch:assert test="@n">${text}</sch:assert>`;
const rule = (text) => `<sch:rule context="tei:p">${assertion(text)}</sch:rule>`;
const library = (specs) => `<TEI ${prefixes}><text><body>${specs}</body></text></TEI>`;

test("an ODD, its compiled form and a chain on either have the same rules of classes", async () => {
  const source = library(`
    <elementSpec ident="p" module="m"><classes><memberOf key="att.used"/></classes></elementSpec>
    <classSpec ident="att.unused" type="atts" module="m">${constraint("a", rule("unused"))}</classSpec>
    <classSpec ident="att.used" type="atts" module="m"><attList><attDef ident="n"/>
      <attDef ident="gone">${constraint("b", rule("orphan") + assertion("bare"))}</attDef></attList></classSpec>`);
  const own = `<classSpec ident="att.own" type="atts" module="m">${constraint("c", rule("own"))}</classSpec>`;
  const selecting = (name, more = "") => odd(`<moduleRef key="m"/>${more}`, `start="p" source="${name}"`);
  const original = selecting("source.xml", own + spec("att.used", deleting("gone"), "class"));
  const files = { "source.xml": source, "original.odd": original };
  files["compiled.odd"] = (await compileText(original, files, { to: "odd" })).text;

  for (const text of [
    original,
    files["compiled.odd"],
    selecting("original.odd"),
    selecting("compiled.odd"),
  ]) {
    const rules = (await compileText(text, files, { to: "sch" })).text;
    expect(rules.match(/(?<=>)\w+(?=<\/sch:assert>)/g)).toEqual(["orphan", "own"]);
  }
});

test.each([
  ["as it is", "", false],
  ["with a new description", spec("p", "<desc>A paragraph.</desc>"), false],
  ["when the ODD writes it", spec("p", '<content><elementRef key="note" minOccurs="0"/></content>'), true],
])("one vocabulary's reference and another's namesake: %s", async (_, declarations, isBound) => {
  const files = {
    "one.xml": library(
      '<elementSpec ident="p" module="m"><content><elementRef key="note" minOccurs="0"/></content></elementSpec>',
    ),
    "other.xml": library('<elementSpec ident="note" ns="urn:x" prefix="x_" module="m"/>'),
  };
  const selections = '<moduleRef key="m" source="one.xml"/><moduleRef key="m" source="other.xml"/>';
  const { text } = await compileText(odd(selections + declarations), files);
  expect(libxml2Accepts(text, [`<p xmlns="${TEI}"><note xmlns="urn:x"/></p>`])).toEqual([isBound]);
});

test.each([
  ["att.typed.attribute.type", []],
  [
    "att.typed.attribute.colour",
    [expect.stringContaining('"att.typed.attribute.colour", so the reference is removed')],
  ],
  ["hi_sequence", [expect.stringContaining('"hi_sequence", so the reference is removed')]],
])("a reference to %s goes quietly only if the source offers that pattern", async (name, expected) => {
  const declarations = `<classSpec ident="att.typed" mode="delete"/>${spec("p", `<content><rng:ref name="${name}"/></content>`)}`;
  expect((await diagnosticsOf(compileText(odd(modules + declarations)))).map(brief)).toEqual(expected);
});
