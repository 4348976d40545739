import { cpSync, existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { folderWith, read, run } from "../support/files.js";
import { startServer } from "../support/lsp.js";
import { startPlayground } from "../support/playground.js";

async function succeed(command, words, cwd) {
  const { status, stdout, stderr } = await run(command, words, { cwd });
  expect(status, `${command} ${words.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** A clone of the last commit, so that building it leaves this checkout's dist alone. */
async function clone() {
  const folder = folderWith();
  await succeed("git", ["clone", "--quiet", resolve("."), folder]);
  return folder;
}

async function expectToWork(packageSpec) {
  const project = folderWith({
    "package.json": '{ "private": true, "type": "module" }',
    "odd2rng.config.json": JSON.stringify({
      targets: [{ odd: "letters.odd", outputs: { sch: "out/letters.sch" } }],
    }),
    "use.ts": `import { compile, type Schema } from "odd2rng";
import * as browser from "odd2rng/browser";
export const inBrowser: typeof compile = browser.compile;
const schema: Schema = await compile("letters.odd", { to: "rnc" });
export const text: string = schema.text;
// @ts-expect-error: the types are real, and not any.
export const wrong = () => compile("letters.odd", { to: "pdf" });
`,
  });
  await succeed("npm", ["install", "--no-audit", "--no-fund", packageSpec], project);
  cpSync(join(project, "node_modules/odd2rng/odd/letters"), project, { recursive: true });

  cpSync(join(project, "letter.xml"), join(project, "copy.xml"));
  const command = join(project, "node_modules/.bin/odd2rng");
  const odd2rng = (...words) => succeed(command, [...words, "--offline"], project);
  expect(await odd2rng("letters.odd")).toContain('<define name="tei_ship">');
  expect(await odd2rng("letters.odd", "--xslt", "report")).toContain("| u | lines |");
  expect(await odd2rng("validate", "letters.odd", "letter.xml")).toContain("1 valid");
  await odd2rng("docs", "letters.odd", "-o", "site");
  expect(existsSync(join(project, "site/ref-ship.html"))).toBe(true);
  for (const output of ["letters.rng", "letters.rnc", "letters.xsd", "letters.dtd"])
    await odd2rng("letters.odd", "-o", output);
  expect(await odd2rng("inline", "letters.rnc")).toContain('<define name="tei_ship">');
  await odd2rng("diff", "letters.rng", "letters.odd", "--fail-on", "change");
  expect(await odd2rng("explain", "letters.odd", "p/date")).toMatch(/^Yes/);
  expect(await odd2rng("canonicalize", "letters.odd", "letter.xml")).toContain("<name");
  expect(await odd2rng("validate", "--jobs", "2", "letters.rng", "letter.xml", "copy.xml")).toContain(
    "2 valid",
  );
  await odd2rng("build");
  await odd2rng("build", "--check");
  await odd2rng("fetch", "letters.odd");

  // Schematron runs in a thread of its own.
  const server = await startServer([command], project);
  await server.set(
    "typed.xml",
    read(project, "letter.xml")
      .replace("?>", '?><?xml-model href="letters.odd"?>')
      .replace(/ when="[^"]*"/, ""),
  );
  expect(await server.diagnostics("typed.xml", ({ length }) => length > 0)).toMatchObject([
    { code: "schematron" },
  ]);
  expect(await server.stop()).toBe(0);

  const playground = await startPlayground([command]);
  const paths = ["", "page.js", "worker.js", "playground.json"];
  const responses = await Promise.all(paths.map((path) => fetch(playground.address + path))).finally(
    playground.stop,
  );
  expect(responses.map(({ status }) => status)).toEqual(paths.map(() => 200));

  await succeed(
    resolve("node_modules/.bin/tsc"),
    ["--strict", "--module", "nodenext", "--target", "es2022", "use.ts"],
    project,
  );
  expect(
    await succeed("node", ["-e", 'import("./use.js").then(({ text }) => console.log(text))'], project),
  ).toContain("start = tei_text");
}

test("the README's first command works in a fresh clone, and its npm pack installs", async () => {
  const folder = await clone();
  const [, command] = /^(npm ci && node .*)$/m.exec(read(folder, "README.md"));
  expect(await succeed("bash", ["-c", command], folder)).toContain("</grammar>");

  const tarball = (await succeed("npm", ["pack", "--silent"], folder)).trim().split("\n").at(-1);
  await expectToWork(join(folder, tarball));
});

test("it installs from a git URL", async () => {
  await expectToWork(`git+${pathToFileURL(await clone()).href}`);
});
