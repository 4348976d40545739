import { expect, test } from "vitest";
import { completions } from "../../src/index.js";
import { offered } from "../support/codemirror.js";
import { example } from "../support/files.js";
import { brief, diagnosticsOf, grammar, inlineText, libxml2Accepts, RNG, XSD } from "../support/odd.js";

const rng = (tag, attributes, content = "") => `<${tag} xmlns="${RNG}" ${attributes}>${content}</${tag}>`;
const leaf = (name) => `<element name="${name}"><empty/></element>`;
const define = (name, content) => `<define name="${name}">${content}</define>`;
const start = '<start><ref name="a"/></start>';

test.each([
  {
    what: "an externalRef as the root, with ns through a chain",
    main: rng("externalRef", 'href="one.rng" ns="urn:n"'),
    files: {
      "one.rng": rng("externalRef", 'href="two.rng"'),
      "two.rng": rng("element", 'name="a"', "<empty/>"),
    },
    valid: '<a xmlns="urn:n"/>',
    invalid: "<a/>",
  },
  {
    what: "an override through a nested include and a div, with white space around its name",
    main: grammar(`<include href="one.rng"><div>${define(" a ", leaf("new"))}</div></include>`),
    files: {
      "one.rng": grammar('<div><include href="two.rng"/></div>'),
      "two.rng": grammar(`${start}<div>${define("a", leaf("old"))}</div>`),
    },
    valid: "<new/>",
    invalid: "<old/>",
  },
  {
    what: "no override in an externally referenced grammar",
    main: grammar(`<include href="one.rng">${define("a", leaf("new"))}</include>`),
    files: {
      "one.rng": grammar(`<start><externalRef href="two.rng"/></start>${define("a", "<empty/>")}`),
      "two.rng": grammar(start + define("a", leaf("old"))),
    },
    valid: "<old/>",
    invalid: "<new/>",
  },
  {
    what: "a datatypeLibrary under a div",
    main: grammar('<include href="one.rng"/>'),
    files: {
      "one.rng": grammar(
        '<start><element name="a"><data type="integer"/></element></start>',
        `datatypeLibrary="${XSD}"`,
      ),
    },
    valid: "<a>1</a>",
    invalid: "<a>x</a>",
  },
  {
    what: "the bindings that a QName relies on",
    main: grammar('<include href="one.rng"/>', 'xmlns:p="urn:host"'),
    files: { "one.rng": grammar(`<start>${leaf("p:a")}</start>`, 'xmlns:p="urn:guest"') },
    valid: '<a xmlns="urn:guest"/>',
    invalid: '<a xmlns="urn:host"/>',
  },
])("$what", async ({ main, files, valid, invalid }) => {
  const { text } = await inlineText(main, files);
  expect(text).not.toMatch(/<include|<externalRef/);
  expect(libxml2Accepts(text, [valid, invalid])).toEqual([true, false]);
});

test("comments and annotations survive, and a reference inside one is left alone", async () => {
  const guest = `<!-- licence --><r:element xmlns:r="${RNG}" name="a"><!-- inner --><note><r:externalRef href="absent.rng"/></note><r:empty/></r:element>`;
  const { text } = await inlineText(
    grammar('<start><externalRef href="one.rng" xmlns:n="urn:n" n:why="kept"/></start>'),
    { "one.rng": guest },
  );
  for (const part of [
    "<!-- licence -->",
    "<!-- inner -->",
    'n:why="kept"',
    '<note xmlns=""><r:externalRef href="absent.rng"/></note>',
  ])
    expect(text).toContain(part);
});

test("a module without a start is flattened with a warning, but validates nothing", async () => {
  const schema = await inlineText(grammar('<include href="one.rng"/>'), {
    "one.rng": grammar(define("a", '<ref name="host"/>')),
  });
  expect(schema).toMatchObject({
    text: expect.stringContaining('<ref name="host"/>'),
    warnings: [{ code: "undefined-pattern" }],
  });
  await expect(schema.validator()).rejects.toThrow("has no start");
});

test("libxml2Compat can be switched off", async () => {
  const main = grammar(
    `<div datatypeLibrary="${XSD}"><start><element name="a"><data type="date"/></element></start></div>`,
  );
  expect((await inlineText(main, {}, { libxml2Compat: false })).text).toContain('<data type="date"/>');
});

