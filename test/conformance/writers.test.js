import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, inline } from "../../dist/lib/index.js";
import { example, folderWith, read, run } from "../support/files.js";
import { options } from "./shared.js";

// Every writer takes what every reader gives. The judges are Jing, xmllint and Xerces.

const TEI = "http://www.tei-c.org/ns/1.0";
const vocabularies = {
  "with rules": { odd: read("odd/starter.odd"), valid: read("odd/starter-text.xml"), root: "TEI" },
  "without rules": {
    odd: `<schemaSpec xmlns="${TEI}" ident="plain" source="${example("library.xml")}" start="text">
      <moduleRef key="base"/><moduleRef key="prose"/><moduleRef key="letters"/></schemaSpec>`,
    valid: `<text xmlns="${TEI}" xml:lang="en"><salute>Dear all,</salute><p>We sail.</p></text>`,
    root: "text",
  },
};

const hinted = (text, ns) =>
  text.replace(
    /<[a-zA-Z][^\s/>]*/,
    `$& xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:schemaLocation="${ns} out.xsd"`,
  );
const bare = (text) => text.replace(/<\?.*?\?>|<!--.*?-->/gs, "").trim();

async function save(cwd, name, running) {
  const { text, companions = [] } = await running;
  for (const [each, content] of [[name, text], ...companions]) writeFileSync(join(cwd, each), content);
  return join(cwd, name);
}

const xerces = (name, ...flags) => ["SAXCount", "-v=always", "-n", ...flags, name];
const xmllint = (name, flag, schema) => ["xmllint", "--nonet", "--noout", flag, schema, name];
const judges = {
  rng: (name) => [["jing", "out.rng", name], xmllint(name, "--relaxng", "out.rng")],
  rnc: (name) => [["jing", "-c", "out.rnc", name]],
  xsd: (name) => [
    ["jing", "out.xsd", name],
    xmllint(name, "--schema", "out.xsd"),
    xerces(`${name}.hinted`, "-s", "-f"),
  ],
  dtd: (name) => [xmllint(name, "--dtdvalid", "out.dtd"), xerces(`${name}.typed`)],
};

const cases = Object.keys(vocabularies).flatMap((vocabulary) =>
  ["odd", "compiled odd", "rng", "rnc"].flatMap((form) =>
    [[], ["copy.xsl"]].map((xslt) => [form, vocabulary, xslt]),
  ),
);

test.each(cases)(
  "from %s %s, after %j, every output keeps a valid text valid and fails a broken one",
  async (form, vocabulary, xslt) => {
    const { odd, valid, root } = vocabularies[vocabulary];
    const texts = { "valid.xml": bare(valid), "broken.xml": bare(valid).replace("<p>", "<p><text/>") };
    const cwd = folderWith({
      "in.odd": odd,
      "copy.xsl":
        '<transform xmlns="http://www.w3.org/1999/XSL/Transform" version="3.0"><mode on-no-match="shallow-copy"/></transform>',
      ...Object.fromEntries(
        Object.entries(texts).flatMap(([name, text]) => [
          [name, text],
          [`${name}.hinted`, hinted(text, TEI)],
          [`${name}.typed`, `<!DOCTYPE ${root} SYSTEM "out.dtd">${text}`],
        ]),
      ),
    });
    const format = form.replace("compiled ", "");
    const input =
      form === "odd"
        ? join(cwd, "in.odd")
        : await save(cwd, `made.${format}`, compile(join(cwd, "in.odd"), { ...options, to: format }));
    const write = (to) =>
      (format === "odd" ? compile : inline)(input, {
        ...options,
        to,
        outputUri: join(cwd, `out.${to}`),
        xslt: xslt.map((name) => resolve(cwd, name)),
      });

    for (const [to, commandsFor] of Object.entries(judges)) {
      const result = await write(to);
      await save(cwd, `out.${to}`, result);
      const tellsOfRules = result.notes.some(({ fault }) => fault === "dropped-rules");
      const keepsRules = result.text.includes("Give the date in standard form");
      if (vocabulary === "with rules") expect(keepsRules || tellsOfRules, to).toBe(true);

      for (const name of Object.keys(texts)) {
        for (const [command, ...words] of commandsFor(name)) {
          const { status, stdout, stderr } = await run(command, words, { cwd });
          expect(status === 0, `${command} ${words.join(" ")}\n${stdout}${stderr}`).toBe(
            name === "valid.xml",
          );
          if (command === "SAXCount") expect(stderr).not.toContain("Warning");
        }
      }
    }
    expect(JSON.parse((await write("completions")).text).elements.map(({ name }) => name)).toContain("p");
  },
);

const names = ["a", "b", "x:a", "x:b", "y:a"];
const declaration = fc.record({
  name: fc.constantFrom(...names),
  children: fc.subarray([1, 2, 3, 4, 5], { maxLength: 3 }),
  asClass: fc.boolean(),
});

test("Xerces takes the XML Schema of names that have several types in several namespaces", async () => {
  const property = fc.asyncProperty(
    fc.array(declaration, { minLength: 6, maxLength: 6 }),
    async (declarations) => {
      const all = [{ name: "root", children: [1, 2, 3], asClass: false }, ...declarations.slice(1)];
      const lines = all.flatMap(({ name, children, asClass }, index) => {
        const options = children.map((child) => `e${child}`).join(" | ") || "empty";
        return [
          `e${index} = element ${name} { attribute k${index} { text }, (${asClass ? `c${index}` : options})* }`,
          `c${index} = ${options}`,
        ];
      });
      const text = `default namespace = "urn:m"\nnamespace x = "urn:x"\nnamespace y = "urn:y"\nstart = e0\n${lines.join("\n")}`;
      const instance = (index, depth) => {
        const { name, children } = all[index];
        return `<${name} k${index}="">${depth > 0 ? children.map((child) => instance(child, depth - 1)).join("") : ""}</${name}>`;
      };
      const cwd = folderWith({
        "t.xml": hinted(
          instance(0, 4).replace("<root", '$& xmlns="urn:m" xmlns:x="urn:x" xmlns:y="urn:y"'),
          "urn:m",
        ),
      });
      await save(cwd, "out.xsd", inline({ text }, { to: "xsd", outputUri: join(cwd, "out.xsd") }));
      for (const [command, ...words] of [
        xerces("t.xml", "-s", "-f"),
        xmllint("t.xml", "--schema", "out.xsd"),
      ]) {
        const { status, stderr } = await run(command, words, { cwd });
        expect(status, `${text}\n${stderr}`).toBe(0);
      }
    },
  );
  await fc.assert(property, { seed: 25, numRuns: Number(process.env.RUNS ?? 300) });
});
