import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "vitest";
import { bin, example, folderWith, odd2rng, read } from "../support/files.js";
import { inTei, modules, odd, RNG } from "../support/odd.js";

const letters = example("letters.odd");
const project = (files) => folderWith({ "library.xml": read(example("library.xml")), ...files });

test.each([
  ["out.rng", "<grammar"],
  ["out.rnc", "start = tei_text"],
  ["out.sch", "<sch:schema"],
  ["out.odd", "<schemaSpec"],
  ["deep/out.json", '{"elements":'],
])("the format follows from %s", async (name, part) => {
  const cwd = folderWith();
  expect(await odd2rng([letters, "-o", name], { cwd })).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(read(cwd, name)).toContain(part);
});

test("a fault is shown with its line, exits 1, and leaves the old output", async () => {
  const cwd = project({ "a.odd": odd(`  <elementSpec ident="p" mode="x"/>`), "out.rng": "old" });
  expect(await odd2rng(["a.odd", "-o", "out.rng"], { cwd })).toEqual({
    status: 1,
    stdout: "",
    stderr: `a.odd:2:26: error: mode="x" is not one of add, change, replace, delete. [invalid-odd]
  | <elementSpec ident="p" mode="x"/>
  |                        ^~~~~~~~ bad-keyword
`,
  });
  expect(read(cwd, "out.rng")).toBe("old");
});

test("a warning passes unless --strict, and --format json is for tools", async () => {
  const cwd = project({ "a.odd": odd(`<moduleRef key="x"/>${modules}`) });
  const { status, stderr } = await odd2rng(["a.odd", "--format", "json"], { cwd });
  expect(status).toBe(0);
  expect(JSON.parse(stderr).diagnostics).toMatchObject([
    { severity: "warning", code: "unknown-module", file: "a.odd", line: 2, column: 12 },
  ]);
  expect(await odd2rng(["a.odd", "--strict"], { cwd })).toMatchObject({ status: 1, stdout: "" });
});

test.each([
  [[]],
  [[letters, "--nope"]],
  [[letters, "--to", "pdf"]],
  [["valdiate", letters]],
  [["docs", letters]],
  [[letters, "--param", "x"]],
  [[letters, "--watch"]],
])("%j is wrong usage", async (words) =>
  expect(await odd2rng(words)).toMatchObject({ status: 2, stdout: "" }),
);

test("an input is never overwritten", async () => {
  const cwd = project({ "a.odd": odd(modules) });
  for (const name of ["a.odd", "library.xml"])
    expect(await odd2rng(["a.odd", "-o", name], { cwd })).toMatchObject({ status: 2 });
  expect(read(cwd, "a.odd")).toBe(odd(modules));
});

test.each(["compile", "inline", "validate", "docs", "canonicalize", "build", "fetch"])(
  "%s has help with an example",
  async (command) => {
    expect(await odd2rng([command, "--help"])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("Example:"),
    });
  },
);

test("--source and --localsource supply a source", async () => {
  const input = odd(modules, 'start="p" source=""');
  for (const flag of ["--source", "--localsource"]) {
    expect(await odd2rng(["--stdin", flag, example("library.xml")], { input })).toMatchObject({ status: 0 });
  }
});

test("inline takes rnginline's arguments", async () => {
  const input = `<externalRef xmlns="${RNG}" href="b.rng"/>`;
  const cwd = folderWith({
    "in/a.rng": input,
    "in/b.rng": `<element xmlns="${RNG}" name="b"><empty/></element>`,
  });
  const { stdout } = await odd2rng(["inline", "in/a.rng"], { cwd });
  expect(stdout).toContain('name="b"');

  expect(await odd2rng(["inline", "in/a.rng", "-", "--no-libxml2-compat"], { cwd })).toMatchObject({
    stdout,
  });
  await odd2rng(["inline", "--stdin", "-b", "in/a.rng", "out.rng"], { cwd, input });
  expect(read(cwd, "out.rng")).toBe(stdout);
  expect((await odd2rng(["inline", "--stdin"], { cwd, input })).stderr).not.toContain("    at ");
  expect((await odd2rng(["inline", "--stdin", "--traceback"], { cwd, input })).stderr).toContain("    at ");
  expect((await odd2rng(["inline", "--version"])).stdout).toBe(
    `${JSON.parse(read("package.json")).version}\n`,
  );
});

test("validate takes files, folders and globs, and goes on past a malformed one", async () => {
  const good = inTei(
    '<text type="post"><include xmlns="http://www.w3.org/2001/XInclude" href="../part.inc"/></text>',
  );
  const cwd = folderWith({
    "a/1.xml": "<broken",
    "a/2.xml": good,
    "a/skip.txt": "",
    "b/3.xml": inTei("<text/>"),
    "part.inc": inTei("<p/>"),
  });
  const words = ["validate", "--no-schematron", letters, "a", "b/*.xml", example("letter.xml")];
  expect(await odd2rng(words, { cwd })).toMatchObject({
    status: 1,
    stdout: "4 documents: 2 valid, 2 invalid\n",
  });

  const report = JSON.parse((await odd2rng([...words, "--format", "json"], { cwd })).stdout);
  expect(report.documents.map(({ valid }) => valid)).toEqual([false, true, false, true]);
  expect(await odd2rng(["validate", "--no-schematron", letters, "none/*.xml"], { cwd })).toMatchObject({
    status: 1,
  });
  expect(await odd2rng(["validate", "--no-schematron", letters])).toMatchObject({
    status: 0,
    stdout: "The schema is correct.\n",
  });
});

test("validate runs the Schematron that is embedded in a schema", async () => {
  const cwd = folderWith({ "a.xml": inTei('<text type="post"><p>\n<date/></p></text>') });
  await odd2rng([letters, "-o", "a.rng"], { cwd });
  expect((await odd2rng(["validate", "a.rng", "a.xml"], { cwd })).stderr).toContain(
    "a.xml:2:1: error: Give the date in standard form",
  );
});

test("--examples honours @valid", async () => {
  const eg = (valid, content) =>
    `\n<egXML xmlns="http://www.tei-c.org/ns/Examples" valid="${valid}">${content}</egXML>`;
  const prose =
    eg("true", "<hi/>") +
    eg("false", "<x/>") +
    eg("feasible", "<text/>") +
    eg("true", "<text/>") +
    eg("feasible", '<hi a=""/>');
  const cwd = project({ "a.odd": odd(`${modules}<moduleRef key="letters"/>`, 'start="text"', prose) });
  const { stdout, stderr } = await odd2rng(["validate", "a.odd", "--examples"], { cwd });
  expect(stdout).toBe("5 examples: 3 valid, 2 invalid\n");
  expect(stderr.match(/^a\.odd:\d+/gm)).toEqual(["a.odd:5", "a.odd:6"]);
});

test("a closed pipe ends quietly", async () => {
  const child = spawn(process.execPath, [bin, letters, "--offline"]);
  let stderr = "";
  child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  child.stdout.destroy();
  expect([(await once(child, "close"))[0], stderr]).toEqual([0, ""]);
});
