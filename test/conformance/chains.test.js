import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { compileOdd } from "../../dist/lib/api/compile-odd.js";
import { finishOdd, renderOdd } from "../../dist/lib/api/render.js";
import { perform } from "../../dist/lib/api/run.js";
import { nodeHost } from "../../dist/lib/host/node/host.js";
import { compile } from "../../dist/lib/index.js";
import { writeCanonical } from "../../dist/lib/output/canonical/canonical-stylesheet.js";
import { assertionsIn, chainOn } from "../support/chains.js";
import { folderWith, run } from "../support/files.js";
import { options, shared, withReference } from "./shared.js";

const environment = { host: nodeHost };

/** Its grammar, its rules and its canonical stylesheet, from one compile. */
function meaningOf(odd, given, url) {
  return perform(environment, given, async (job) => {
    const compiled = await compileOdd(await job.read(odd), given, job);
    const finished = await finishOdd(compiled, url, given, job);
    const render = async (to) => (await renderOdd(compiled, finished, to, url, given, job)).text;
    // Some filters of the corpus are not in it.
    const canonical = await perform(environment, given, async ({ loader }) => ({
      text: await writeCanonical(compiled, { url, options: {}, loader }),
    })).catch(({ code }) => ({ text: code }));
    return {
      grammar: await render("rng"),
      said: {
        rules: assertionsIn(await render("sch")),
        canonical: canonical.text.replace(/ xmlns:\w+="[^"]*"/g, ""),
      },
    };
  });
}

test.each(withReference)("$name: its compiled form and a chain on either mean the same", async (entry) => {
  const folder = folderWith();
  const save = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const { text } = await compile(entry.odd, {
    ...entry.options,
    to: "odd",
    outputUri: join(folder, "compiled.odd"),
  });
  const chain = chainOn(text, "compiled.odd");
  const forms = [
    [save("compiled.odd", text), options],
    [save("on-compiled.odd", chain.replace(" source=", ' prefix="chain_"$&')), options],
    // A source is its file's first schemaSpec.
    ...(entry.schema
      ? []
      : [
          [
            save("on-original.odd", chain.replace("compiled.odd", pathToFileURL(entry.odd).href)),
            entry.options,
          ],
        ]),
  ];

  const url = pathToFileURL(join(folder, "out")).href;
  const { grammar, warnings, said: expected } = await meaningOf(entry.odd, entry.options, url);
  const diffs = [];
  for (const [index, [odd, given]] of forms.entries()) {
    const { grammar: other, warnings: found, said: actual } = await meaningOf(odd, given, url);
    expect(actual, odd).toEqual(expected);
    // So where the ODD passes --strict, the other forms do.
    const faults = warnings.map(({ fault }) => fault);
    expect(
      found.filter(({ fault }) => !faults.includes(fault)),
      odd,
    ).toEqual([]);
    if (other === grammar) continue;
    diffs.push(
      run("python3", [
        "-B",
        join(shared, "tools/rngdiff.py"),
        save(`direct-${index}.rng`, grammar),
        save(`${index}.rng`, other),
      ]),
    );
  }
  expect((await Promise.all(diffs)).map(({ stdout }) => stdout.trim())).toEqual(
    diffs.map(() => "0 differences"),
  );
});
