import { expect, test } from "vitest";
import { compileText, modules, odd } from "../support/odd.js";

const spec = (ident, inner, kind = "element", more = "") =>
  `<${kind}Spec ident="${ident}" mode="change"${more}>${inner}</${kind}Spec>`;
const content = (model) => spec("p", `<content>${model}</content>`);
const list = (definitions, more = "") => `<attList${more}>${definitions}</attList>`;
const changed = (ident, inner) => list(`<attDef ident="${ident}" mode="change">${inner}</attDef>`);
const closed = '<valList type="closed"><valItem ident="a"/></valList>';

/** Gives p its global attributes through a class that changes them. */
const throughClass = (definition, member = "p") =>
  spec("att.typed", `<classes><memberOf key="att.global"/></classes>${list(definition)}`, "class") +
  spec(member, '<classes><memberOf key="att.typed"/></classes>');
const typed = (name, more = "") =>
  `<attDef ident="xml:lang" mode="change"${more}><datatype><dataRef name="${name}"/></datatype></attDef>`;

// The declarations, the text that the note points at, and its remedy.
test.each([
  [throughClass('<attDef ident="rend" mode="delete"/>'), "<attDef", "remove the attDef"],
  [throughClass(typed("boolean")), "<attDef", "remove the attDef"],
  [throughClass(typed("token", ' usage="req"')), "<attDef", "remove the attDef"],
  [spec("date", changed("when", closed)), "<valList", "remove the list"],
  [
    spec("p", changed("rend", closed)) + spec("p", changed("rend", '<valList mode="change"/>')),
    "<valList mode",
    'add type="open"',
  ],
  [
    spec("att.global", changed("rend", "<altIdent>style</altIdent>"), "class") +
      spec("p", changed("rend", "")),
    "<altIdent",
    "give those elements an altIdent with the old name",
  ],
  [spec("p", list('<attDef ident="a"/><attDef ident="b"/>', ' org="choice"')), "org=", "remove @org"],
  ['<classRef key="att.global" include="rend"/>', "include=", "remove @include"],
  [
    content('<valList mode="change"><valItem ident="a" mode="delete"/><valItem ident="b"/></valList>'),
    "<valItem",
    "remove the valItem",
  ],
  [
    content('<alternate><textNode/><classRef key="model.phrase" expand="sequence"/></alternate>'),
    "<classRef",
    "remove @expand",
  ],
  [content('<classRef key="model.phrase" include="hi name"/>'), "include=", 'add expand="sequence"'],
  [content('<anyElement require="urn:x"/>'), "require=", "remove @require"],
  [content('<anyElement except="urn:x"/>'), "except=", "remove @except"],
  [
    spec("hi", '<classes mode="change"><memberOf key="model.phrase" min="0"/></classes>'),
    "<memberOf",
    "give the classRef minOccurs or maxOccurs",
  ],
  [spec("hi", "", "element", ' ns="urn:x"'), "ns=", "remove this elementSpec"],
  [
    spec(
      "p",
      `<constraintSpec ident="a"><constraint><sch:assert test="doc('a.xml')">No.</sch:assert></constraint></constraintSpec>`,
    ),
    "<sch:assert",
    "write the path from the ODD",
  ],
])("%s has a note", async (declarations, pointedAt, remedy) => {
  const { notes } = await compileText(odd(`${declarations}\n${modules}`));
  expect(
    notes.map(({ code, line, column, message }) => [
      code,
      line,
      column,
      message.split("To keep the old result, ")[1],
    ]),
  ).toEqual([["stricter", 2, declarations.indexOf(pointedAt) + 1, `${remedy}.`]]);
});

test.each([
  spec("date", changed("when", closed.replace("<valList", '<valList mode="add"'))),
  spec("p", changed("rend", closed)),
  spec("att.global", list('<attDef ident="rend" mode="delete"/>'), "class"),
  spec("p", list(list('<attDef ident="a"/><attDef ident="b"/>', ' org="choice"'))),
  // No text can fail by any of these.
  throughClass('<attDef ident="rend" mode="delete"/>', "figure"),
  throughClass(typed("token")),
  spec("p", list('<attDef ident="a"/><attDef ident="b"/>', ' org="choice"')) +
    spec("p", list('<attDef ident="b" mode="delete"/>')),
  spec("figure", list('<attDef ident="a"/><attDef ident="b"/>', ' org="choice"')),
  spec("p", list('<attDef ident="a"/><attDef ident="a" usage="req"/>', ' org="choice"')),
  spec("figure", '<content><anyElement require="urn:x"/></content>'),
  spec("figure", "", "element", ' ns="urn:x"'),
  content('<classRef key="model.phrase" include="hi name" minOccurs="0" maxOccurs="unbounded"/>'),
  content('<alternate><textNode/><classRef key="model.phrase" expand="sequenceOptional"/></alternate>'),
  content('<anyElement except="http://www.tei-c.org/ns/1.0"/>'),
  spec(
    "p",
    `<constraintSpec ident="a"><constraint><sch:assert test="doc('library.xml')">No.</sch:assert></constraint></constraintSpec>`,
  ),
])("%s has none", async (declarations) => {
  expect((await compileText(odd(declarations + modules))).notes).toEqual([]);
});
