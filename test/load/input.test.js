import { createReadStream, existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test, vi } from "vitest";
import { compile, inline, memoryHandler, npmHandler, parseXml } from "../../src/index.js";
import { example, folderWith, read } from "../support/files.js";
import { RNG } from "../support/odd.js";

const leaf = (name) => `<element xmlns="${RNG}" name="${name}"><empty/></element>`;
const reference = (href, more = "") => `<externalRef xmlns="${RNG}" href="${href}" ${more}/>`;

test("every kind of input gives the same schema", async () => {
  const path = example("letters.odd");
  const url = pathToFileURL(path);
  const text = read(path);
  const expected = (await compile(path)).text;

  for (const input of [url, url.href, { path }, { url }, parseXml(text, url.href)])
    expect((await compile(input)).text).toBe(expected);
  for (const input of [
    text,
    { text },
    Buffer.from(text),
    { bytes: Buffer.from(text) },
    createReadStream(path),
    { stream: createReadStream(path) },
    { tree: parseXml(text) },
  ]) {
    expect((await compile(input, { baseUri: url.href })).text).toBe(expected);
  }
});

test("a path may hold spaces, accents, # and %", async () => {
  const folder = folderWith({
    "é #1 100%/main.rng": reference("a b%.rng"),
    "é #1 100%/a b%.rng": leaf("found"),
  });
  expect((await inline(join(folder, "é #1 100%/main.rng"))).text).toContain("found");
});

test("xml:base, baseUri and defaultBaseUri stack up", async () => {
  const handlers = [memoryHandler({ "app:/a/b/c/leaf.rng": leaf("found") })];
  expect(
    (
      await inline(reference("leaf.rng", 'xml:base="c/"'), {
        handlers,
        defaultBaseUri: "app:/a/",
        baseUri: "b/main.rng",
      })
    ).text,
  ).toContain("found");
});

test("npm: reads within an installed package, whatever its exports say", async () => {
  const folder = folderWith({
    "node_modules/@s/p/package.json": '{ "exports": {} }',
    "node_modules/@s/p/rng/main.rng": reference("../leaf.rng"),
    "node_modules/@s/p/leaf.rng": leaf("found"),
  });
  const handlers = [npmHandler(folder)];
  expect((await inline("npm:@s/p/rng/main.rng", { handlers })).text).toContain("found");
  await expect(inline("npm:@s/p/../other.rng", { handlers })).rejects.toThrow("leads out of the package");
});

test("with a memory handler, nothing is read from disk or cached on it", async () => {
  const cache = join(folderWith(), "cache");
  vi.stubEnv("ODD2RNG_CACHE_DIR", cache);
  const handlers = [memoryHandler({ "big.rng": leaf("a") + " ".repeat(100_000) })];
  await inline("big.rng", { handlers });
  await expect(inline(example("chart.rng"), { handlers })).rejects.toThrow("no handler takes this URL");
  expect(existsSync(cache)).toBe(false);
  vi.unstubAllEnvs();
});

test("a catalog's exact entry beats its longest rewrite, and nextCatalog is followed", async () => {
  const catalog = (entries) =>
    `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entries}</catalog>`;
  const folder = folderWith({
    "first.xml": catalog('<nextCatalog catalog="first.xml"/><nextCatalog catalog="next.xml"/>'),
    "next.xml": catalog(`<rewriteURI uriStartString="https://example.org/" rewritePrefix="short/"/>
      <rewriteURI uriStartString="https://example.org/a/" rewritePrefix="long/"/><uri name="https://example.org/a/leaf.rng" uri="exact.rng"/>`),
    "long/main.rng": reference("leaf.rng"),
    "exact.rng": leaf("exact"),
  });
  expect(
    (await inline("https://example.org/a/main.rng", { catalogs: [join(folder, "first.xml")], offline: true }))
      .text,
  ).toContain("exact");
});
