// The validators that the benchmark compares with.
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Run } from "../dist/lib/api/run.js";
import { openSchema } from "../dist/lib/api/validation/open-schema.js";
import { nodeHost } from "../dist/lib/host/node/host.js";
import { schematronSchema } from "../dist/lib/output/sch.js";
import { serializeNode } from "../dist/lib/xml/serialize.js";

export const schxslt = process.env.ODD2RNG_BENCH_SCHXSLT;
export const saxon = [
  "java",
  "-cp",
  process.env.ODD2RNG_BENCH_SAXON ?? "/usr/share/java/Saxon-HE.jar",
  "net.sf.saxon.Transform",
];

const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** One shell command that runs them in turn. An invalid text is no failure, though it gives the status 1. */
export function inTurn(commands) {
  const steps = commands.map(
    ({ words, mayFail }) => `${words.map(quoted).join(" ")} || [ $? = ${mayFail ? 1 : 0} ] || exit 2`,
  );
  return ["sh", "-c", steps.join("\n")];
}

/** Java is handed the embedded rules as a schema of their own, and that is not timed. */
export async function extractRules(schema, path) {
  const run = new Run({ host: nodeHost }, { offline: true, cacheDir: false });
  const { rules } = await openSchema(await run.read({ path: schema }), {}, true, run);
  writeFileSync(path, serializeNode(schematronSchema(rules, "rules", rules.at.file.url)));
}

/** Java has no offline mode, so all the programs get copies of the texts that give it no remote address to follow. */
export function copyTexts(from, to) {
  cpSync(from, to, { recursive: true });
  const names = readdirSync(to, { recursive: true }).filter((name) => /\.(xml|mei)$/.test(name));
  for (const path of names.map((name) => join(to, name))) {
    const local = readFileSync(path, "latin1")
      .replace(/<\?xml-(model|stylesheet)\s[^>]*>/g, "")
      .replace(/(xml:base|[sS]chemaLocation)="[^"]*https?:[^"]*"/g, '$1="local"');
    writeFileSync(path, local, "latin1");
  }
}
