import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bin, example, folderWith, odd2rng, read, run } from "../support/files.js";
import { compileText, modules, odd, TEI } from "../support/odd.js";
import { XSL } from "../support/rules.js";

const noisy = odd(
  modules + Array.from({ length: 8 }, (_, n) => `<elementSpec ident="gone${n}" mode="delete"/>`).join(""),
);
const project = (files) =>
  folderWith({
    "library.xml": read(example("library.xml")),
    "a.odd": odd(modules),
    "noisy.odd": noisy,
    ...files,
  });
const config = (settings) => ({ "odd2rng.config.json": JSON.stringify(settings) });

test.each([
  [["noisy.odd", "--ignore", "nothing-to-change"]],
  [["noisy.odd", "--ignore", "expired,no-such-spec"]],
  [["--ignore", "no-such-spec", "validate", "noisy.odd", "--ignore", "expired"]],
  [["build"]],
])("%j passes under --strict", async (words) => {
  const cwd = project(
    config({ ignore: ["no-such-spec"], targets: [{ odd: "noisy.odd", outputs: { rng: "a.rng" } }] }),
  );
  const { status, stderr } = await odd2rng([...words, "--strict"], { cwd });
  expect([status, stderr.includes("gone")]).toEqual([0, false]);
});

test("an error cannot be ignored, and nor can a code that does not exist", async () => {
  await expect(compileText(odd(modules, 'start="none"'), {}, { ignore: ["unknown-name"] })).rejects.toThrow(
    "no root",
  );
  await expect(compileText(noisy, {}, { ignore: ["expird"] })).rejects.toThrow('Did you mean "expired"?');

  const cwd = project(config({ ignore: ["expird"], targets: [] }));
  const hint = expect.stringContaining('Did you mean "expired"?');
  expect(await odd2rng(["a.odd", "--ignore", "expird"], { cwd })).toMatchObject({ status: 2, stderr: hint });
  expect(await odd2rng(["build"], { cwd })).toMatchObject({ status: 1, stderr: hint });
});

test.each([
  [true, [], 5, "… and 3 more of [nothing-to-change]."],
  [true, ["--no-fold"], 8, undefined],
  [false, [], 8, undefined],
])("on a terminal (%s) with %j, %i repeats are shown", async (isTerminal, flags, count, summary) => {
  const cwd = project({ "terminal.cjs": `process.stderr.isTTY = ${isTerminal};` });
  const { stderr } = await run(
    process.execPath,
    ["-r", "./terminal.cjs", bin, "--offline", "noisy.odd", ...flags],
    { cwd },
  );
  expect([stderr.match(/: warning: /g).length, /….*?\./.exec(stderr)?.[0]]).toEqual([count, summary]);
});

test.each([
  [["a.odd", "--source", "other.xml"], 0, /note: the source that the ODD names here is used/],
  [["release.odd"], 1, /write "tei:4.11.0"/],
  [["a.odd", "--lang", "german"], 0, /warning: "german" is not a language tag.* Did you mean "de"\?/],
  [["a.odd", "--lang", "nl-BE"], 0, /^$/],
  [["build"], 1, /there is no odd2rng.config.json .* \{"targets"/],
  [["a.odd", "-o", "a.html"], 0, /warning: a.html gets RELAX NG.*odd2rng docs/],
  [["a.odd", "-o", "a.xsl", "--to", "rng"], 0, /^$/],
])("%j says what a newcomer needs", async (words, status, stderr) => {
  const cwd = project({ "release.odd": odd(modules, 'source="4.11.0"') });
  expect(await odd2rng(words, { cwd })).toMatchObject({ status, stderr: expect.stringMatching(stderr) });
});

test("under --strict, a name that promises another format gets nothing", async () => {
  const cwd = project();
  expect((await odd2rng(["a.odd", "-o", "a.pdf", "--strict"], { cwd })).status).toBe(1);
  expect(existsSync(join(cwd, "a.pdf"))).toBe(false);
});

test.each([
  [["canonicalize", "filtered.odd", "--stylesheet", "-o", "f.xsl"], "f.xsl"],
  [["canonicalize", "a.odd", "doc.xml", "-o", "doc.xml"], "doc.xml"],
  [["docs", "a.odd", "--css", "page.html", "-o", "page.html"], "page.html"],
  [["build"], "library.xml"],
])("%j does not write over %s", async (words, name) => {
  const cwd = project({
    "filtered.odd": odd('<elementSpec ident="p"><equiv name="p" filter="f.xsl"/></elementSpec>'),
    "f.xsl": `<xsl:stylesheet version="3.0" xmlns:xsl="${XSL}"><xsl:template name="p"/></xsl:stylesheet>`,
    "doc.xml": `<p xmlns="${TEI}"/>`,
    "page.html": "p {}",
    ...config({ targets: [{ odd: "a.odd", outputs: { odd: "link.xml" } }] }),
  });
  symlinkSync("library.xml", join(cwd, "link.xml"));
  const before = read(cwd, name);
  expect((await odd2rng(words, { cwd })).stderr).toMatch(/also an input|would overwrite an input/);
  expect(read(cwd, name)).toBe(before);
});
