import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { folderWith, odd2rng, read, run } from "./support/files.js";

// In fixtures/first-release, the compiled ODD, voyage.rnc and the manifest are as release dda8424 wrote them. In
// fixtures/second-release, the folders out and witnesses are as 4bd08a3 wrote them. Each release builds the
// configuration in its folder, and runs the program there. None of these files may be made again.
function stored(release = "first") {
  const cwd = folderWith();
  cpSync(`fixtures/${release}-release`, cwd, { recursive: true });
  return { cwd, env: { ODD2RNG_CACHE_DIR: join(cwd, "cache") } };
}

/** Compiles the program of a release against the types of today, and gives the lines that it prints. */
async function linesOfProgram(release) {
  const { cwd } = stored(release);
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("."), join(cwd, "node_modules/odd2rng"), "junction");

  const settings = "--strict --target es2023 --module nodenext --skipLibCheck --types node".split(" ");
  const tsc = [resolve("node_modules/typescript/bin/tsc"), "--typeRoots", resolve("node_modules/@types")];
  expect(await run(process.execPath, [...tsc, ...settings, "program.mts"], { cwd })).toEqual({
    status: 0,
    stdout: "",
    stderr: "",
  });
  return (await run(process.execPath, ["program.mjs"], { cwd })).stdout.split("\n");
}

test("a program for the library of dda8424 compiles, and prints what it did", async () => {
  expect(await linesOfProgram("first")).toEqual([
    "grammar <!-- stamped --> 0",
    "false error invalid-document 1:66 84, error schematron 1:42 84",
    "false error invalid-document 1:66 84",
    "start = element log { empty }",
    "log watch !top log watch",
    "index.html true",
    "true 0",
    "Odd2rngError undefined-pattern error undefined-pattern 2:8 40",
    "mine",
    "",
  ]);
}, 60_000);

test("a stored configuration builds the same schema from a stored compiled ODD and download", async () => {
  const project = stored();
  expect(await odd2rng(["build"], project)).toMatchObject({ status: 0 });
  expect(readdirSync(join(project.cwd, "out")).sort()).toEqual(
    ["json", "odd", "rnc", "rng", "sch"].map((extension) => `voyage.${extension}`),
  );
  expect(read(project.cwd, "out/voyage.rnc")).toBe(read(project.cwd, "voyage.rnc"));
});

test("a stored compiled ODD has the schema and the rules of the ODD that it came from", async () => {
  const project = stored();
  for (const to of ["rnc", "sch"]) {
    const original = await odd2rng(["log.odd", "--to", to], project);
    expect(original.stdout).toContain("Note something.");
    expect(await odd2rng(["log.compiled.odd", "--to", to], project)).toEqual(original);
  }
});

test("a stored manifest tells which files of a site are odd2rng's", async () => {
  const project = stored();
  const inSite = (name) => join(project.cwd, "site", name);
  for (const name of [...JSON.parse(read(inSite(".odd2rng-docs.json"))).files, "mine.html"])
    writeFileSync(inSite(name), "earlier");
  writeFileSync(join(project.cwd, "log.odd"), read(project.cwd, "log.odd").replaceAll('"entry"', '"item"'));

  expect(await odd2rng(["docs", "log.odd", "-o", "site"], project)).toMatchObject({ status: 0 });
  expect(read(inSite("ref-log.html"))).toContain("<html");
  expect(existsSync(inSite("ref-entry.html"))).toBe(false);
  expect(read(inSite("mine.html"))).toBe("earlier");
});

test("a program for the library of 4bd08a3, on Node and for a browser, compiles and prints what it did", async () => {
  expect(await linesOfProgram("second")).toEqual([
    "false 0,1,2 true",
    "valid",
    "error schematron schematron 1:46-62",
    "error invalid-document unknown-element 1:46-52",
    "@tons = 0 A vessel weighs something. 1 1",
    "ship",
    "1 true 1",
    "true true false true",
    "fleet-ns.xsd,fleet-xml.xsd true",
    "true",
    "true error schematron schematron 1:46-62",
    "true",
    "",
  ]);
}, 60_000);

test("a stored configuration with a validate list builds over the outputs of its release", async () => {
  const project = stored("second");
  const before = ["rnc", "sch"].map((to) => read(project.cwd, `out/fleet.${to}`));
  const { status, stderr } = await odd2rng(["build"], project);
  expect([status, stderr.trim().split("\n").at(-1)]).toEqual([0, "1 document: 1 valid, 0 invalid"]);
  expect(["rnc", "sch"].map((to) => read(project.cwd, `out/fleet.${to}`))).toEqual(before);
});

test("the instructions of a stored compiled ODD still give the grammar, the rules and the canonical form", async () => {
  const project = stored("second");
  const resultsOf = (odd) =>
    Promise.all(
      [
        [odd, "--to", "rnc"],
        [odd, "--to", "sch"],
        ["canonicalize", odd, "texts/plymouth.xml"],
      ].map(async (words) => (await odd2rng([...words, "--strict"], project)).stdout),
    );
  const [grammar, rules, canonical] = await resultsOf("out/fleet.compiled.odd");
  expect([grammar, rules]).toEqual(["rnc", "sch"].map((to) => read(project.cwd, `out/fleet.${to}`)));
  expect(canonical).toMatch(/<boat>Jolly/);
});

test("the stored witnesses are known as such, and the JSON of validate has its fields", async () => {
  const project = stored("second");
  await odd2rng(["diff", "fleet.odd", "out/fleet.rng", "--witnesses", "witnesses"], project);
  expect(readdirSync(join(project.cwd, "witnesses"))).toEqual([]);

  const { stdout } = await odd2rng(["validate", "out/fleet.rng", "texts", "--format", "json"], project);
  expect(JSON.parse(stdout)).toMatchObject({
    valid: true,
    documents: [{ file: join("texts", "plymouth.xml"), valid: true }],
    rules: [],
    diagnostics: [],
  });
});
