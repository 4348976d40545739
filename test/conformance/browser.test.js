import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { example, folderWith, odd2rng, run } from "../support/files.js";

let browser;
beforeAll(async () => {
  const executablePath = process.env.CHROMIUM ?? (await run("which", ["chromium"])).stdout.trim();
  browser = await chromium.launch({
    executablePath,
    args: ["--disable-background-networking", "--disable-component-update"],
  });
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
  await page.getByText("ODD", { exact: true }).click();
  expect(await page.locator(".view:visible").textContent()).toContain('<elementRef key="dateline"');
  expect(await page.locator(".search").isVisible()).toBe(false);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});
