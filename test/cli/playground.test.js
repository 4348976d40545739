import { readdirSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bin, example, folderWith, odd2rng, read } from "../support/files.js";
import { startPlayground } from "../support/playground.js";

test("the server is on loopback, and serves its page alone", async () => {
  const { address, stop } = await startPlayground([process.execPath, bin]);
  const statusOf = (path, headers) =>
    new Promise((resolve) =>
      get(address, { path, headers }, (response) => resolve(response.resume().statusCode)),
    );
  try {
    expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(
      await Promise.all(
        ["/", "/worker.js", "/../package.json", "/package.json"].map((path) => statusOf(path)),
      ),
    ).toEqual([200, 200, 404, 404]);
    expect(await statusOf("/", { Host: "example.org" })).toBe(403);
  } finally {
    stop();
  }
});

test("the static site has what the ODD reads, a valid text, and no path of the machine", async () => {
  const cwd = folderWith();
  expect((await odd2rng(["playground", example("letters.odd"), "-o", "site"], { cwd })).status).toBe(0);

  const { odd, text, files } = JSON.parse(read(cwd, "site/playground.json"));
  expect([odd.url, ...files.map(([url]) => url)]).toEqual([
    "file:///letters.odd",
    "file:///library.xml",
    "file:///chart.rng",
  ]);
  expect(
    readdirSync(join(cwd, "site")).filter((name) => read(cwd, "site", name).includes(process.cwd())),
  ).toEqual([]);
  expect((await odd2rng(["validate", example("letters.odd"), "-"], { input: text.text })).status).toBe(0);
});
