import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { explainToApply } from "../../src/api/explain.js";
import { planChanges } from "../../src/cli/plan-changes.js";
import { nodeHost } from "../../src/host/node/host.js";
import { explain } from "../../src/index.js";
import { example, folderWith, odd2rng, read } from "../support/files.js";
import {
  compileText,
  grammar,
  inMemory,
  inTei,
  libxml2Accepts,
  modules,
  odd,
  prefixes,
} from "../support/odd.js";

const ask = (text, question, files) =>
  explain("test.odd", question, inMemory({ "test.odd": text, ...files }));
const change = (ident, inner) => `<elementSpec ident="${ident}" mode="change">${inner}</elementSpec>`;
const attDef = (values, inner = "") => `<attList><attDef ${values}>${inner}</attDef></attList>`;
const closed = (items) => `<valList type="closed" mode="add">${items}</valList>`;

function withEdits(text, edits) {
  const offsetOf = (line, column) =>
    text.split("\n", line - 1).reduce((sum, each) => sum + each.length + 1, column - 1);
  return edits.reduceRight(
    (result, edit) =>
      result.slice(0, offsetOf(edit.line, edit.column)) +
      edit.text +
      result.slice(offsetOf(edit.endLine, edit.endColumn)),
    text,
  );
}

/** Asserts that libxml2 accepts `wanted` only after the fix, and `valid` both before and after. Returns the answer. */
async function expectRemedy(text, question, { valid, wanted, files }) {
  const answer = await ask(text, question, files);
  expect(answer.whyNoFix).toBeUndefined();

  const forms = [withEdits(text, answer.fix.edits)];
  if (answer.remedies.every(({ lines }) => lines))
    forms.push(text.replace("</schemaSpec>", (end) => answer.remedies[0].lines + end));
  const documents = [valid, wanted].map(inTei);
  const before = await compileText(text, files);
  expect(libxml2Accepts(before.text, documents)).toEqual([true, false]);
  for (const form of forms) {
    const after = await compileText(form, files);
    expect([libxml2Accepts(after.text, documents), after.warnings]).toEqual([[true, true], []]);
  }
  return answer;
}

const spec = (ident, content, more = "") =>
  `<elementSpec ident="${ident}" module="m">${more}<content>${content}</content></elementSpec>`;
const member = (key) => `<classes><memberOf key="${key}"/></classes>`;
const attributeClass = (ident, inner) =>
  `<classSpec ident="${ident}" type="atts" module="m">${inner}</classSpec>`;
const rule = (context) =>
  `<constraintSpec ident="c" scheme="schematron"><constraint><sch:rule context="${context}"><sch:assert test="@n">Needs n.</sch:assert></sch:rule></constraint></constraintSpec>`;
const files = {
  "ship.xml": `<TEI ${prefixes}>
    <classSpec ident="model.part" type="model" module="m"/><classSpec ident="model.crew" type="model" module="m"/>
    ${attributeClass("att.weighed", attDef('ident="unit" usage="req"', '<datatype><dataRef name="NCName"/></datatype>'))}
    ${spec("ship", '<sequence><elementRef key="keel"/><classRef key="model.part" minOccurs="0" maxOccurs="unbounded"/></sequence>')}
    ${spec("keel", "<empty/>")}
    ${spec("hold", "<textNode/>", member("model.part") + attDef('ident="size" usage="req"'))}
    ${spec("cabin", '<classRef key="model.crew"/>', member("model.part"))}
    ${spec("cook", "<empty/>", member("model.crew"))}
    ${spec("mast", '<elementRef key="yard" minOccurs="0"/>', member("model.part"))}
    ${spec("yard", '<elementRef key="sail" minOccurs="0"/>')}
    ${spec("sail", "<empty/>", rule("tei:sail"))}
    ${spec("flag", "<empty/>", member("model.part") + rule("tei:ship"))}
    ${spec("knot", '<alternate><elementRef key="knot"/><elementRef key="rope"/></alternate>', member("model.part"))}
    ${spec("rope", "<empty/>")}
    ${attributeClass("att.lit", rule("tei:ship") + attDef('ident="lit"'))}
    ${spec("lamp", "<empty/>", '<classes><memberOf key="model.part"/><memberOf key="att.lit"/></classes>')}
    ${spec("fleet", '<elementRef key="ship"/>')}
  </TEI>`,
};
const ship = (more = "") =>
  odd(`<moduleRef key="m" include="ship hold"/>${more}`, 'start="ship" source="ship.xml"');

