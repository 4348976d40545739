import { expect, test } from "vitest";
import { Run } from "../../src/api/run.js";
import { nodeHost } from "../../src/host/node/host.js";
import { memoryHandler } from "../../src/index.js";
import { serializeNode } from "../../src/xml/serialize.js";
import { compileText, grammar, odd, prefixes } from "../support/odd.js";

const XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"';
const files = {
  "part.xml":
    '<list xmlns:n="urn:n"><item xml:id="one" k="a">1</item><item k="b"><n:sub>2</n:sub></item><item>3</item></list>',
  "note.txt": "a < b",
  "latin.txt": Buffer.from("caf\xE9", "latin1"),
  "bad.xml": "<a>",
};

async function expanded(include) {
  const { root } = await new Run({ host: nodeHost }, { handlers: [memoryHandler(files)] }).read(
    `<top ${XI}>${include}<own xml:id="own"/></top>`,
  );
  return root.children
    .slice(0, -1)
    .map((child) => serializeNode(child).replace(/ xmlns:\w+="[^"]*"| (xml:id|k)="\w+"/g, ""))
    .join("");
}

test.each([
  ['href="part.xml" xpointer="one"', "<item>1</item>"],
  ['href="part.xml" xpointer="element(/1/3)"', "<item>3</item>"],
  ['href="part.xml" xpointer="element(none) element(one)"', "<item>1</item>"],
  [
    'href="part.xml" xpointer="xmlns(m=urn:n)xpointer(//m:sub|/list/item[@k=\'a\'])"',
    "<item>1</item><n:sub>2</n:sub>",
  ],
  ['href="part.xml" xpointer="xpointer(/*/item[not(@k)] | id(\'one\')/node())"', "1<item>3</item>"],
  ['href="part.xml" xpointer="xpointer(//item[last()])"', "<item>3</item>"],
  ['xpointer="own"', "<own/>"],
  ['href="note.txt" parse="text"', "a &lt; b"],
  ['href="latin.txt" parse="text" encoding="ISO-8859-1"', "café"],
])("%s", async (attributes, expected) =>
  expect(await expanded(`<xi:include ${attributes}/>`)).toBe(expected),
);

test("a fallback stands in for what is absent, and not for what is malformed", async () => {
  const withFallback = (href) =>
    `<xi:include href="${href}"><xi:fallback><xi:include href="note.txt" parse="text"/></xi:fallback></xi:include>`;
  expect(await expanded(withFallback("absent.xml"))).toBe("a &lt; b");
  await expect(expanded(withFallback("bad.xml"))).rejects.toMatchObject({ code: "malformed-xml" });
});

test.each([
  ['href="part.xml#one"', "href may not have a fragment"],
  ['href="part.xml" xpointer="two"', 'the pointer "two" selects nothing in part.xml'],
  ['href="part.xml" xpointer="xpointer(//item/following::*)"', "xpointer() does not support"],
])("%s is refused", (attributes, message) =>
  expect(expanded(`<xi:include ${attributes}/>`)).rejects.toThrow(message),
);

test("an included element keeps its own base, and an external entity is read", async () => {
  const main = `<!DOCTYPE TEI [<!ENTITY more SYSTEM "more.ent">]>${odd(`<xi:include ${XI} href="sub/ref.xml"/>&more;`, 'start="a b"')}`;
  const { text } = await compileText(main, {
    "sub/ref.xml": `<moduleRef ${prefixes} url="m.rng"/>`,
    "sub/m.rng": grammar('<define name="a"><element name="a"><empty/></element></define>'),
    "more.ent": '<elementSpec ident="b"/>',
  });
  expect(text).toMatch(/<element name="b">.*<element name="a">/s);
});
