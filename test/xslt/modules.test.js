import { expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { diagnosticsOf, inlineText, RNG } from "../support/odd.js";
import { placed, XSL } from "../support/rules.js";

const stylesheet = (content) =>
  `<xsl:stylesheet version="3.0" xmlns:xsl="${XSL}">${content}</xsl:stylesheet>`;
const copying = '<xsl:mode on-no-match="shallow-copy"/>';
const naming = (name, more = "") =>
  `<xsl:template match="@name" ${more}><xsl:attribute name="name">${name}</xsl:attribute></xsl:template>`;
const run = (files, options) =>
  inlineText(`<element xmlns="${RNG}" name="plain"><empty/></element>`, files, {
    xslt: ["main.xsl"],
    ...options,
  });
const nameAfter = async (...given) => /name="(\w+)"/.exec((await run(...given)).text)[1];

test("a static parameter decides use-when, and the cache tells its values apart", async () => {
  const parameter =
    '<xsl:param name="edition" static="yes" xmlns:xs="http://www.w3.org/2001/XMLSchema" as="xs:integer" select="1"/>';
  const files = {
    "main.xsl": stylesheet(parameter + copying + naming("second", 'use-when="$edition eq 2"')),
  };
  const cacheDir = folderWith();
  expect(await nameAfter(files, { cacheDir })).toBe("plain");
  expect(await nameAfter(files, { cacheDir, params: { edition: "2" } })).toBe("second");
});

test("an optional import that appears is seen through the cache", async () => {
  const main = stylesheet(`<xsl:import href="local.xsl" use-when="doc-available('local.xsl')"/>${copying}`);
  const cacheDir = folderWith();
  expect(await nameAfter({ "main.xsl": main }, { cacheDir })).toBe("plain");
  expect(await nameAfter({ "main.xsl": main, "local.xsl": stylesheet(naming("local")) }, { cacheDir })).toBe(
    "local",
  );
});

test("an import may have entities from a file, whose change is seen through the cache", async () => {
  const files = (name) => ({
    "main.xsl": stylesheet(`<xsl:import href="part.xsl"/>${copying}`),
    "part.xsl": `<!DOCTYPE xsl:stylesheet SYSTEM "names.ent">${stylesheet(naming("&name;"))}`,
    "names.ent": `<!ENTITY name "${name}">`,
  });
  const cacheDir = folderWith();
  expect(await nameAfter(files("one"), { cacheDir })).toBe("one");
  expect(await nameAfter(files("two"), { cacheDir })).toBe("two");
});

test("an error in a stylesheet with a DOCTYPE is at its own line", async () => {
  const faulty = '\n\n<xsl:template match="/">\n<xsl:value-of select="&e;"/></xsl:template>';
  const main = `<!DOCTYPE xsl:stylesheet [\n<!ENTITY e "1 +">\n]>\n${stylesheet(faulty)}`;
  expect((await diagnosticsOf(run({ "main.xsl": main }))).map(placed)).toEqual([
    expect.stringMatching(/^main.xsl:7:1 error xslt/),
  ]);
});
