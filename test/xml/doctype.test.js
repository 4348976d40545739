import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { XmlDocument } from "libxml2-wasm";
import { expect, test } from "vitest";
import { memoryHandler, parseXml, validate } from "../../src/index.js";
import { bin, folderWith, read } from "../support/files.js";
import { grammar, TEI } from "../support/odd.js";
import { placed } from "../support/rules.js";

const passes = (parse) => {
  try {
    parse();
    return true;
  } catch {
    return false;
  }
};

test.each([
  ["<!ELEMENT a (b, (c | d)*, e?)+>", true],
  ["<!ELEMENT a (#PCDATA | b)*>", true],
  ["<!ELEMENT a (#PCDATA | b)>", false],
  ["<!ELEMENT a (b, c | d)>", false],
  ["<!ELEMENT a (b,)>", false],
  ["<!ELEMENT a b>", false],
  ["<!ELEMENT a (b)(c)>", false],
  ["<!ELEMENT a - - (b)>", false],
  ['<!ATTLIST a b (1 | x) "1" c NOTATION (n) #IMPLIED d CDATA #FIXED "">', true],
  ["<!ATTLIST a b CDATA>", false],
  ["<!ATTLIST a b STRING #IMPLIED>", false],
  ['<!ATTLIST a b CDATA "<">', false],
  ['<!NOTATION n PUBLIC "image/png">', true],
  ['<!NOTATION n public "image/png">', false],
  ['<!NOTATION n PUBLIC "{png}">', false],
  ['<!ENTITY e "R & D">', false],
  ['<!ENTITY e "100%">', false],
  ['<!ENTITY % p "x"><!ENTITY e "%p;">', false],
  ['<!ENTITY % p SYSTEM "p" NDATA n>', false],
  ["<!-- a -- b -->", false],
  ["<?xml version='1.0'?>", false],
  ["<![INCLUDE[ ]]>", false],
])("an internal subset with %s is well-formed: %s", (declarations, expected) => {
  const text = `<!DOCTYPE a [${declarations}]><a/>`;
  expect([passes(() => parseXml(text)), passes(() => XmlDocument.fromString(text))]).toEqual([
    expected,
    expected,
  ]);
});

const schema =
  grammar(`<start><element name="a"><optional><attribute name="n"><value>1</value></attribute></optional>
  <choice><value>right</value><element name="b"><empty/></element></choice></element></start>`);

async function reported(files, names = ["doc.xml"], options = {}) {
  const handlers = [memoryHandler({ "s.rng": schema, ...files })];
  const { documents } = await validate(["s.rng"], names, { handlers, ...options });
  return documents.flatMap(({ diagnostics }) => diagnostics.map(placed));
}

const right = '<!ENTITY e "right">';
const external = '<!DOCTYPE a SYSTEM "dtd/a.dtd"><a>&e;</a>';

test.each([
  ["the DTD", external, `<?xml encoding="UTF-8"?>${right}`],
  ["a parameter entity", '<!DOCTYPE a [<!ENTITY % p SYSTEM "dtd/a.dtd">%p;]><a>&e;</a>', right],
  ["a file beside the DTD", external, '<!ENTITY % p SYSTEM "right.ent">%p;'],
  [
    "the internal subset first",
    `<!DOCTYPE a SYSTEM "dtd/a.dtd" [${right}]><a>&e;</a>`,
    '<!ENTITY e "wrong">',
  ],
  ["a declaration made of parameters", external, '<!ENTITY % n "e"><!ENTITY % v "igh"><!ENTITY %n; "r%v;t">'],
  [
    "a section that is included",
    external,
    `<!ENTITY % no "IGNORE"><![%no;[<![ ]]><!ENTITY e "wrong">]]><![ INCLUDE [${right}]]>`,
  ],
])("an entity comes from %s", async (_, document, dtd) => {
  expect(await reported({ "doc.xml": document, "dtd/a.dtd": dtd, "dtd/right.ent": right })).toEqual([]);
});

