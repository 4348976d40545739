import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { faultsByCode } from "../src/diagnostics/codes.js";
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

test("the docs explain every diagnostic code and every fault under its code, and no other", () => {
  const [codes, faults] = read("docs/diagnostics.md").split("## JSON")[0].split("## Faults");
  const explained = [...codes.matchAll(/^\| `([a-z-]+)` +\|/gm)].map(([, code]) => code);
  expect(explained.sort()).toEqual(Object.keys(faultsByCode).sort());

  let code;
  const listed = [...faults.matchAll(/^\| (?:`([a-z-]+)`)? +\| `([a-z-]+)` +\|/gm)].map(
    ([, first, fault]) => {
      code = first ?? code;
      return `${code} ${fault}`;
    },
  );
  const all = Object.entries(faultsByCode).flatMap(([each, names]) => names.map((name) => `${each} ${name}`));
  expect(listed.sort()).toEqual(all.sort());
});

test("the docs explain every kind of deviation", () => {
  const page = read("docs/from-the-stylesheets.md").replace(/ +/g, " ");
  const kinds = JSON.parse(read("test/conformance/deviations.json")).map(
    ({ reason }) => reason.split(". ")[0],
  );
  expect(kinds.filter((kind) => !page.includes(`| ${kind} |`))).toEqual([]);
});
