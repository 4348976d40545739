import fc from "fast-check";
import { expect, test } from "vitest";
import { diff, parseXml } from "../../src/index.js";
import { validatorOf } from "../support/grammars.js";
import { edits, grammarTrees, textOfGrammar, textsFor } from "../support/subtle-grammars.js";

function judgeWithIds(text) {
  const validator = validatorOf(text);
  return (root) => validator.accepts(root) && validator.idCheck().tree(root).errors.length === 0;
}

test("no text that is valid before and invalid after goes with a safe verdict", async () => {
  const seen = { broken: 0, safe: 0, undecided: 0, byIds: 0 };
  const property = fc.asyncProperty(
    grammarTrees,
    edits,
    fc.boolean(),
    fc.nat(1e6),
    async (tree, edit, isUndone, seed) => {
      const trees = isUndone ? [edit(tree), tree] : [tree, edit(tree)];
      const [before, after] = trees.map(textOfGrammar);
      const [wasValid, isValid] = [before, after].map(judgeWithIds);
      const { changes } = await diff(before, after);
      const broken = textsFor(trees[0], seed, 150).find((text) => {
        const { root } = parseXml(text);
        return wasValid(root) && !isValid(root);
      });

      const mayBreak = changes.some((change) => change.mayBreak);
      if (!mayBreak) expect(broken, `${before}\n${after}`).toBeUndefined();
      seen.broken += Number(broken !== undefined);
      seen.safe += Number(!mayBreak);
      seen.undecided += Number(changes.some(({ effect }) => effect === "undecided"));
      seen.byIds += Number(changes.some(({ message }) => / an ID/.test(message)));
    },
  );
  const numRuns = 400;
  await fc.assert(property, { seed: 28, numRuns });

  // The property would also hold of a comparison that calls everything undecided.
  expect(Math.min(seen.broken, seen.safe)).toBeGreaterThan(numRuns / 8);
  expect(seen.byIds).toBeGreaterThan(0);
  expect(seen.undecided).toBeLessThan(numRuns / 50);
});