test("a DTD's attribute defaults apply to each document that names it", async () => {
  const files = { "one.xml": external, "two.xml": external, "dtd/a.dtd": `${right}<!ATTLIST a n CDATA "2">` };
  expect(await reported(files, ["one.xml", "two.xml"])).toEqual([
    expect.stringMatching(/^one.xml.*"2" is not a valid value/),
    expect.stringMatching(/^two.xml.*"2" is not a valid value/),
  ]);
});

test("a DTD that is missing or remote gets a note, unless a catalog has it", async () => {
  const remote = external.replace("dtd/", "https://example.org/");
  const catalog = `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><system systemId="https://example.org/a.dtd" uri="a.dtd"/></catalog>`;
  expect(await reported({ "doc.xml": external.replace("&e;", "right") })).toEqual([
    expect.stringMatching(/^doc.xml:1:1 note unreadable: cannot read a.dtd/),
  ]);
  expect(await reported({ "doc.xml": remote, "https://example.org/a.dtd": right })).toEqual([
    expect.stringMatching(/note unreadable: .*never downloaded/),
    expect.stringMatching(/error malformed-xml: .*It may be in https:..example.org.a.dtd, which is not read/),
  ]);
  expect(
    await reported({ "doc.xml": remote, "c.xml": catalog, "a.dtd": right }, undefined, {
      catalogs: ["c.xml"],
    }),
  ).toEqual([]);
});

test("a remote document reaches no local DTD", async () => {
  const files = {
    "https://example.org/doc.xml": external.replace("dtd/", "file:///"),
    "file:///a.dtd": right,
  };
  expect(await reported(files, ["https://example.org/doc.xml"])).toEqual([
    expect.stringContaining("a remote document may not read"),
    expect.stringContaining('the entity "&e;" is not declared'),
  ]);
});

test.each([
  ["a.dtd:2:1 error malformed-xml: this ELEMENT", { "dtd/a.dtd": `${right}\n<!ELEMENT a>` }],
  [
    "a.dtd:1:32 error cycle: a parameter entity refers to itself",
    { "dtd/a.dtd": '<!ENTITY % p SYSTEM "a.dtd">   %p;' },
  ],
  ["e.xml:2:4 error invalid-document", { "dtd/e.xml": '<?xml encoding="UTF-8"?>\n<b><c/></b>' }],
  ["e.xml:2:4 error malformed-xml: expected </b>", { "dtd/e.xml": "\n<b></c>" }],
  ["e.xml:2:1 error malformed-xml: the entity", { "dtd/e.xml": "\n&nbsp;" }],
])("a fault in another file is located there: %s", async (expected, files) => {
  const given = { "doc.xml": external, "dtd/a.dtd": '<!ENTITY e SYSTEM "e.xml">', ...files };
  expect(await reported(given)).toEqual([expect.stringContaining(expected)]);
});

test("a file that is named only in a comment need not exist", async () => {
  expect(
    await reported({ "doc.xml": '<!DOCTYPE a [<!ENTITY e SYSTEM "no.xml">]><a><!-- &e; -->right</a>' }),
  ).toEqual([]);
});

test("--watch sees an entity's file change", async () => {
  const entity = (name) => `<elementSpec ident="a"><altIdent>${name}</altIdent></elementSpec>`;
  const cwd = folderWith({
    "a.odd": `<!DOCTYPE schemaSpec [<!ENTITY e SYSTEM "e.xml">]><schemaSpec xmlns="${TEI}" ident="a" start="a">&e;</schemaSpec>`,
    "e.xml": entity("before"),
  });
  const child = spawn(process.execPath, [bin, "a.odd", "-o", "a.rng", "--watch", "--offline"], { cwd });
  try {
    await once(child.stderr, "data");
    writeFileSync(join(cwd, "e.xml"), entity("after"));
    await expect.poll(() => read(cwd, "a.rng"), { timeout: 10_000 }).toContain('name="after"');
  } finally {
    child.kill();
  }
});
