import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../../dist/lib/index.js";
import { folderWith, run } from "../support/files.js";
import { inCorpus, options, shared } from "./shared.js";

async function runSuite(name) {
  const result = await run("python3", [join(shared, "tools/conformance.py"), name]);
  console.log(result.stdout + result.stderr);
  return result;
}

test.each([
  ["cases", 33],
  ["inline", 32],
  ["rules", 130],
  ["compact", 130],
  ["validate", 426],
])("the %s suite holds %i cases", async (suite, count) => {
  const { status, stdout } = await runSuite(suite);
  expect(stdout).toContain(`${suite}: ${count} of ${count} hold`);
  expect(status).toBe(0);
});

// The module that testrdf imports allows any element with any attribute, TEI's among them. So a faithful schema for it
// breaks the optional ID rules, which the suite has Jing check for this entry.
test("the corpus suite holds every case but testrdf", async () => {
  const { stdout } = await runSuite("corpus");
  expect(stdout.match(/^FAIL [^:]+/gm)).toEqual(["FAIL p5-tests.testrdf"]);
  expect(stdout).toContain("corpus: 140 of 141 hold");
});

test("testrdf gives correct RELAX NG, and a warning of its ID conflict", async () => {
  const { text, warnings } = await compile(inCorpus("p5-tests/testrdf.odd"), options);
  expect(warnings.map(({ code }) => code)).toContain("id-conflict");

  const schema = join(folderWith(), "testrdf.rng");
  writeFileSync(schema, text);
  expect(await run("jing", ["-i", schema])).toMatchObject({ status: 0, stdout: "" });
});
