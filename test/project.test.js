import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { example, folderWith, read, run } from "./support/files.js";

const examples = [...read("docs/api.md").matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);

// A line of an example that starts with "// →" is what it prints.
test.each(examples.map((code, index) => [index + 1, code]))(
  "API example %i prints what it says",
  async (_, code) => {
    const cwd = folderWith({ "example.mjs": code });
    cpSync(example(""), cwd, { recursive: true });
    mkdirSync(join(cwd, "node_modules"));
    symlinkSync(resolve("."), join(cwd, "node_modules/odd2rng"), "junction");

    const printed = [...code.matchAll(/^\s*\/\/ → (.*\n)/gm)].map(([, line]) => line).join("");
    expect(await run(process.execPath, ["example.mjs"], { cwd })).toEqual({
      status: 0,
      stdout: printed,
      stderr: "",
    });
  },
);

test("the docs explain every diagnostic code, and no other", () => {
  const codes = [...read("src/diagnostics/codes.ts").matchAll(/\| "([a-z-]+)"/g)].map(([, code]) => code);
  const explained = [
    ...read("docs/diagnostics.md")
      .split("## JSON")[0]
      .matchAll(/^\| `([a-z-]+)` +\|/gm),
  ].map(([, code]) => code);
  expect(explained.sort()).toEqual(codes.sort());
});

test("the docs explain every kind of deviation", () => {
  const page = read("docs/from-the-stylesheets.md").replace(/ +/g, " ");
  const kinds = JSON.parse(read("test/conformance/deviations.json")).map(
    ({ reason }) => reason.split(". ")[0],
  );
  expect(kinds.filter((kind) => !page.includes(`| ${kind} |`))).toEqual([]);
});
