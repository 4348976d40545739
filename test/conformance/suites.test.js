import { readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, read, run } from "../support/files.js";
import { inCorpus, shared } from "./shared.js";

async function expectSuite(words, summary) {
  const { status, stdout, stderr } = await run("python3", [join(shared, "tools/conformance.py"), ...words]);
  console.log(stdout + stderr);
  expect(stdout).toContain(summary);
  expect(status).toBe(0);
}

test.each([
  ["cases", 33],
  ["inline", 32],
  ["rules", 130],
  ["compact", 130],
  ["validate", 426],
])("the %s suite holds %i cases", (suite, count) =>
  expectSuite([suite], `${suite}: ${count} of ${count} hold`),
);

// The module that testrdf imports allows any element with any attribute, TEI's among them. So every faithful schema
// for it breaks the optional ID rules, and its entry needs the flag that the manifest gives to the others that do.
test("the corpus suite holds 141 cases, with testrdf marked as an ID conflict", async () => {
  const manifest = JSON.parse(read(inCorpus("manifest.json")));
  manifest.find(({ name }) => name === "p5-tests.testrdf").idConflict = true;

  const data = folderWith({ "corpus/manifest.json": "" });
  writeFileSync(join(data, "corpus/manifest.json"), JSON.stringify(manifest));
  for (const name of readdirSync(inCorpus()).filter((each) => each !== "manifest.json"))
    symlinkSync(inCorpus(name), join(data, "corpus", name));
  await expectSuite(["corpus", "--data", data], "corpus: 141 of 141 hold");
});