test.each([
  ["ship/cabin", "<ship><cabin><cook/></cabin></ship>", 'include the elements "cabin" and "cook"'],
  [
    "sail",
    "<ship><mast><yard><sail/></yard></mast></ship>",
    'include the elements "mast", "yard" and "sail"',
  ],
  [
    "keel",
    "<ship><keel/></ship>",
    'include the element "keel" and make "keel" optional in "ship" (so that "ship" without it stays valid)',
  ],
  ["knot", "<ship><knot><rope/></knot></ship>", 'include the elements "knot" and "rope"'],
  ["lamp", "<ship><lamp/></ship>", 'take "lamp" out of the class "att.lit"'],
  ["fleet", "<fleet><ship/></fleet>", 'let "fleet" be the root'],
  [
    "mast/@new",
    '<ship><mast new="1"/></ship>',
    'include the element "mast" and give "mast" the attribute "new"',
  ],
  ["ship/@unit", '<ship unit="t"/>', 'give "ship" the attribute "unit"'],
  ["ship/@unit=1t", '<ship unit="1t"/>', 'add "1t" to the values'],
  ["<ship>/@x:own", '<ship x:own="1"/>', 'give "ship" the attribute "x:own"'],
  [
    "<hold>/<ship>",
    '<ship><hold size="1">a<ship/></hold></ship>',
    'add "ship" to the content model of "hold"',
  ],
])("%s gets all that it needs, and breaks nothing", async (question, wanted, message) => {
  const { fix } = await expectRemedy(ship(), question, {
    valid: '<ship><hold size="1"/></ship>',
    wanted,
    files,
  });
  expect(fix.message).toContain(message);
});

test("a required attribute that the ODD deletes comes back as an optional one", async () => {
  await expectRemedy(ship(change("hold", attDef('ident="size" mode="delete"'))), "hold/@size", {
    valid: "<ship><hold/></ship>",
    wanted: '<ship><hold size="1"/></ship>',
    files,
  });
});

test.each([
  ["flag", "a Schematron rule would come with it"],
  ["anchor", "a new element needs an elementSpec"],
  ["ship/@no:such", 'the prefix of "no:such" is not declared'],
])("%s has no remedy, and the answer says why", async (question, reason) => {
  const { remedies, fix, whyNoFix } = await ask(ship(), question, files);
  expect([remedies, fix, whyNoFix]).toEqual([[], undefined, expect.stringContaining(reason)]);
});

test("lines can be pasted beside a spec that the fix amends", async () => {
  const text = odd(
    modules + change("p", attDef('ident="rend" mode="change"', closed('<valItem ident="one"/>'))),
  );
  const { fix, remedies } = await expectRemedy(text, "p/@rend=one two", {
    valid: '<p rend="one"/>',
    wanted: '<p rend="one two"/>',
  });
  expect([fix.edits.map((edit) => edit.text), remedies[0].lines]).toEqual([
    ['<valItem ident="two"/>'],
    expect.stringMatching(/^<elementSpec ident="p" mode="change">/),
  ]);
});

test("a value beside the old data.enumerated leaves it its other values", async () => {
  const macro = `<macroSpec ident="data.enumerated" type="dt"><content><rng:data type="NMTOKEN"/></content></macroSpec>`;
  const own = change("p", attDef('ident="sort"', '<datatype><rng:ref name="data.enumerated"/></datatype>'));
  await expectRemedy(odd(modules + macro + own), "p/@sort=a&b", {
    valid: '<p sort="1st"/>',
    wanted: '<p sort="a&amp;b"/>',
  });
});

