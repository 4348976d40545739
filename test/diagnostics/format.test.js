import { expect, test } from "vitest";
import { folderWith, odd2rng } from "../support/files.js";
import { TEI } from "../support/odd.js";

const twice = `<schemaSpec xmlns="${TEI}" ident="a" start="a">\n  <elementSpec ident="a"/>\n  <elementSpec\n    ident="a"/></schemaSpec>`;

test("the terminal underlines the first line of a range, and lists the related places", async () => {
  const { stderr } = await odd2rng(["a.odd"], { cwd: folderWith({ "a.odd": twice }) });
  expect(stderr.split("\n").slice(1)).toEqual([
    "  | <elementSpec",
    "  | ^~~~~~~~~~~~",
    "  = declared here: a.odd:2:3",
    "",
  ]);
});

test("JSON has the fault, the range, the related places and the fix", async () => {
  const { stderr } = await odd2rng(["a.odd", "--format", "json"], { cwd: folderWith({ "a.odd": twice }) });
  expect(JSON.parse(stderr).diagnostics).toMatchObject([
    {
      fault: "already-exists",
      endLine: 4,
      endColumn: 16,
      related: [{ file: "a.odd", line: 2, column: 3, endLine: 2, endColumn: 27, message: "declared here" }],
      fix: {
        title: 'Say mode="replace"',
        edits: [{ line: 3, column: 15, endLine: 3, endColumn: 15, text: ' mode="replace"' }],
      },
    },
  ]);
});
