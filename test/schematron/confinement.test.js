import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { validate } from "../../src/api/validation/validate.js";
import { nodeHost } from "../../src/host/node/host.js";
import { fileHandler } from "../../src/host/node/local-handlers.js";
import { Confinement } from "../../src/load/confinement.js";
import { bin, folderWith, odd2rng, run } from "../support/files.js";
import { pattern, placed, report, rule, SCH, schema, show, XSL } from "../support/rules.js";

const naming = (href) => `<?xml-model href="${href}"?><r/>`;
const secret = "<s>SECRET</s>";
const outsiders = {
  "outside/s.xml": secret,
  "outside/s.json": '"SECRET"',
  "outside/s.xsl": `<stylesheet xmlns="${XSL}" version="3.0"><variable name="s">SECRET</variable></stylesheet>`,
  "outside/s.sch": `<pattern xmlns="${SCH}">${rule("r", report("1", "SECRET"))}</pattern>`,
  "project-two/s.xml": secret,
};

/** Validates a text that names rules, and tells what the host was asked for. */
async function confined(content, options = {}) {
  const root = folderWith({
    ...outsiders,
    "project/data/n.xml": "<n>project</n>",
    "project/entity.xml": '<!DOCTYPE n [<!ENTITY e SYSTEM "../outside/s.xml">]><n>&e;</n>',
    "project/catalogue.xml": '<collection><doc href="../outside/s.xml"/></collection>',
    "project/catalog.xml":
      '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><rewriteURI uriStartString="https://example.org/a" rewritePrefix="../served/"/></catalog>',
    "project/inner.xml": '<collection><doc href="data/n.xml"/></collection>',
    "served/n.xml": "<n>catalog</n>",
    "rules/n.xml": "<n>schema</n>",
    "rules/s.sch": schema(content),
    "texts/n.xml": "<n>document</n>",
    "texts/a.xml": naming("../rules/s.sch"),
  });
  symlinkSync(join(root, "outside"), join(root, "rules/folder"), "junction");
  symlinkSync(join(root, "outside/s.xml"), join(root, "texts/link.xml"));
  symlinkSync(join(root, "project/data"), join(root, "texts/inward"), "junction");

  const asked = [];
  const files = fileHandler();
  const handlers = [{ ...files, fetch: (url, context) => asked.push(url) && files.fetch(url, context) }];
  const host = { ...nodeHost, xslt: () => asked.push("Saxon-JS") && nodeHost.xslt() };
  const result = await validate({ host }, [], [join(root, "texts/a.xml")], {
    xmlModel: true,
    handlers,
    catalogs: [join(root, "project/catalog.xml")],
    projectFolder: join(root, "project"),
    ...options,
  });
  return { asked: asked.join(" "), said: result.documents[0].diagnostics.map(placed), valid: result.valid };
}

test("untrusted rules read below the project, the schema and the document, and what a catalog serves", async () => {
  const addresses = [
    "../project/data/n.xml",
    "n.xml",
    "../texts/n.xml",
    "../texts/inward/n.xml",
    "https://example.org/an.xml",
  ];
  const { said } = await confined(
    pattern(
      "r",
      show(
        `${addresses.map((each) => `doc('${each}')`)}, doc-available('none/n.xml'), collection('../project/inner.xml')`,
      ),
    ),
  );
  expect(said).toEqual([expect.stringContaining(": project schema document project catalog false project")]);
});