test("what a compiled source lacks comes from the release that it was made from", async () => {
  const { text } = await compileText(
    odd('<moduleRef key="base"/><moduleRef key="prose" except="hi"/>'),
    {},
    { to: "odd" },
  );
  const { remedies } = await expectRemedy(odd(modules, 'start="p" source="compiled.odd"'), "p/hi", {
    valid: "<p/>",
    wanted: "<p><hi/></p>",
    files: {
      "compiled.odd": text.replace(/<schemaSpec[^>]*>/, "$&<?TEIVERSION P5 Version 9.9.9?>"),
      "https://www.tei-c.org/Vault/P5/9.9.9/xml/tei/odd/p5subset.xml": read(example("library.xml")),
    },
  });
  expect(remedies).toEqual([{ message: "add", lines: '<elementRef key="hi" source="tei:9.9.9"/>' }]);
});

const compiledWithout = async (declarations) => {
  const { text } = await compileText(odd(modules + declarations), {}, { to: "odd" });
  return text.replace(/<schemaSpec[^>]*>/, "$&<?TEIVERSION P5 Version 9.9.9?>");
};

test("an attribute that a compiled source lacks comes back with its datatype", async () => {
  const text = odd(modules, 'start="p" source="compiled.odd"');
  const chain = {
    "compiled.odd": await compiledWithout(
      `${change("date", attDef('ident="when" mode="delete"'))}<dataSpec ident="data.date" mode="delete"/>`,
    ),
    "https://www.tei-c.org/Vault/P5/9.9.9/xml/tei/odd/p5subset.xml": read(example("library.xml")),
  };
  const { steps, fix } = await expectRemedy(text, "date/@when", {
    valid: "<p/>",
    wanted: '<p><date when="1900"/></p>',
    files: chain,
  });
  const after = await compileText(withEdits(text, fix.edits), chain);
  expect(steps[0].message).toContain("compiled.odd");
  expect(libxml2Accepts(after.text, [inTei('<p><date when="soon"/></p>')])).toEqual([false]);
});

test("a compiled ODD refers a question about a missing element to its original", async () => {
  const { steps, whyNoFix } = await ask(await compiledWithout(""), "p/signed");
  expect([steps[0].message, whyNoFix]).toEqual([
    expect.stringContaining("a compiled one"),
    expect.stringContaining("the source of the original ODD may have"),
  ]);
});

test.each([
  [
    '<sequence><elementRef key="p" minOccurs="0"/><elementRef key="date" maxOccurs="unbounded"/></sequence>',
    "<date/><hi/><hi/><date/>",
    'in the part that has "date"',
  ],
  [
    '<rng:optional><rng:ref name="p"/></rng:optional><rng:oneOrMore><rng:ref name="date"/></rng:oneOrMore>',
    "<hi/><date/><hi/>",
    'in the part that has "date"',
  ],
  [
    '<rng:oneOrMore><rng:ref name="date"/><rng:optional><rng:ref name="p"/></rng:optional></rng:oneOrMore>',
    "<hi/><date/><hi/>",
    /content model of "p"$/,
  ],
  ['<elementRef key="date"/>', "<hi/><hi/>", "only instead of the present content"],
  [
    '<sequence><elementRef key="p" minOccurs="0"/><elementRef key="date"/></sequence>',
    "<date/><hi/><hi/>",
    "only at the end",
  ],
])("a child is added to %s where it is of use", async (content, wanted, place) => {
  const { fix } = await expectRemedy(odd(modules + change("p", `<content>${content}</content>`)), "p/hi", {
    valid: "<p><date/></p>",
    wanted: `<p>${wanted}</p>`,
  });
  expect(fix.message).toMatch(place);
});

test.each([
  ["mast", ['"mast" still lacks "yard": ask for each child that you need, as in mast/yard.']],
  ["cabin", ['"cook" comes too, so that a valid document can have "cabin".']],
  ["keel", []],
])("the remedy for %s says what comes with it, and what does not", async (question, notes) => {
  expect((await ask(ship(), question, files)).fix.notes).toEqual(notes);
});

