import { join } from "node:path";
import { expect, test } from "vitest";
import { read } from "../support/files.js";
import { runSuite } from "./qt3.js";
import { shared } from "./shared.js";

const departures = JSON.parse(read("test/conformance/xpath-departures.json"));

test("the W3C's XPath cases have no wrong value, only the listed departures, and few are declined", async () => {
  const run = (await runSuite(join(shared, "xpath"))).filter(({ verdict }) => verdict !== "left out");
  const counts = {};
  for (const { verdict } of run) counts[verdict] = (counts[verdict] ?? 0) + 1;
  console.log(`XPath: ${run.length} cases`, counts);

  const listed = departures.flatMap(({ verdict, cases }) => cases.map((name) => `${name}: ${verdict}`));
  const found = run.filter(({ verdict }) => verdict !== "right" && verdict !== "declined");
  expect(found.filter(({ verdict }) => verdict === "wrong value" || verdict === "crash")).toEqual([]);
  expect(found.map(({ name, verdict }) => `${name}: ${verdict}`).sort()).toEqual(listed.sort());
  expect(run.length).toBeGreaterThan(21_000);
  expect(counts.declined / run.length).toBeLessThan(0.03);
});
