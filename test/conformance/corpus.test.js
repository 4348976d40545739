import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile, docs } from "../../dist/lib/index.js";
import { folderWith, run } from "../support/files.js";
import { brokenLinks } from "../support/links.js";
import { options, shared, withReference } from "./shared.js";

test.each(withReference)("$name: its compiled ODD gives the same schema", async (entry) => {
  const folder = folderWith();
  const [compiled, direct, again] = ["compiled.odd", "direct.rng", "again.rng"].map((name) =>
    join(folder, name),
  );
  writeFileSync(
    compiled,
    (await compile(entry.odd, { ...entry.options, to: "odd", outputUri: compiled })).text,
  );
  writeFileSync(direct, (await compile(entry.odd, entry.options)).text);
  writeFileSync(again, (await compile(compiled, options)).text);

  const { stdout } = await run("python3", ["-B", join(shared, "tools/rngdiff.py"), direct, again]);
  expect(stdout.trim()).toBe("0 differences");
});

test.each(withReference)("$name: its docs have no broken link", async (entry) => {
  const { files } = await docs(entry.odd, entry.options);
  expect(files.has("index.html")).toBe(true);
  expect(brokenLinks(files)).toEqual([]);
});
