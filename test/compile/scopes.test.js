import { expect, test } from "vitest";
import { compileText, grammar, inTei, libxml2Accepts, modules, odd } from "../support/odd.js";

const holding = (content) =>
  `<elementSpec ident="p" mode="change"><content>${content}</content></elementSpec>`;
const empty = (name) => `<element name="${name}" ns="urn:x"><empty/></element>`;

async function verdicts(declarations, files, ...contents) {
  const { text, warnings } = await compileText(odd(modules + declarations), files);
  const documents = contents.map((content) => inTei(`<p>${content}</p>`));
  return { accepts: libxml2Accepts(text, documents), faults: warnings.map(({ fault }) => fault) };
}

test("an element may have the name of a class's expansion", async () => {
  const content =
    '<elementRef key="model.phrase_sequence"/><classRef key="model.phrase" include="hi" expand="sequence"/>';
  expect(
    await verdicts(
      `<elementSpec ident="model.phrase_sequence"/>${holding(content)}`,
      {},
      "<model.phrase_sequence/><hi/>",
      "<hi/>",
    ),
  ).toEqual({ accepts: [true, false], faults: [] });
});

test("the nested grammars of two modules do not clash", async () => {
  const module = (name) =>
    grammar(
      `<define name="${name}"><grammar><start><ref name="in"/></start><define name="in">${empty(name)}</define></grammar></define>`,
    );
  const declarations = `<moduleRef url="a.rng"/><moduleRef url="b.rng"/>${holding('<rng:ref name="a"/><rng:ref name="b"/>')}`;
  expect(
    await verdicts(
      declarations,
      { "a.rng": module("a"), "b.rng": module("b") },
      "<x:a/><x:b/>",
      "<x:a/><x:a/>",
    ),
  ).toEqual({
    accepts: [true, false],
    faults: [],
  });
});

test("<?NameList?> has an imported element whose pattern's name is taken", async () => {
  const files = { "a.rng": grammar(`<define name="hi">${empty("hi")}</define>`) };
  expect(
    await verdicts(`<moduleRef url="a.rng"/>${holding("<?NameList?>")}`, files, "<x:hi/>", "<hi/>"),
  ).toEqual({
    accepts: [true, true],
    faults: ["name-clash"],
  });
});

test("a compiled ODD has no loose end in a pattern that holds Schematron", async () => {
  const rules =
    '<sch:pattern><sch:rule context="*"><sch:assert test="1">No.</sch:assert></sch:rule></sch:pattern>';
  const content = `<rng:choice>${rules}<rng:ref name="hi"/><rng:optional><rng:ref name="signed"/></rng:optional></rng:choice>`;
  const { text } = await compileText(odd(modules + holding(content)), {}, { to: "odd" });
  expect(text.match(/<rng:(ref [^>]*|optional)/g)).toEqual(['<rng:ref name="hi"/']);
});
