import fc from "fast-check";
import { expect, test } from "vitest";
import { diff, validate } from "../../src/index.js";
import { inMemory } from "../support/odd.js";
import { ruleEdits, ruleSets, ruleTexts, schemaOf, sideFiles } from "../support/rule-sets.js";

test("no edit to the rules that changes a verdict goes unreported, and none that breaks a text is called safe", async () => {
  const seen = { breaking: 0, safe: 0, same: 0 };
  const texts = ruleTexts.map((_, index) => `text-${index}.xml`);
  const property = fc.asyncProperty(
    ruleSets,
    fc.array(ruleEdits, { minLength: 1, maxLength: 2 }),
    async (old, edits) => {
      const fresh = Object.assign({}, old, ...edits);
      const schemas = [`${old.folder}/old.rng`, `${fresh.folder}/new.rng`];
      const options = inMemory({
        ...sideFiles,
        ...Object.fromEntries(texts.map((name, index) => [name, ruleTexts[index]])),
        [schemas[0]]: schemaOf(old),
        [schemas[1]]: schemaOf(fresh),
      });
      const verdicts = async (schema) =>
        (await validate([schema], texts, options)).documents.map(({ valid }) => valid);
      const [before, after] = [await verdicts(schemas[0]), await verdicts(schemas[1])];
      const broken = texts.filter((_, index) => before[index] && !after[index]);
      const mended = texts.filter((_, index) => !before[index] && after[index]);

      const { changes, texts: summary } = await diff(...schemas, { ...options, texts });
      const nameOf = (url) => url.split("/").at(-1);
      const mayBreak = changes.some((change) => change.mayBreak);
      if (!mayBreak) expect(broken).toEqual([]);
      if (changes.every(({ effect }) => effect === "narrowing")) expect(mended).toEqual([]);
      expect(summary.mended.map(nameOf)).toEqual(mended);
      expect(
        summary.broken
          .filter(({ url }) => !summary.invalidBefore.includes(url))
          .map(({ url }) => nameOf(url)),
      ).toEqual(expect.arrayContaining(broken));
      expect(changes.filter(({ message }) => message.includes("is changed:"))).toEqual([]);
      seen[broken.length > 0 ? "breaking" : changes.length === 0 ? "same" : mayBreak ? "other" : "safe"]++;
    },
  );
  await fc.assert(property, {
    seed: +process.env.SEED || 28,
    numRuns: +process.env.RUNS || 150,
    endOnFailure: true,
  });
  console.log(seen);
  expect(Math.min(seen.breaking, seen.safe, seen.same)).toBeGreaterThan(4);
}, 3000000);
