import { cpSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, inline, parseXml } from "../../dist/lib/index.js";
import { escapeText, serialize } from "../../dist/lib/xml/serialize.js";
import { descendants } from "../../dist/lib/xml/tree.js";
import { folderWith, read, run } from "../support/files.js";
import { inCorpus, options, shared, withReference } from "./shared.js";

/** The files on which the two validators disagree. */
async function disagreements(schema, files, ...flags) {
  const path = join(folderWith({ "schema.rng": schema.text }), "schema.rng");
  const { stdout } = await run("jing", [...flags, path, ...files]);
  expect(stdout).not.toMatch(/schema\.rng:|fatal:/);

  const validator = await schema.validator({ schematron: false });
  const found = [];
  for (const file of files) {
    const { valid, diagnostics } = await validator.validate(file);
    const complaint = stdout.split("\n").find((line) => line.startsWith(`${file}:`));
    if (valid !== (complaint === undefined)) found.push(complaint ?? `${file}: ${diagnostics[0].message}`);
  }
  return found;
}

test.each(readdirSync(join(shared, "cases")))("Jing's verdicts on the case %s", async (name) => {
  const folder = folderWith();
  cpSync(join(shared, "cases", name), folder, { recursive: true });
  await run("chmod", ["-R", "u+w", folder]);
  if (existsSync(join(folder, "base.odd"))) {
    writeFileSync(
      join(folder, "base.compiled.odd"),
      (await compile(join(folder, "base.odd"), { ...options, to: "odd" })).text,
    );
  }

  const files = readdirSync(folder)
    .filter((file) => /valid.*\.xml$/.test(file))
    .map((file) => join(folder, file));
  expect(files.length).toBeGreaterThan(0);
  expect(await disagreements(await compile(join(folder, "schema.odd"), options), files)).toEqual([]);
});

const values = [
  "",
  " ",
  "1",
  "-1",
  "0.5",
  "a b",
  "#a",
  "true",
  "2001-02-29",
  "2000-02-29",
  "high",
  "%",
  "a:b",
  "en-GB",
  "1a",
];
const mutations = [
  (element, pick) => element.children.splice(pick % (element.children.length + 1), 1),
  (element) => element.children.reverse(),
  (element, pick) => element.children.push(...element.children.slice(pick % (element.children.length + 1))),
  (element, pick) => element.children.unshift({ kind: "text", value: values[pick % values.length] }),
  (element, pick) => element.attributes.splice(pick % (element.attributes.length + 1), 1),
  (element, pick) =>
    Object.assign(element.attributes[pick % (element.attributes.length + 1)] ?? {}, {
      value: values[pick % values.length],
    }),
  (element, _, other) => Object.assign(element, { name: other.name, ns: other.ns, local: other.local }),
  (element, _, other) => Object.assign(element, { attributes: other.attributes }),
];

test.each(withReference.filter(({ valid }) => valid))(
  "Jing's verdicts on mutations of the documents of $name",
  async (entry) => {
    const edits = fc.sample(
      fc.tuple(fc.noBias(fc.nat()), fc.noBias(fc.nat()), fc.noBias(fc.nat()), fc.constantFrom(...mutations)),
      { seed: 7, numRuns: 40 },
    );
    const mutants = edits.map(([target, pick, other, mutate], index) => {
      // Without XInclude, which only our validator expands.
      const document = parseXml(
        read(inCorpus(entry.valid[index % entry.valid.length])).replaceAll("2001/XInclude", "2001/NoInclude"),
      );
      const elements = descendants(document.root);
      mutate(elements[target % elements.length], pick, elements[other % elements.length]);
      return [`${index}.xml`, serialize(document)];
    });

    const folder = folderWith(Object.fromEntries(mutants));
    const files = mutants.map(([name]) => join(folder, name));
    expect(
      await disagreements(
        await compile(entry.odd, entry.options),
        files,
        ...(entry.idConflict ? ["-i"] : []),
      ),
    ).toEqual([]);
  },
);

const samples = {
  anyURI: [
    "",
    "a b",
    "%",
    "%4",
    "%41",
    "a#b#c",
    "#",
    "http://",
    "http:",
    ":a",
    "1:a",
    "a:b",
    "a[1]",
    "?a[1]",
    "http://[::1]/",
    "http://a[b/",
    "//",
    "///",
    "a\\b",
    "é",
    "mailto:[x]",
    "http:///a",
    "http://?a",
    "#[a]",
  ],
  date: [
    "2000-02-29",
    "1900-02-29",
    "0000-01-01",
    "-0001-02-29",
    "-0004-02-29",
    "12345-01-01",
    "012345-01-01",
    "2000-01-01Z",
    "2000-01-01+14:00",
    "2000-01-01+14:01",
    "2000-1-1",
    "1582-10-10",
    "1500-02-29",
  ],
  // Not 24:00:00, which XML Schema allows and Jing does not.
  time: ["24:00:01", "23:59:60", "23:59:61", "12:00", "12:00:00.", "12:00:00.123456"],
  dateTime: ["2000-01-01T00:00:00", "2000-01-01 00:00:00"],
  gYear: ["1999", "999", "0000", "-0100", "+1999"],
  gMonth: ["--05", "--05--", "--13"],
  gMonthDay: ["--02-29", "--02-30"],
  duration: ["P1Y", "P", "PT", "P1YT", "-P1D", "PT1.5S", "PT.5S", "PT1.S", "P1.5Y", "P1W"],
  decimal: ["1.", ".1", ".", "+1", "1e1", "- 1"],
  double: ["INF", "+INF", "-INF", "NaN", "1e", "1.e1", ".e1", "0x1", "1d"],
  nonNegativeInteger: ["-0", "+0", "1.0", ""],
  unsignedByte: ["255", "256", "+1", "-0"],
  boolean: ["1", "True", " true "],
  language: ["en", "en-", "x-a", "abcdefghi", "e1", "en-123", "en_GB", ""],
  NCName: ["é", "a:b", "·a", "a·", "-a", "ª", "名"],
  NMTOKENS: ["", "a  b", "a,b"],
  QName: ["a", "xml:a", "no:a", ":a"],
  base64Binary: ["", "AA==", "AB==", "A A = =", "AAA"],
  hexBinary: ["", "aF", "a"],
};

test("Jing's verdicts on the edges of each datatype", async () => {
  const elements = Object.keys(samples).map(
    (type) => `<element name="${type}"><data type="${type}"/></element>`,
  );
  const schema = await inline(
    `<choice xmlns="http://relaxng.org/ns/structure/1.0" datatypeLibrary="http://www.w3.org/2001/XMLSchema-datatypes">${elements.join("")}</choice>`,
  );
  const documents = Object.entries(samples).flatMap(([type, texts]) =>
    texts.map((text, index) => [`${type}-${index}.xml`, `<${type}>${escapeText(text)}</${type}>`]),
  );

  const folder = folderWith(Object.fromEntries(documents));
  expect(
    await disagreements(
      schema,
      documents.map(([name]) => join(folder, name)),
    ),
  ).toEqual([]);
});
