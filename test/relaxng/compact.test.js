import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, diff, inline, Odd2rngError, validate } from "../../src/index.js";
import { example } from "../support/files.js";
import { declarations, grammarOf, judgeOf } from "../support/grammars.js";
import { brief, diagnosticsOf, grammar, inMemory, libxml2Accepts, modules, odd } from "../support/odd.js";

const read = (text, files, options) =>
  inline("main.rnc", { ...inMemory({ "main.rnc": text, ...files }), ...options });
const escaped = (text) => text.replace(/[&<>"\r\n\t]/g, (character) => `&#${character.charCodeAt(0)};`);

test("what the writer writes, the reader reads as the same schema", async () => {
  const awkward = fc.string({ unit: fc.constantFrom(..."a \"'\\x{}#~\n\r\té𐌀"), maxLength: 8 });
  const property = fc.asyncProperty(declarations, awkward, async (elements, words) => {
    const extra = `<element name="element" xmlns:n="urn:n" n:k="${escaped(words)}"><n:note>[${escaped(words)}]</n:note><value type="string">${escaped(words)}</value></element>`;
    const xml = grammarOf(elements).replace('<ref name="e0"/>', `<choice><ref name="e0"/>${extra}</choice>`);
    judgeOf(xml);
    const { text } = await inline(xml, { to: "rnc" });
    expect((await diff(xml, { text })).changes).toEqual([]);
    const again = (await read(text, {}, { to: "rnc" })).text;
    expect(again.replace(/[\s()]/g, "")).toBe(text.replace(/[\s()]/g, ""));
  });
  await fc.assert(property, { seed: 16, numRuns: 60 });
});

test("a mutated schema gives a result or a located error", async () => {
  const { text } = await compile(example("letters.odd"), { to: "rnc" });
  const edit = fc.tuple(
    fc.nat(text.length),
    fc.nat(12),
    fc.constantFrom(
      "",
      ..."{}()[]|&,*-~\"'#\\=:\0",
      "\\x{",
      ">>",
      "##",
      "start",
      "div",
      'include "',
      "element ",
    ),
  );
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
    const mutated = edits.reduce(
      (whole, [at, length, put]) => whole.slice(0, at) + put + whole.slice(at + length),
      text,
    );
    const outcome = await read(mutated).catch((error) => error);
    if (outcome instanceof Odd2rngError) expect(outcome.diagnostics[0].url).toMatch(/main\.rnc$/);
    else expect(outcome.text, outcome.stack).toContain("relaxng.org");
  });
  await fc.assert(property, { seed: 16, numRuns: 200 });
});

test.each([
  [
    "start = element a {\n  text, empty | text }",
    '2:15 error relaxng-syntax: before "|", put parentheses around the parts that "," joins.',
  ],
  [
    "start = \\x{65}lement a { bb }\nbbb = empty",
    '1:26 error undefined-pattern: the pattern "bb" is not defined. Did you mean "bbb"?',
  ],
  [
    "start = element x:a { empty }",
    '1:17 error relaxng-syntax: the prefix "x" is not declared. Add: namespace x = "…"',
  ],
  ["list = empty", '1:1 error relaxng-syntax: "list" is a keyword. As the name of a pattern, write \\list.'],
  ['start = element a { "open }', "1:21 error relaxng-syntax: this string does not end on its line."],
  ["start = element a { empty\n", '1:26 error relaxng-syntax: expected "}", not the end of the file.'],
  ['include "main.rnc"', "1:9 error cycle: include forms a cycle: main.rnc → main.rnc."],
  [`start = ${"(".repeat(100_000)}`, "1:1009 error limit: brackets nest past the limit of 1,000 levels."],
])("fault %# is located", async (text, message) => {
  expect((await diagnosticsOf(read(text))).map(brief)).toEqual([message]);
});

test("includes inherit a namespace, in either syntax, and comments are kept", async () => {
  const { text } = await read(
    '# Licence\ndefault namespace = "urn:a"\nnamespace b = "urn:b"\ninclude "part" { ## The root\nstart = element r { x, external "y.rng" inherit = b } }',
    {
      part: "start = notAllowed\n# An x\nx = element x { attribute k { text } }",
      "y.rng": grammar('<start><element name="y"><empty/></element></start>'),
    },
  );
  expect(
    libxml2Accepts(text, [
      '<r xmlns="urn:a"><x k=""/><y xmlns="urn:b"/></r>',
      '<r xmlns="urn:a"><x k=""/><y/></r>',
    ]),
  ).toEqual([true, false]);
  expect(text).toMatch(/<!-- Licence -->.*<!-- An x -->.*<a:documentation[^>]*>The root</s);
});

test("an ODD imports it, a document names it, and its Schematron runs", async () => {
  const files = inMemory({
    "mark.rnc": `namespace s = "http://purl.oclc.org/dsdl/schematron"
      mark = [ s:pattern [ s:rule [ context = "*:mark" s:assert [ test = "@k" "Give k." ] ] ] ] element mark { attribute k { text }? }
      start = mark`,
  });
  expect(
    (await compile(odd(`${modules}<moduleRef url="mark.rnc"/>`), { ...files, to: "sch" })).text,
  ).toContain("Give k.");

  const { documents } = await validate(
    [],
    ['<?xml-model href="mark.rnc" type="application/relax-ng-compact-syntax"?><mark/>'],
    { ...files, xmlModel: true },
  );
  expect(documents[0].diagnostics).toMatchObject([
    { message: "Give k.", assertion: { line: 2, url: expect.stringMatching(/mark\.rnc$/) } },
  ]);
});
