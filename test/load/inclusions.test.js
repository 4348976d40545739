import { expect, test } from "vitest";
import { inline, memoryHandler, validate } from "../../src/index.js";
import { grammar, RNG } from "../support/odd.js";
import { placed } from "../support/rules.js";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");
const xi = (attributes) => `<include xmlns="http://www.w3.org/2001/XInclude" ${attributes}/>`;
const schema = grammar(`<start><ref name="p"/></start><define name="p"><element name="p">
  <zeroOrMore><choice><attribute><anyName/></attribute><text/><ref name="p"/></choice></zeroOrMore></element></define>`);

async function reported(content, files, options) {
  const handlers = [memoryHandler({ "s.rng": schema, "doc.xml": `<p>${content}</p>`, ...files })];
  return (await validate(["s.rng"], ["doc.xml"], { handlers, ...options })).documents[0].diagnostics.map(
    placed,
  );
}

test("the XIncludes of a file count once, however many pointers lead into it", async () => {
  const files = {
    "all.xml": `<p>${times(150, (n) => `<p xml:id="p${n}">${xi('href="one.xml"')}</p>`)}</p>`,
    "one.xml": "<p/>",
  };
  expect(
    await reported(
      times(150, (n) => xi(`href="all.xml" xpointer="p${n}"`)),
      files,
    ),
  ).toEqual([]);
});

test.each([
  ["//*[@n='1']", ["a", "b", "d"]],
  ["/p/*[@n='1']", ["a", "b"]],
  ["//*[@n='1'][1]", ["a", "d"]],
  ["//*[@m='1']", ["c"]],
])("the pointer %s selects %s", async (path, names) => {
  const files = { "all.xml": '<p><a n="1"/><b n="1"/><c m="1"/><p><d n="1"/></p></p>' };
  const found = await reported(xi(`href="all.xml" xpointer="xpointer(${path})"`), files);
  expect(found.map((each) => /element "(\w)"/.exec(each)[1])).toEqual(names);
});

test.each(["", 'parse="text"', 'xpointer="element(/1)"'])(
  "a file that is included again and again, with '%s', meets a limit",
  async (how) => {
    const run = (count) =>
      reported(
        xi(`href="big.xml" ${how}`).repeat(count),
        { "big.xml": `<p>${"word ".repeat(20_000)}</p>` },
        { maxFileBytes: 2 ** 20 },
      );
    expect(await run(10)).toEqual([]);
    expect(await run(12)).toEqual([
      expect.stringMatching(/error limit: what is included more than once .* 1 MiB/),
    ]);
  },
);

test("a file that is included twice is judged in each place", async () => {
  const list = (name, content) => `<element name="${name}"><element name="b">${content}</element></element>`;
  const files = {
    "s.rng": grammar(
      `<start><element name="p">${list("any", "<text/>")}${list("none", "<empty/>")}</element></start>`,
    ),
    "b.xml": "<b>word</b>",
  };
  expect(await reported(`<any>${xi('href="b.xml"')}</any><none>${xi('href="b.xml"')}</none>`, files)).toEqual(
    [expect.stringMatching(/^b.xml:1:4 error .*the text "word" is not allowed/)],
  );
});

test.each([
  '<uri name="http://example.org/édition 1.rng" uri="x/édition 1.rng"/>',
  '<uri name="HTTP://Example.org:80/%c3%a9dition%201.rng" uri="x/édition 1.rng"/>',
  '<rewriteURI uriStartString="http://example.org" rewritePrefix="x"/>',
  '<rewriteURI uriStartString="http://example.org/é" rewritePrefix="x/é"/>',
  '<uriSuffix uriSuffix="édition 1.rng" uri="x/édition 1.rng"/>',
])("the catalog entry %s matches", async (entry) => {
  const files = {
    "c.xml": `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entry}</catalog>`,
    "x/édition 1.rng": `<element xmlns="${RNG}" name="found"><empty/></element>`,
  };
  const { text } = await inline("http://example.org/édition 1.rng", {
    handlers: [memoryHandler(files)],
    catalogs: ["c.xml"],
  });
  expect(text).toContain('name="found"');
});
