import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { bin, folderWith, read, run } from "../support/files.js";
import { env } from "./shared.js";

test("the tutorial's commands do what it says", async () => {
  const page = read("docs/tutorial.md");
  const blocks = (language) =>
    [...page.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map(([, text]) => text);
  const [start, validate, build] = blocks("sh");
  const [valid, invalid] = blocks("text");

  // install.test.js covers npm itself.
  const cwd = folderWith({ "package.json": "{}" });
  mkdirSync(join(cwd, "node_modules/.bin"), { recursive: true });
  symlinkSync(resolve("."), join(cwd, "node_modules/odd2rng"));
  writeFileSync(join(cwd, "node_modules/.bin/odd2rng"), `#!/bin/sh\nexec node '${bin}' --offline "$@"\n`, {
    mode: 0o755,
  });
  const shell = (script) => run("sh", ["-ec", script], { cwd, env });
  const edit = (name, from, to) => writeFileSync(join(cwd, name), read(cwd, name).replace(from, to));

  expect(await shell(start)).toEqual({ status: 0, stdout: expect.stringContaining(valid), stderr: "" });

  edit("edition.odd", "</schemaSpec>", `${blocks("xml")[0]}</schemaSpec>`);
  expect(await shell(validate)).toMatchObject({ status: 1, stderr: expect.stringContaining(invalid.trim()) });

  edit("texts/voyage.xml", "underlined", "underline");
  writeFileSync(join(cwd, "odd2rng.config.json"), blocks("json")[0]);
  expect(await shell(build)).toMatchObject({ status: 0 });
  expect(read(cwd, "site/ref-hi.html")).toContain("raised above the line.");

  const [, job] = /run: (npx .*)/.exec(blocks("yaml")[0]);
  expect(await shell(job)).toMatchObject({ status: 0 });
  edit("texts/voyage.xml", "underline", "bold");
  expect(await shell(job)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("::error file=texts/voyage.xml"),
  });
});
