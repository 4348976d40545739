import { cpSync, existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { folderWith, read, run } from "../support/files.js";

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
    "use.ts": `import { compile, type Schema } from "odd2rng";
const schema: Schema = await compile("letters.odd", { to: "rnc" });
export const text: string = schema.text;
// @ts-expect-error: the types are real, and not any.
export const wrong = () => compile("letters.odd", { to: "pdf" });
`,
  });
  await succeed("npm", ["install", "--no-audit", "--no-fund", packageSpec], project);
  cpSync(join(project, "node_modules/odd2rng/odd/letters"), project, { recursive: true });

  const odd2rng = (...words) =>
    succeed(join(project, "node_modules/.bin/odd2rng"), [...words, "--offline"], project);
  expect(await odd2rng("letters.odd")).toContain('<define name="tei_ship">');
  expect(await odd2rng("letters.odd", "--xslt", "report")).toContain("| u | lines |");
  expect(await odd2rng("validate", "letters.odd", "letter.xml")).toContain("1 valid");
  await odd2rng("docs", "letters.odd", "-o", "site");
  expect(existsSync(join(project, "site/ref-ship.html"))).toBe(true);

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
