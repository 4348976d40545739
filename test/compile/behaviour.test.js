import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { compile, parseXml } from "../../src/index.js";
import { serializeNode } from "../../src/xml/serialize.js";
import { elementsOf } from "../../src/xml/tree.js";
import { folderWith, read } from "../support/files.js";
import { libxml2Accepts } from "../support/odd.js";

// Each folder has an ODD, and two lists of documents: those that its schema must accept, and those that it must not.
describe.each(readdirSync("fixtures/behaviour"))("%s", (name) => {
  const folder = resolve("fixtures/behaviour", name);
  const odd = join(folder, "schema.odd");
  const [valid, invalid] = ["valid.xml", "invalid.xml"].map((file) =>
    elementsOf(parseXml(read(folder, file)).root).map((each) => serializeNode(each)),
  );
  const documents = [...valid, ...invalid];
  const expected = documents.map((document) => valid.includes(document));

  test("libxml2 gives the expected verdicts", async () => {
    expect(libxml2Accepts((await compile(odd)).text, documents)).toEqual(expected);
  });

  test("so it does by way of the compiled ODD, kept in another folder", async () => {
    const outputUri = join(folderWith(), "compiled.odd");
    const { text } = await compile(odd, { to: "odd", outputUri });
    expect(libxml2Accepts((await compile({ text }, { baseUri: outputUri })).text, documents)).toEqual(
      expected,
    );
  });

  test("our validator agrees", async () => {
    const validator = await (await compile(odd)).validator();
    const verdicts = await Promise.all(documents.map((document) => validator.validate(document)));
    expect(verdicts.map((verdict) => verdict.valid)).toEqual(expected);
  });
});
