import { createRequire } from "node:module";
import { chromium } from "playwright-core";
import { run } from "../support/files.js";

export async function launchChromium() {
  const executablePath = process.env.CHROMIUM ?? (await run("which", ["chromium"])).stdout.trim();
  return chromium.launch({
    executablePath,
    args: ["--disable-background-networking", "--disable-component-update"],
  });
}

/** What axe-core finds on a page, with all of its default rules. */
export async function accessibilityFaults(page) {
  await page.evaluate(createRequire(import.meta.url)("axe-core").source);
  const { violations } = await page.evaluate(() => axe.run({ resultTypes: ["violations"] }));
  return violations.flatMap(({ id, nodes }) =>
    nodes.slice(0, 3).map(({ html }) => `${id}: ${html.slice(0, 200)}`),
  );
}
