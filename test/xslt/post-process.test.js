import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { canonicalize, compile } from "../../src/index.js";
import { bin, example, folderWith, odd2rng, read, run } from "../support/files.js";
import { compileText, inMemory, inTei, libxml2Accepts, modules, odd, RNG } from "../support/odd.js";

const xsl = (body) =>
  `<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns="${RNG}" xpath-default-namespace="${RNG}">\n${body}\n</xsl:stylesheet>`;
const copy = '<xsl:mode on-no-match="shallow-copy"/>';
const apply = (body, files, options) =>
  compileText(odd(modules), { "a.xsl": xsl(body), ...files }, { xslt: ["a.xsl"], ...options });

test("two stylesheets and a parameter make a schema reject what it accepted", async () => {
  const mark = `${copy}<xsl:param name="drop"/><xsl:template match="ref[@name = $drop]"><ref name="{@name}" xmlns:m="urn:m" m:marked=""/></xsl:template>`;
  const finish = xsl(`${copy}<xsl:template match="ref[@*:marked]"><notAllowed/></xsl:template>`);
  const documents = ["<p><note/></p>", "<p><hi/></p>"].map(inTei);

  expect(libxml2Accepts((await apply(mark, {}, { params: { drop: "note" } })).text, documents)).toEqual([
    true,
    true,
  ]);
  const { text } = await apply(
    mark,
    { "b.xsl": finish },
    { xslt: ["a.xsl", "b.xsl"], params: { drop: "note" } },
  );
  expect(libxml2Accepts(text, documents)).toEqual([false, true]);
});

test("imports, doc(), messages and text output work, and an edited import is compiled again", async () => {
  const part = (word) => xsl(`<xsl:variable name="word" select="'${word}'"/>`);
  const cwd = folderWith({
    "a.xsl": xsl(`<xsl:import href="b.xsl"/><xsl:output method="text"/>
      <xsl:template match="/"><xsl:message>working</xsl:message><xsl:value-of select="$word, doc('d.xml')"/></xsl:template>`),
    "b.xsl": part("old"),
    "d.xml": "<d>é</d>",
  });
  const words = [example("letters.odd"), "--xslt", "a.xsl"];
  expect(await odd2rng(words, { cwd })).toEqual({ status: 0, stdout: "old é", stderr: "working\n" });
  writeFileSync(join(cwd, "b.xsl"), part("new"));
  expect(await odd2rng(words, { cwd })).toMatchObject({ stdout: "new é" });

  await run(
    process.execPath,
    [join(process.cwd(), "node_modules/xslt3/xslt3.js"), "-xsl:a.xsl", "-export:a.sef.json", "-nogo"],
    { cwd },
  );
  expect(await odd2rng([example("letters.odd"), "--xslt", "a.sef.json"], { cwd })).toMatchObject({
    stdout: "new é",
  });
});

