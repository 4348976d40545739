import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { folderWith, odd2rng, read, run } from "./support/files.js";

// The compiled ODD, voyage.rnc and the manifest in this folder are as release dda8424 wrote them, and that release
// builds the configuration from that cache and runs the program. None of them may be made again.
function stored() {
  const cwd = folderWith();
  cpSync("fixtures/first-release", cwd, { recursive: true });
  return { cwd, env: { ODD2RNG_CACHE_DIR: join(cwd, "cache") } };
}

test("a program for the released library compiles, and prints what it did", async () => {
  const { cwd } = stored();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("."), join(cwd, "node_modules/odd2rng"), "junction");

  const settings = "--strict --target es2023 --module nodenext --skipLibCheck --types node".split(" ");
  const tsc = [resolve("node_modules/typescript/bin/tsc"), "--typeRoots", resolve("node_modules/@types")];
  expect(await run(process.execPath, [...tsc, ...settings, "program.mts"], { cwd })).toEqual({
    status: 0,
    stdout: "",
    stderr: "",
  });
  expect((await run(process.execPath, ["program.mjs"], { cwd })).stdout.split("\n")).toEqual([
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
