import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { example, folderWith, odd2rng } from "../support/files.js";
import { accessibilityFaults, launchChromium } from "./chromium.js";
import { env, inCorpus } from "./shared.js";

let browser;
beforeAll(async () => {
  browser = await launchChromium();
}, 120_000);
afterAll(() => browser?.close());

async function open(output, entry, settings) {
  const folder = folderWith();
  expect(await odd2rng(["docs", example("letters.odd"), "-o", join(folder, output)])).toMatchObject({
    status: 0,
  });

  const page = await browser.newPage(settings);
  const problems = [];
  page.on("console", (message) => problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => /^(file|data):/.test(request.url()) || problems.push(request.url()));
  await page.goto(pathToFileURL(join(folder, entry)).href);
  return { page, problems };
}

test.each([
  ["site", "site/index.html", "main"],
  ["page.html", "page.html", "#ref-hi"],
])("%s: search, follow a link, switch the declaration", async (output, entry, scope) => {
  const { page, problems } = await open(output, entry);
  await page.keyboard.press("/");
  await page.keyboard.type("name of a ship");
  await page.keyboard.press("Enter");
  await page.waitForURL(/ref-ship/);

  await page
    .locator(scope === "main" ? "main" : "#ref-ship")
    .getByRole("link", { name: "hi", exact: true })
    .first()
    .click();
  await page.waitForURL(/ref-hi/);
  const section = page.locator(scope);
  expect(await section.locator(".view:visible").textContent()).toContain('<define name="tei_hi">');
  await section.getByText("Compact", { exact: true }).click();
  expect(await section.locator(".view:visible").textContent()).toContain("tei_hi = element hi {");
  expect(problems).toEqual([]);
});

test("a page works without JavaScript, and fits a phone", async () => {
  const { page } = await open("site", "site/ref-text.html", {
    javaScriptEnabled: false,
    viewport: { width: 360, height: 700 },
  });
  // The browser lays a part out only as it comes into view, which can move the label. A screenshot waits for that.
  const label = page.getByText("ODD", { exact: true });
  await label.scrollIntoViewIfNeeded();
  await page.screenshot();
  await label.click();
  expect(await page.locator(".view:visible").textContent()).toContain('<elementRef key="dateline"');
  expect(await page.locator(".search").isVisible()).toBe(false);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test.each([
  ["by mail", /ref-text/],
  ['"post"', /ref-text/],
  ["writer is vague", /index/],
])("the search finds values and prose: %s", async (query, address) => {
  const { page } = await open("site", "site/classes.html");
  await page.getByRole("searchbox").fill(query);
  await page.keyboard.press("Enter");
  await page.waitForURL(address);
  expect(page.url()).toMatch(address);
});

test.each(["light", "dark"])("axe finds no fault on any kind of page, in %s", async (colorScheme) => {
  const cwd = folderWith();
  await odd2rng(["docs", resolve("fixtures/docs/everything.odd"), "-o", "own"], { cwd });
  await odd2rng(["docs", example("letters.odd"), "-o", "one.html"], { cwd });
  await odd2rng(["docs", inCorpus("exemplars/tei_simplePrint.odd"), "-o", "tei"], { cwd, env });
  const names = [
    "elements",
    "attributes",
    "classes",
    "changes",
    "patterns",
    "ref-note",
    "ref-att.global",
    "ref-model.pLike",
    "ref-macro.paraContent",
    "ref-teidata.language",
  ];
  const paths = [
    "one.html",
    ...readdirSync(join(cwd, "own"))
      .filter((name) => name.endsWith(".html"))
      .map((name) => `own/${name}`),
    ...names.map((name) => `tei/${name}.html`),
  ];

  const page = await browser.newPage({ colorScheme });
  for (const path of paths) {
    await page.goto(pathToFileURL(join(cwd, path)).href);
    await page.getByRole("searchbox").fill("a");
    await page.locator(".results a").first().waitFor();
    expect(await accessibilityFaults(page), path).toEqual([]);
  }
});
