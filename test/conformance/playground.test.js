import { afterAll, beforeAll, expect, test } from "vitest";
import { bin, example, odd2rng, read } from "../support/files.js";
import { startPlayground } from "../support/playground.js";
import { accessibilityFaults, launchChromium } from "./chromium.js";
import { shared } from "./shared.js";

let [browser, server] = [];
beforeAll(async () => {
  [browser, server] = await Promise.all([launchChromium(), startPlayground([process.execPath, bin])]);
}, 120_000);
afterAll(async () => {
  server?.stop();
  await browser?.close();
});

async function open(settings) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 2400 }, ...settings });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => /sandboxed/.test(message.text()) || problems.push(message.text()));
  page.on(
    "request",
    (request) =>
      /^(data|blob):/.test(request.url()) ||
      request.url().startsWith(server.address) ||
      problems.push(request.url()),
  );
  await page.goto(server.address);
  await says(page, "#text-status", "No errors");
  return { page, problems };
}

const says = (page, selector, hasText) => page.locator(selector, { hasText }).waitFor();

async function retype(page, name, text) {
  await page.getByRole("textbox", { name, exact: true }).focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

test("an edit to the ODD breaks the text and mends it; completion, download and reload", async () => {
  const { page, problems } = await open();
  const [odd, letter] = [read(example("letters.odd")), read(example("letter.xml"))];
  await retype(page, "ODD", odd.replace('ident="hand"', 'ident="&lt;img src=x&gt;"'));
  await says(page, "#text-problems", 'Expected "post" or "<img src=x>"');
  expect(await page.locator("#text-problems img").count()).toBe(0);
  await retype(page, "ODD", odd);
  await says(page, "#text-status", "No errors");

  await retype(page, "Text", letter.replace("Dear all,", "Dear"));
  await page.locator("#text-editor").getByText("Dear", { exact: false }).click();
  await page.keyboard.press("End");
  for (const _ of "</salute>") await page.keyboard.press("ArrowLeft");
  await page.keyboard.type(" <dat", { delay: 60 });
  await says(page, ".cm-tooltip-autocomplete [aria-selected]", "date");
  await page.waitForTimeout(300);
  await page.keyboard.press("Enter");
  await page.keyboard.type("sir");
  await says(page, "#text-editor", "Dear <date>sir</date></salute>");
  await says(page, "#text-problems", "Give the date in standard form");

  await page.getByRole("tab", { name: "Reference" }).click();
  await page.frameLocator("#page").getByRole("heading", { name: "<date>" }).waitFor();
  await page.keyboard.press("ArrowRight");
  await page.frameLocator("#page").getByRole("link", { name: "ship", exact: true }).first().click();
  await page.frameLocator("#page").getByRole("heading", { name: "<ship>" }).waitFor();

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Download" }).click(),
  ]);
  expect(download.suggestedFilename()).toBe("letters.rng");
  expect(read(await download.path())).toBe((await odd2rng(["letters.odd"], { cwd: example("") })).stdout);

  await page.reload();
  await says(page, "#text-editor", "<date>sir</date>");
  expect(problems).toEqual([]);
});

test("a TEI source can be opened or dropped, and is still there after a reload", async () => {
  const { page, problems } = await open();
  await page.locator("#picker").setInputFiles(["odd/starter.odd"]);
  await says(page, "#odd-problems", "the playground does not have it");

  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "voyage.xml"));
    return transfer;
  }, read("odd/starter-text.xml"));
  await page.dispatchEvent("#odd-editor .cm-content", "drop", { dataTransfer });
  await says(page, "#message", "voyage.xml is the text.");
  await page.locator("#picker").setInputFiles([`${shared}/tei/Vault/4.11.0/xml/tei/odd/p5subset.xml`]);
  await says(page, "#compact", "element teiHeader");
  await page.reload();
  await says(page, "#compact", "element teiHeader");
  await says(page, "#text-status", "No errors");
  expect(problems).toEqual([]);
});

test("the work that release 4bd08a3 saved in a browser is opened", async () => {
  const { page } = await open();
  const saved = {
    odd: read(example("letters.odd")).replace('ident="hand"', 'ident="pigeon"'),
    text: read(example("letter.xml")).replace("Dear all,", "Dear Emma,"),
  };
  await page.evaluate((texts) => {
    for (const [pane, text] of Object.entries(texts))
      localStorage.setItem(`odd2rng / -2120411923 ${pane}`, text);
  }, saved);
  await page.reload();
  await says(page, "#text-editor", "Dear Emma,");
  await says(page, "#compact", "pigeon");
});

test.each([
  ["light", 1280],
  ["dark", 360],
])("axe finds no fault, in %s at %i pixels", async (colorScheme, width) => {
  const { page } = await open({ colorScheme, viewport: { width, height: 800 }, bypassCSP: true });
  await retype(page, "Text", read(example("letter.xml")).replace("<salute>", "<salute><dat/>"));
  await page.getByRole("button", { name: 'Change to "date"' }).waitFor();
  await says(page, "#compact", "start =");
  expect(await accessibilityFaults(page)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
});