test.each([
  ["hi/p", ["No p in p."]],
  ["note/p", []],
  ["p/hi", []],
  ["p/@rend", ["No rend."]],
  ["p/@xml:lang", []],
])("%s names only the rules that are about it", async (question, messages) => {
  const checks = `<sch:report test="ancestor::tei:p and not(parent::tei:note)">No p in p.</sch:report><sch:assert test="not(@rend)">No rend.</sch:assert>`;
  const rules = `<constraintSpec ident="c" scheme="schematron"><constraint><sch:rule context="tei:p">${checks}</sch:rule></constraint></constraintSpec>`;
  const { objections } = await ask(odd(`${modules}\n${change("p", rules)}`), question);
  expect(objections).toMatchObject(messages.map((message) => ({ message, line: 3 })));
});

test("a wildcard that conflicts with an ID gets an exception, unless that could break a text", async () => {
  const id = attDef('ident="id"', '<datatype><dataRef name="ID"/></datatype>');
  const source = {
    "ids.xml": `<TEI ${prefixes}>
      ${spec("box", '<alternate minOccurs="0"><elementRef key="any"/><elementRef key="tag"/></alternate>')}
      ${spec("any", '<anyElement minOccurs="0"/>')}
      <elementSpec ident="tag" ns="urn:x" module="m"><content><empty/></content>${id}</elementSpec></TEI>`,
  };
  const having = (name) => odd(`<moduleRef key="m" include="box ${name}"/>`, 'start="box" source="ids.xml"');
  const { fix } = await expectRemedy(having("tag"), "any", {
    valid: "<box/>",
    wanted: "<box><any/></box>",
    files: source,
  });
  expect(fix.message).toContain('add "urn:x" to @defaultExceptions');
  expect((await ask(having("any"), "x:tag", source)).whyNoFix).toMatch(
    /IDs of urn:x.* could break a valid text/,
  );
});

test("an ID that is no name has no remedy", async () => {
  expect((await ask(odd(modules), "p/@xml:id=1st")).whyNoFix).toContain("must be an XML name");
});

test("a remedy says what else it allows", async () => {
  const text = odd(
    modules + change("p", '<classes mode="change"><memberOf key="att.global" mode="delete"/></classes>'),
  );
  expect((await ask(text, "p/@rend")).fix.alsoAllows).toEqual(['"@xml:id", "@xml:lang" on "p"']);
});

test.each([
  ["hi", "bold"],
  ["p/hi", "bold"],
  ["p/@rend", "look"],
  ["p/@look=iron", "steel"],
])("%s is answered with the new name", async (question, name) => {
  const list = closed('<valItem ident="iron"><altIdent>steel</altIdent></valItem>');
  const renaming =
    change("hi", "<altIdent>bold</altIdent>") +
    change("p", attDef('ident="rend" mode="change"', `<altIdent>look</altIdent>${list}`));
  const { steps, remedies, whyNoFix } = await ask(odd(modules + renaming), question);
  expect([steps.at(-1).message, remedies, whyNoFix]).toEqual([
    expect.stringContaining(`is renamed "${name}"`),
    [],
    expect.stringContaining(`write "${name}" instead`),
  ]);
});

test("a remedy for renamed things uses their idents", async () => {
  const renaming = change(
    "p",
    `<altIdent>para</altIdent>${attDef('ident="rend" mode="change"', `<altIdent>look</altIdent>${closed('<valItem ident="a"/>')}`)}`,
  );
  await expectRemedy(odd(modules + renaming), "para/@look=b", {
    valid: '<para look="a"/>',
    wanted: '<para look="b"/>',
  });
});

test.each([
  ['<moduleRef key="base"/><moduleRef key="prose" except="hi"/>', "p/hi", "<p><hi/></p>"],
  [`${modules}<elementSpec ident="hi" mode="delete"/>`, "hi", "<p><hi/></p>"],
  [modules + change("p", attDef('ident="rend" mode="delete"')), "p/@rend", '<p rend="a"/>'],
  [
    modules + change("date", attDef('ident="when" mode="delete"')),
    "date/@when",
    '<p><date when="1900"/></p>',
  ],
  [`${modules}<classRef key="att.global" except="rend"/>`, "p/@rend", '<p rend="a"/>'],
  [modules + change("hi", '<classes mode="replace"/>'), "p/hi", "<p><hi/></p>"],
])("what %s leaves out of a chain is named, and comes back", async (declarations, question, wanted) => {
  const chained = (source) => odd(modules, `start="p" source="${source}"`);
  const chain = { "first.odd": odd(declarations), "second.odd": chained("first.odd") };
  const { steps, fix } = await expectRemedy(chained("second.odd"), question, {
    valid: "<p/>",
    wanted,
    files: chain,
  });
  expect(steps[0]).toMatchObject({
    message: expect.stringContaining("in first.odd, which this ODD builds on"),
    url: expect.stringMatching(/first\.odd$/),
  });
  expect(fix.edits.every(({ url }) => url.endsWith("test.odd"))).toBe(true);
});

