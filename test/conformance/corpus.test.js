import { expect, test } from "vitest";
import { docs } from "../../dist/lib/index.js";
import { run } from "../support/files.js";
import { brokenLinks } from "../support/links.js";
import { faultsInWords } from "../support/words.js";
import { env, withReference } from "./shared.js";

test.each(withReference)("$name: its docs have every word, and no broken link", async (entry) => {
  const { files } = await docs(entry.odd, entry.options);
  const { stdout: whole } = await run(
    "xmllint",
    ["--nonet", "--xinclude", "--noent", "--encode", "UTF-8", entry.odd],
    { env },
  );

  expect(faultsInWords(whole, files)).toEqual({ lost: [], joined: [] });
  // An author's relative link leads to a file of the project's, which the site does not have.
  const isAuthors = (link) => whole.includes(link.slice(link.indexOf(": ") + 2));
  expect(brokenLinks(files).filter((link) => !isAuthors(link) || /: (#|ref-)/.test(link))).toEqual([]);
});