test("post-processors run in order, and their result is checked", async () => {
  const rename = (suffix) => (document) => {
    const attributes = document.root.attributes.map((each) => ({ ...each, value: each.value + suffix }));
    return { ...document, root: { ...document.root, attributes } };
  };
  const main = rng("element", 'name="a"', "<empty/>");
  expect((await inlineText(main, {}, { postProcessors: [rename("b"), rename("c")] })).text).toContain(
    'name="abc"',
  );
  await expect(inlineText(main, {}, { postProcessors: [rename(" !")] })).rejects.toThrow(
    "a post-processor leaves an incorrect schema",
  );
});

test.each([
  [
    `<include href="one.rng">\n${define("b", "<empty/>")}</include>`,
    '2:1 error undefined-pattern: one.rng has no define "b" to override.',
  ],
  ['\n<include href="one.rng#a"/>', "2:10 error relaxng-syntax: href may not have a fragment."],
  [
    '<start>\n<elemnt name="a"/></start>',
    '2:1 error relaxng-syntax: expected a pattern, not <elemnt>. Did you mean "element"?',
  ],
  [`<start>\n${leaf("\u0E35")}</start>`, "2:10 error relaxng-syntax:"],
  ['<start>\n<ref name="a"/></start>', '2:1 error undefined-pattern: the pattern "a" is not defined.'],
  ["<start>\n<text/></start>", '2:1 error restriction: the start cannot hold "text".'],
  [
    '<start><element name="a"><attribute name="b"/><oneOrMore>\n<attribute><anyName/></attribute></oneOrMore></element></start>',
    "2:1 error duplicate-attribute",
  ],
  ['<start><element name="a">\n<attribute><anyName/></attribute></element></start>', "2:1 error restriction"],
  [
    `<start><externalRef href="typed.rng" datatypeLibrary="${XSD}"/></start>`,
    'there is no datatype "integer" in this library',
  ],
])("%s is refused", async (content, expected) => {
  const files = {
    "one.rng": grammar(start + define("a", leaf("a"))),
    "typed.rng": rng("element", 'name="a"', '<data type="integer"/>'),
  };
  expect((await diagnosticsOf(inlineText(grammar(content), files))).map(brief)).toEqual([
    expect.stringContaining(expected),
  ]);
});

test("compact syntax escapes keywords and literals, and has only the parentheses that it needs", async () => {
  const body = `<a:documentation>Two
    lines \\x{41}</a:documentation><optional><attribute name="k" a:defaultValue="1"><choice><value>"it's"</value><value type="string">a&#10;b</value></choice></attribute></optional>
    <choice><group><ref name="text"/><ref name="text"/></group><zeroOrMore><ref name="text"/></zeroOrMore></choice>`;
  const main = grammar(
    `<start><element name="list">${body}</element></start>${define("text", leaf("b"))}`,
    'xmlns:a="http://relaxng.org/ns/compatibility/annotations/1.0"',
  );
  expect((await inlineText(main, {}, { to: "rnc" })).text).toBe(`default namespace = ""
namespace a = "http://relaxng.org/ns/compatibility/annotations/1.0"

start =
  ## Two
  ## lines \\x{5C}x{41}
  element list {
    [ a:defaultValue = "1" ]
    attribute k { '"' ~ "it's" ~ '"' | string "a\\x{A}b" }?,
    ((\\text, \\text) | \\text*)
  }

\\text = element b { empty }
`);
});

test("CodeMirror 6 completes elements, attributes and values", async () => {
  const config = await completions(example("letters.odd"));
  expect(offered(config, "<")).toEqual(["text"]);
  expect(offered(config, "<text><figure><")).toEqual(["p", "route"]);
  expect(offered(config, "<text><p><date ").sort()).toEqual(["rend", "when", "xml:id", "xml:lang"]);
  expect(offered(config, '<text type="')).toEqual(['"post"', '"hand"']);
  expect(offered(config, '<text><p><name type="')).toEqual([]);
});

test("CodeMirror 5 gets schemaInfo", async () => {
  expect(await completions(example("letters.odd"), { codemirror: 5 })).toMatchObject({
    "!top": ["text"],
    text: { attrs: { type: ["post", "hand"], rend: null } },
    figure: { children: ["p", "route"] },
  });
});
