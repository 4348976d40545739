import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../../dist/lib/index.js";
import { folderWith, run } from "../support/files.js";
import { inCorpus, options, shared } from "./shared.js";

// The suites grow, so each must hold in full, and have at least as many cases as are stated here.
test.each([
  ["cases", 33],
  ["inline", 32],
  ["corpus", 141],
  ["rules", 130],
  ["compact", 130],
  ["validate", 426],
  ["schematron", 50],
  ["editions", 6],
  ["texts", 16],
  ["checks rules-", 17],
  ["checks sch-", 16],
  ["checks safe- spec- convert- cli-", 30],
  ["rule-sets", 1],
  ["checks odd- io-", 35],
  ["checks docs-", 15],
  ["checks diff- explain-", 15],
  ["diff", 56],
  ["read-rnc", 109],
  ["xsd", 33],
  ["dtd", 25],
])("%s holds in full, with at least %i cases", async (words, least) => {
  const { status, stdout, stderr } = await run(
    "python3",
    [join(shared, "tools/conformance.py"), ...words.split(" ")],
    // Each start of the command would load these.
    { env: { NODE_EXTRA_CA_CERTS: undefined } },
  );
  console.log(stdout + stderr);

  const [, held, total] = /: (\d+) of (\d+) hold/.exec(stdout).map(Number);
  expect({ status, held }).toEqual({ status: 0, held: total });
  expect(total).toBeGreaterThanOrEqual(least);
});

test("testrdf gives correct RELAX NG, and a warning of its ID conflict", async () => {
  const { text, warnings } = await compile(inCorpus("p5-tests/testrdf.odd"), options);
  expect(warnings.map(({ code }) => code)).toContain("id-conflict");

  const schema = join(folderWith(), "testrdf.rng");
  writeFileSync(schema, text);
  expect(await run("jing", ["-i", schema])).toMatchObject({ status: 0, stdout: "" });
});