test.each([
  ['<xsl:import href="b.xsl"/>', /b\.xsl:4:1: error: XPST0003/],
  [
    '<xsl:template match="/"><xsl:message terminate="yes">no</xsl:message></xsl:template>',
    /a\.xsl:2:1: error: XTMM9000/,
  ],
  [
    `${copy}<xsl:template match="define[@name = 'tei_p']"/>`,
    /a\.xsl:1:1: error: this stylesheet leaves an incorrect schema: the pattern "tei_p" is not defined/,
  ],
  [
    `${copy}<xsl:template match="start"/>`,
    /a\.xsl:1:1: error: this stylesheet leaves the schema without a start/,
  ],
])("%s fails, and leaves the old output", async (body, message) => {
  const cwd = folderWith({
    "a.xsl": xsl(body),
    "b.xsl": xsl('\n\n<xsl:variable name="v" select="1 +"/>'),
    "out.rng": "old",
  });
  expect(await odd2rng([example("letters.odd"), "--xslt", "a.xsl", "-o", "out.rng"], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
  expect(read(cwd, "out.rng")).toBe("old");
});

test("the result is UTF-8, whatever xsl:output says", async () => {
  expect((await apply(`${copy}<xsl:output encoding="ISO-8859-1"/>`, {}, { lang: "es" })).text).toMatch(
    /encoding="UTF-8".*párrafo/s,
  );
});

test("the shipped stylesheets are called by name", async () => {
  const through = async (name) => (await compile(example("letters.odd"), { xslt: [name] })).text;
  expect(await through("strip-annotations")).not.toMatch(/<a:|<sch:|<tei:|defaultValue/);
  expect(await through("report")).toContain("| date | rend, when, xml:id, xml:lang |\n");

  const withoutRules = await through("drop-schematron");
  expect(withoutRules).not.toContain("<sch:");
  expect(withoutRules).toContain("<a:documentation>");
});

test("only a run with XSLT starts Saxon-JS", async () => {
  const cwd = folderWith({
    "spy.cjs":
      'if (!require("node:worker_threads").isMainThread) process._rawDebug("saxon");\nprocess.on("worker", () => console.error("thread"));\nprocess.on("exit", () => console.error(Object.keys(require.cache).filter((name) => /saxon/.test(name)).length));',
  });
  const spied = async (...more) =>
    (
      await run(process.execPath, ["-r", "./spy.cjs", bin, example("letters.odd"), "--offline", ...more], {
        cwd,
      })
    ).stderr;
  expect(await spied()).toBe("0\n");
  expect(await spied("--xslt", "report")).toContain("thread");
});

test("a canonicalized letter is valid under the example's source alone, and is otherwise unchanged", async () => {
  const original = read(example("letter.xml"));
  const { text } = await canonicalize(example("letters.odd"), example("letter.xml"));
  expect(libxml2Accepts((await compile(example("letters.odd"))).text, [original, text])).toEqual([
    true,
    false,
  ]);
  expect(libxml2Accepts((await compile(example("library.xml"))).text, [original, text])).toEqual([
    false,
    true,
  ]);
  expect(text).toBe(
    original
      .replace(
        '<sea:ship xml:id="curlew">Curlew</sea:ship>',
        '<name type="ship" xml:id="curlew">Curlew</name>',
      )
      .replace("<sea:u>no</sea:u>", '<hi rend="underline">no</hi>')
      .replace('<sea:u lines="2">please</sea:u>', '<hi rend="double-underline">please</hi>')
      .replaceAll("signature", "signed"),
  );
});

test("renamed attributes and values get their names back", async () => {
  const values = '<valList type="closed"><valItem ident="it\'s"><altIdent>{a}</altIdent></valItem></valList>';
  const body = `<classSpec ident="att.global" mode="change"><attList><attDef ident="rend" mode="change"><altIdent>look</altIdent>${values}</attDef></attList></classSpec>`;
  expect((await canonicalize(odd(modules + body), inTei('<p look="{a} b"/>'), inMemory())).text).toContain(
    'rend="it\'s b"',
  );
});

test.each([
  ['name="t" filter="f.py" mimeType="text/x-python"', 'a filter of type "text/x-python" cannot be run'],
  ['name="t" filter="f.py"', "f.py is not an XSLT stylesheet"],
  ['name="bols" filter="f.xsl"', 'f.xsl has no template named "bols". Did you mean "bold"?'],
])("equiv %s is refused", async (attributes, message) => {
  const text = odd(`${modules}<elementSpec ident="hi" mode="change"><equiv ${attributes}/></elementSpec>`);
  const options = inMemory({ "f.py": "print()", "f.xsl": xsl('<xsl:template name="bold"/>') });
  await expect(canonicalize(text, inTei("<p/>"), options)).rejects.toThrow(message);
});

test("--stylesheet writes what would be run", async () => {
  const { stdout } = await odd2rng(["canonicalize", "letters.odd", "--stylesheet"], { cwd: example("") });
  expect(stdout).toContain('<xsl:import href="to-tei.xsl"/>');
  expect(stdout).toContain('<xsl:call-template name="ship"/>');
});

test.each([
  '<xsl:result-document href="kept.txt">new</xsl:result-document>',
  '<xsl:result-document href="new/side.txt" method="text">new</xsl:result-document>',
  '<xsl:try><xsl:result-document href="kept.txt">new</xsl:result-document><xsl:catch/></xsl:try><xsl:result-document href="kept.txt"/>',
])("a stylesheet writes no file: %#", async (instruction) => {
  const cwd = folderWith({
    "a.xsl": xsl(`<xsl:template match="/">${instruction}<xsl:copy-of select="."/></xsl:template>`),
    "s.rng": `<element xmlns="${RNG}" name="r"><empty/></element>`,
    "kept.txt": "old",
  });
  const { status, stderr } = await odd2rng(["inline", "s.rng", "--xslt", "a.xsl"], { cwd });
  expect({ status, stderr }).toEqual({
    status: 1,
    stderr: expect.stringMatching(/a\.xsl:\d+:\d+: error: XTDE1490/),
  });
  expect(readdirSync(cwd).sort()).toEqual(["a.xsl", "kept.txt", "s.rng"]);
  expect(read(cwd, "kept.txt")).toBe("old");
});
