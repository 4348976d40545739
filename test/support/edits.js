import { compileOdd } from "../../src/api/compile-odd.js";
import { changedBytes } from "../../src/api/file-changes.js";
import { perform } from "../../src/api/run.js";
import { nodeHost } from "../../src/host/node/host.js";
import { applyEdits } from "../../src/odd/edit/apply-edits.js";
import { inMemory } from "./odd.js";

export const elementNamed = (ident) => ({ kind: "element", ident });

/** Compiles the file test.odd, among files that are given as text or bytes. */
export function compileFiles(files, given = {}) {
  const options = { ...inMemory(files), ...given };
  return perform({ host: nodeHost }, options, async (run) => ({
    schema: await compileOdd(await run.read("test.odd"), options, run),
  }));
}

/** Returns the files with the edits made. Each stays text or bytes, as it was given. */
export async function edited(files, edits, options) {
  const { schema } = await compileFiles(files, options);
  const result = { ...files };
  for (const change of applyEdits(schema.generated.generation.odd, edits)) {
    const name = Object.keys(files).find((each) => change.file.url.endsWith(each));
    const bytes = Buffer.from(changedBytes(change, Buffer.from(files[name])));
    result[name] = typeof files[name] === "string" ? bytes.toString() : bytes;
  }
  return result;
}
