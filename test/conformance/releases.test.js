import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { diff } from "../../dist/lib/index.js";
import { inCorpus, options, shared } from "./shared.js";

const teiAll = inCorpus("exemplars/tei_all.odd");
const releases = readdirSync(join(shared, "tei/Vault")).sort(
  new Intl.Collator("en", { numeric: true }).compare,
);
const steps = releases.slice(1).map((release, index) => [releases[index], release]);

// One diff compares in both directions, so the step back would show the same doubts.
test.each(steps)("no change to the grammar from TEI %s to %s is undecided", async (before, after) => {
  const sources = { oldSource: `tei:${before}`, newSource: `tei:${after}` };
  const { changes } = await diff(teiAll, teiAll, { ...options, ...sources, schematron: false });
  const isInDoubt = ({ effect, message }) => effect === "undecided" || message.includes("It is not known");

  expect(changes.length).toBeGreaterThan(0);
  expect(changes.filter(isInDoubt).map(({ message }) => message)).toEqual([]);
});
