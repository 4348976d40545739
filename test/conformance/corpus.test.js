import { expect, test } from "vitest";
import { docs } from "../../dist/lib/index.js";
import { brokenLinks } from "../support/links.js";
import { withReference } from "./shared.js";

test.each(withReference)("$name: its docs have no broken link", async (entry) => {
  const { files } = await docs(entry.odd, entry.options);
  expect(files.has("index.html")).toBe(true);
  expect(brokenLinks(files)).toEqual([]);
});