const reading = (select) => pattern("r", show(select));
const escapes = [
  reading("doc('../outside/s.xml')"),
  reading("document('../project-two/s.xml')"),
  reading("doc('%2e%2e/outside/s.xml')"),
  reading("unparsed-text('../outside/s.xml')"),
  reading("unparsed-text-lines('folder/s.xml')"),
  reading("json-doc('../outside/s.json')"),
  reading("doc('../texts/link.xml')"),
  reading("doc('../project/entity.xml')"),
  reading("collection('../project/catalogue.xml')"),
  reading("collection('../outside?select=s.xml;on-error=ignore')"),
  reading("collection('.?select=s.xml;recurse=yes')"),
  reading("function-lookup(QName('http://www.w3.org/2005/xpath-functions', 'doc'), 1)('../outside/s.xml')"),
  reading("doc('https://example.org/a../outside/s.xml')"),
  reading("if (doc-available('../outside/s.xml')) then 'SECRET' else ()"),
  pattern("r[doc('../outside/s.xml')]", report("1", "SECRET")),
  pattern("r", report("1", `<xsl:try select="doc('../outside/s.xml')"><xsl:catch/></xsl:try>`)),
  pattern("r", show("doc('s.xml')"), 'xml:base="../outside/"'),
  pattern("s", show("."), `documents="'../outside/s.xml'"`),
  `<xsl:include href="../outside/s.xsl"/>${reading("$s")}`,
  '<include href="../outside/s.sch"/>',
];

test.each(escapes)("they read nothing else, unless they are trusted: %s", async (content) => {
  const { asked, said, valid } = await confined(content);
  expect(asked).not.toMatch(/outside|project-two|link|folder|Saxon/);
  expect(said).toContainEqual(expect.stringMatching(/^s\.sch:2:\d+ error xslt: .*--trust-rules/));
  expect({ valid, said }).toEqual({
    valid: false,
    said: expect.not.arrayContaining([expect.stringContaining("SECRET")]),
  });
  expect((await confined(content, { trustRules: true })).said).toEqual([expect.stringContaining("SECRET")]);
});

test.skipIf(process.platform === "win32")("they do not wait on a pipe", async () => {
  const cwd = folderWith({ "s.sch": schema(reading("unparsed-text('pipe')")), "a.xml": naming("s.sch") });
  execFileSync("mkfifo", [join(cwd, "pipe")]);
  expect((await odd2rng(["validate", "--xml-model", "a.xml"], { cwd })).stderr).toContain("pipe is not read");
});

test("the current folder is the project's, but the home folder is not", async () => {
  const cwd = folderWith({
    "n.xml": secret,
    "in/s.sch": schema(reading("doc('../n.xml')")),
    "in/a.xml": naming("s.sch"),
  });
  const under = async (HOME) =>
    (await odd2rng(["validate", "--xml-model", "in/a.xml"], { cwd, env: { HOME, USERPROFILE: HOME } }))
      .stderr;
  expect(await under(folderWith())).toContain("error: SECRET");
  expect(await under(cwd)).toContain("Pass --trust-rules");
});

test.each([
  reading("Q{http://saxonica.com/ns/interactiveXSLT}eval('6 * 7')"),
  reading("function-lookup(QName('http://saxonica.com/ns/' || 'globalJS', 'eval'), 1)('6 * 7')"),
  reading("transform(map {})"),
  reading("environment-variable('HOME')"),
  pattern("r", `<xsl:evaluate xpath="'1'"/>`),
  pattern("r", `<xsl:sequence _select="1"/>`),
  `<xsl:use-package name="p"/>${reading("1")}`,
])("they never reach Saxon-JS: %s", async (content) => {
  const { asked, said } = await confined(content + reading("format-number(7, '00')"));
  expect(asked).not.toContain("Saxon");
  expect(said[0]).toMatch(/^s\.sch:2:\d+ error xslt: this rule needs Saxon-JS for .*--trust-rules/);
});

test("the command starts no thread for them, and so loads no Saxon-JS", async () => {
  const cwd = folderWith({
    "s.sch": schema(reading("Q{http://saxonica.com/ns/interactiveXSLT}eval('6 * 7')")),
    "a.xml": naming("s.sch"),
    "spy.cjs":
      'process.on("worker", () => console.log("THREAD"));\nprocess.on("exit", () => console.log(Object.keys(require.cache)));',
  });
  const printed = async (...words) =>
    (
      await run(
        process.execPath,
        ["-r", "./spy.cjs", bin, "validate", "--offline", "--xml-model", "a.xml", ...words],
        { cwd },
      )
    ).stdout;
  expect(await printed()).not.toMatch(/THREAD|saxon|xslt3/i);
  expect(await printed("--trust-rules")).toContain("THREAD");
});

