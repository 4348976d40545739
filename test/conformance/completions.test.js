import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { completions, inline, memoryHandler } from "../../dist/lib/index.js";
import { offered } from "../support/codemirror.js";
import { folderWith, run } from "../support/files.js";
import { shared } from "./shared.js";

const folder = join(shared, "relaxng/real/xhtml");
const basic = join(folder, "xhtml-basic.rng");

test("CodeMirror completes XHTML Basic", async () => {
  const config = await completions(basic);
  expect(offered(config, "<html><body><ul><")).toEqual(["li"]);
  expect(offered(config, '<html><body><form method="')).toEqual(['"get"', '"post"']);
});

test("XHTML Basic flattens from memory alone, to what libxml2 loads", async () => {
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".rng"));
  const files = new Map(names.map((name) => [`memory:/${name}`, readFileSync(join(folder, name))]));
  const { text } = await inline("memory:/xhtml-basic.rng", { handlers: [memoryHandler(files)] });
  expect(text).toBe((await inline(basic)).text);

  const page =
    '<html xmlns="http://www.w3.org/1999/xhtml"><head><title/></head><body><p id="a"/></body></html>';
  const cwd = folderWith({ "flat.rng": text, "page.xml": page });
  expect(await run("xmllint", ["--noout", "--relaxng", "flat.rng", "page.xml"], { cwd })).toMatchObject({
    status: 0,
  });
});
