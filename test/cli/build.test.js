import { spawn } from "node:child_process";
import { existsSync, renameSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { bin, example, folderWith, odd2rng, read } from "../support/files.js";
import { modules, odd } from "../support/odd.js";

const deleting = (ident) => odd(`${modules}<elementSpec ident="${ident}" mode="delete"/>`);
const chain = [
  { odd: "derived.odd", outputs: { rng: "out/derived.rng", rnc: "out/derived.rnc", docs: "site" } },
  { odd: "base.odd", lang: "es", outputs: { odd: "out/base.odd", rng: "out/base.rng" } },
];

function project(targets = chain, files = {}) {
  return folderWith({
    "odd2rng.config.json": JSON.stringify({ targets }, undefined, 1),
    "library.xml": read(example("library.xml")),
    "base.odd": deleting("note"),
    "derived.odd": odd(modules, 'start="p" source="out/base.odd"'),
    ...files,
  });
}

test("a chain builds in order, and only what changed is rewritten", async () => {
  const cwd = project();
  expect(await odd2rng(["build"], { cwd })).toMatchObject({ status: 0 });
  expect(read(cwd, "out/derived.rng")).not.toContain('name="note"');
  expect(read(cwd, "out/base.rng")).toContain("párrafo");
  expect(existsSync(join(cwd, "site/ref-hi.html"))).toBe(true);

  utimesSync(join(cwd, "out/derived.rng"), 1, 1);
  expect((await odd2rng(["build"], { cwd })).stderr).toBe("2 targets: 0 files changed.\n");
  expect(statSync(join(cwd, "out/derived.rng")).mtimeMs).toBe(1000);
});

test("--check writes nothing, and sees through a stale link in the chain", async () => {
  const cwd = project();
  expect(await odd2rng(["build", "--check"], { cwd })).toMatchObject({ status: 1 });
  expect(existsSync(join(cwd, "out"))).toBe(false);

  await odd2rng(["build"], { cwd });
  expect(await odd2rng(["build", "--check"], { cwd })).toMatchObject({ status: 0 });
  writeFileSync(join(cwd, "base.odd"), deleting("hi"));
  expect((await odd2rng(["build", "--check"], { cwd })).stderr).toMatch(
    /odd2rng\.config\.json:\d+:\d+: error: out.derived\.rng is missing or out of date/,
  );
});

test("a failing target stops those that need it, and no other", async () => {
  const cwd = project([...chain, { odd: "other.odd", outputs: { rng: "other.rng" } }], {
    "base.odd": "<broken",
    "other.odd": odd(modules),
  });
  expect(await odd2rng(["build"], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("1 file changed, 2 failed"),
  });
  expect(existsSync(join(cwd, "other.rng"))).toBe(true);
});

test("targets that need each other are reported", async () => {
  const cwd = project([{ odd: "derived.odd", outputs: { odd: "library.xml" } }, chain[1]]);
  expect((await odd2rng(["build"], { cwd })).stderr).toContain("derived.odd → base.odd → derived.odd");
});

test.each([
  ['{\n"targtes": []}', ':2:1: error: there is no setting "targtes" here. Did you mean "targets"?'],
  ['{"targets": [],\n"tei": 4}', ":2:8: error: expected a string here."],
  ['{"targets": [\n}', ":2:1: error: this is not valid JSON"],
  [
    '{"targets": [{"odd": "a.odd", "outputs": {"odd":\n"a.odd"}}]}',
    ":2:1: error: this output would overwrite an input.",
  ],
])("the configuration %j is refused", async (text, message) => {
  const cwd = folderWith({ "odd2rng.config.json": text });
  expect(await odd2rng(["build"], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message),
  });
});

test.each([
  [["build"], "out/derived.rng"],
  [["base.odd", "-o", "one.rng"], "one.rng"],
])("%j --watch follows saves by rename, errors and the source", async (words, output) => {
  const cwd = project();
  const child = spawn(process.execPath, [bin, ...words, "--watch", "--offline"], { cwd });
  onTestFinished(() => child.kill());
  let log = "";
  child.stderr.on("data", (chunk) => {
    log += chunk;
  });
  const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 20 });
  const save = (name, text) => {
    writeFileSync(join(cwd, "swap"), text);
    renameSync(join(cwd, "swap"), join(cwd, name));
  };

  await until(() => expect(log).toContain("Built"));
  save("base.odd", "<broken");
  await until(() => expect(log).toContain("Failed"));
  save("base.odd", deleting("hi"));
  await until(() => expect(read(cwd, output)).toContain('name="note"'));
  save("library.xml", read(cwd, "library.xml").replace("one paragraph", "ONE PARAGRAPH"));
  await until(() => expect(read(cwd, output)).toContain("ONE PARAGRAPH"));
});