test.each([
  "every $a in 1 to 1000000, $b in 1 to 1000000 satisfies $a + $b",
  `matches('${"a".repeat(60)}!', '^(a*)*$')`,
  `uri-collection('.?match=(.*)*(.*)*(.*)*(.*)*!')`,
])("they are stopped after their time, and the next document has its own: %s", async (test) => {
  const cwd = folderWith({
    "s.sch": schema(`${pattern("r", report("1", "before"))}\n${pattern("r[@slow]", report(test))}`),
    "a.xml": naming("s.sch").replace("<r", '<r slow=""'),
    "b.xml": naming("s.sch"),
    [`${"x".repeat(60)}.txt`]: "",
  });
  const { stderr } = await odd2rng(["validate", "--xml-model", "a.xml", "b.xml", "--rule-timeout", "1"], {
    cwd,
  });
  expect(stderr.match(/^\S+: error: .*/gm)).toEqual([
    expect.stringMatching(
      /^s\.sch:3:\d+: error: the rules had not ended after 1 second, .*--rule-timeout.*\[limit\]$/,
    ),
    expect.stringMatching(/^a\.xml:.* before/),
    expect.stringMatching(/^b\.xml:.* before/),
  ]);
});

const recursing = (select) =>
  `<xsl:function name="x:f"><xsl:param name="p"/><xsl:sequence select="${select}"/></xsl:function>`;

test.each([
  [reading("count(1 to 10000000000)"), "5,000,000 items"],
  [reading("count(for $a in 1 to 100000 return 1 to 100000)"), "5,000,000 items"],
  [recursing("x:f(($p, $p))") + reading("x:f(1)"), "5,000,000 items"],
  [recursing("x:f($p || $p)") + reading("x:f('a')"), "67,108,864 characters"],
  [recursing("x:f($p * $p)") + reading("x:f(2)"), "10,000 digits"],
  [recursing("x:f($p)") + reading("x:f(1)"), "1,000,000 times in a row"],
  [recursing("1 + x:f($p)") + reading("x:f(1)"), "10,000 levels"],
  [reading("let $f := function($g) { 1 + $g($g) } return $f($f)"), "10,000 levels"],
  [reading(`matches('', '${"(".repeat(300)}${")".repeat(300)}')`), "200 levels"],
])("a huge value or recursion meets a stated limit: %#", async (content, limit) => {
  const { said } = await confined(content);
  expect(said).toEqual([
    expect.stringMatching(new RegExp(`^s\\.sch:2:\\d+ error .* past the limit of ${limit}`)),
  ]);
});

test("values that fill the memory end their rule, and not the process", async () => {
  const cwd = folderWith({
    "s.sch": schema(reading("count((1 to 100000) ! [. to 1000000])")),
    "a.xml": "<r/>",
  });
  const { status, stderr } = await run(
    process.execPath,
    ["--max-old-space-size=400", bin, "validate", "--offline", "s.sch", "a.xml"],
    { cwd },
  );
  expect({ status, stderr }).toEqual({
    status: 1,
    stderr: expect.stringMatching(/^s\.sch:2:.* memory .*\[limit\]/),
  });
});

test.each(["file://server/share/a.xml", "file:////server/share/a.xml"])(
  "%s is refused without a look at it",
  (url) => {
    const realUrl = vi.fn((each) => each);
    const confinement = new Confinement({ realUrl }, { places: ["file:///project/a.xml"] });
    expect([confinement.allows(url), realUrl.mock.calls]).toEqual([false, []]);
    expect(confinement.allows("file:///project/b.xml")).toBe(true);
  },
);
