import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { writeCanonicalStylesheet } from "../../dist/lib/api/canonicalize.js";
import { nodeHost } from "../../dist/lib/host/node/host.js";
import { compile } from "../../dist/lib/index.js";
import { assertionsIn, chainOn } from "../support/chains.js";
import { folderWith, run } from "../support/files.js";
import { options, shared, withReference } from "./shared.js";

test.each(withReference)("$name: its compiled form and a chain on either mean the same", async (entry) => {
  const folder = folderWith();
  const save = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const meaningOf = async (odd, given) => {
    const settings = { ...given, outputUri: join(folder, "out") };
    // Some filters of the corpus are not in it.
    const canonical = await writeCanonicalStylesheet({ host: nodeHost }, odd, settings).catch(({ code }) => ({
      text: code,
    }));
    return {
      grammar: (await compile(odd, settings)).text,
      rules: assertionsIn((await compile(odd, { ...settings, to: "sch" })).text),
      canonical: canonical.text.replace(/ xmlns:\w+="[^"]*"/g, ""),
    };
  };

  const { text } = await compile(entry.odd, {
    ...entry.options,
    to: "odd",
    outputUri: join(folder, "compiled.odd"),
  });
  const forms = [
    [save("compiled.odd", text), options],
    [save("on-compiled.odd", chainOn(text, "compiled.odd", 'prefix="chain_"')), options],
    // A source is its file's first schemaSpec.
    ...(entry.schema
      ? []
      : [[save("on-original.odd", chainOn(text, pathToFileURL(entry.odd))), entry.options]]),
  ];

  const { grammar, ...expected } = await meaningOf(entry.odd, entry.options);
  const diffs = [];
  for (const [index, [odd, given]] of forms.entries()) {
    const { grammar: other, ...actual } = await meaningOf(odd, given);
    expect(actual, odd).toEqual(expected);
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