test.each([
  ["p/x:dot", "<p><x:dot/></p>"],
  ["{urn:x}shape/@fill", '<p><x:shape fill="red"/></p>'],
  ["shape/@kind=oval", '<p><x:shape kind="oval"/></p>'],
  ["dot/@size=huge", '<p><x:shape><x:dot size="huge"/></x:shape></p>'],
  ["shape/hi", "<p><x:shape><hi/></x:shape></p>"],
])("%s is remedied for an element of a url module", async (question, wanted) => {
  const module = grammar(
    `<define name="shape"><element name="shape"><ref name="attributes"/><zeroOrMore><ref name="parts"/></zeroOrMore></element></define>
    <define name="attributes"><optional><attribute name="kind"><ref name="kinds"/></attribute></optional></define>
    <define name="kinds"><value>round</value></define>
    <define name="parts"><ref name="dot"/></define>
    <define name="dot"><element name="dot"><ref name="size"/></element></define>
    <define name="size"><optional><attribute name="size"><value>small</value></attribute></optional></define>`,
    'ns="urn:x"',
  );
  const content = '<content><elementRef key="s_shape" minOccurs="0"/></content>';
  await expectRemedy(
    odd(`${modules}<moduleRef url="shapes.rng" prefix="s_"/>${change("p", content)}`),
    question,
    {
      valid: '<p><x:shape kind="round"><x:dot/></x:shape></p>',
      wanted,
      files: { "shapes.rng": module },
    },
  );
});

const without = odd('<moduleRef key="base"/>\r\n<moduleRef key="prose" except="hi"/>');
const project = (text = without) =>
  folderWith({ "test.odd": text, "library.xml": read(example("library.xml")) });

test("--apply writes the fix, and then has nothing more to do", async () => {
  const cwd = project();
  const apply = () => odd2rng(["explain", "test.odd", "p/hi", "--apply"], { cwd });
  expect(await apply()).toMatchObject({ status: 0, stdout: expect.stringContaining("Changed test.odd.") });
  expect(await apply()).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Yes/) });
  expect(read(cwd, "test.odd")).toBe(without.replace(' except="hi"', ""));
});

test.each([
  [["test.odd", "anchor"], 1, "no file is changed. [no-remedy]"],
  [["test.odd", "p/text()"], 2, "with XML names"],
  [["test.odd", "p/@1st"], 2, "with XML names"],
  [["-", "p/hi"], 2, "cannot take standard input"],
  [["https://example.invalid/test.odd", "p/hi"], 2, "cannot take a URL"],
])("--apply refuses %j", async (words, status, message) => {
  const cwd = project();
  expect(await odd2rng(["explain", ...words, "--apply"], { cwd })).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
  expect(read(cwd, "test.odd")).toBe(without);
});

test("--apply refuses a compiled ODD", async () => {
  const { text } = await compileText(without, {}, { to: "odd" });
  const cwd = project(text);
  const { status, stderr } = await odd2rng(["explain", "test.odd", "p/@mine", "--apply"], { cwd });
  expect([status, stderr, read(cwd, "test.odd")]).toEqual([
    1,
    expect.stringContaining("this is a compiled ODD"),
    text,
  ]);
});

test.each([
  ["it has changed since it was read", (path) => writeFileSync(path, `${without}<!-- new -->`)],
  ["it is read-only", (path) => chmodSync(path, 0o444)],
])("a file is not written if %s", async (reason, spoil) => {
  const path = join(project(), "test.odd");
  const { changes } = await explainToApply({ host: nodeHost }, path, "p/hi", { offline: true }, false);
  spoil(path);
  expect(() => planChanges(changes)).toThrow(reason);
});
