import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Run } from "../dist/lib/api/run.js";
import { openSchema } from "../dist/lib/api/validation/open-schema.js";
import { nodeHost } from "../dist/lib/host/node/host.js";
import { schematronSchema } from "../dist/lib/output/sch.js";
import { serializeNode } from "../dist/lib/xml/serialize.js";
import { teiDocument } from "./bench-inputs.js";

const schxslt = process.env.ODD2RNG_BENCH_SCHXSLT;
const saxon = [
  "java",
  "-cp",
  process.env.ODD2RNG_BENCH_SAXON ?? "/usr/share/java/Saxon-HE.jar",
  "net.sf.saxon.Transform",
];

const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** One shell command that runs them in turn. An invalid text is no failure, though it gives the status 1. */
function inTurn(commands) {
  const steps = commands.map(
    ({ words, mayFail }) => `${words.map(quoted).join(" ")} || [ $? = ${mayFail ? 1 : 0} ] || exit 2`,
  );
  return ["sh", "-c", steps.join("\n")];
}

/** Java is handed the embedded rules as a schema of their own, and that is not timed. */
async function extractRules(schema, path) {
  const run = new Run({ host: nodeHost }, { offline: true, cacheDir: false });
  const { rules } = await openSchema(await run.read({ path: schema }), {}, true, run);
  writeFileSync(path, serializeNode(schematronSchema(rules, "rules", rules.at.file.url)));
}

async function editionCases({ data, inScratch, odd2rng, empty }) {
  const manifest = JSON.parse(readFileSync(join(data, "editions/manifest.json"), "utf8"));
  const [ours, java] = [[], []];
  for (const { name, folder, schemas } of manifest) {
    if (!["dracor", "eltec", "parla-clarin", "mei"].includes(name)) continue;

    const [schema, texts] = [schemas[0], "texts"].map((each) => join(data, "editions", folder, each));
    const [rules, stylesheet, reports] = [".sch", ".xsl", ""].map((ending) => inScratch(name + ending));
    await extractRules(schema, rules);
    mkdirSync(reports);
    ours.push({ words: odd2rng("validate", schema, texts), mayFail: true });
    java.push(
      { words: ["jing", schema, ...readdirSync(texts).map((text) => join(texts, text))], mayFail: true },
      { words: [...saxon, `-s:${rules}`, `-xsl:${schxslt}`, `-o:${stylesheet}`] },
      { words: [...saxon, `-s:${texts}`, `-xsl:${stylesheet}`, `-o:${reports}`] },
    );
  }

  const peer = "validate editions, Java";
  return [
    ...(schxslt ? [{ name: peer, command: inTurn(java), rounds: 3 }] : []),
    {
      name: "validate editions, empty cache",
      command: inTurn(ours),
      cache: inScratch("cold"),
      before: empty("cold"),
      target: [peer, 0.5],
    },
  ];
}

/** A large set of rules that is not TEI's, on many small documents. Java compiles the rules, and then runs them. */
function ruleSetCases({ data, inScratch, odd2rng, empty }) {
  const folder = join(data, "rule-sets/en16931");
  const rules = join(folder, "EN16931-UBL-validation-preprocessed.sch");
  const texts = join(folder, "texts");
  const stylesheet = inScratch("en16931.xsl");
  mkdirSync(inScratch("en16931"));
  const java = [
    { words: [...saxon, `-s:${rules}`, `-xsl:${schxslt}`, `-o:${stylesheet}`] },
    { words: [...saxon, `-s:${texts}`, `-xsl:${stylesheet}`, `-o:${inScratch("en16931")}`] },
  ];

  const peer = "validate en16931, Java";
  return [
    ...(schxslt ? [{ name: peer, command: inTurn(java) }] : []),
    {
      name: "validate en16931, empty cache",
      command: odd2rng("validate", rules, texts),
      mayFail: true,
      cache: inScratch("cold"),
      before: empty("cold"),
      target: [peer, 1 / 5],
    },
  ];
}

export async function validationCases(bench) {
  const { inScratch, odd2rng } = bench;
  const schema = inScratch("tei_all.rng");
  const text = (name, content) => {
    writeFileSync(inScratch(name), content);
    return inScratch(name);
  };

  const sizes = Object.entries({ "100 kB": 1e5, "1 MB": 1e6, "10 MB": 1e7 });
  const growing = ["", " with findings"].flatMap((kind) =>
    sizes.map(([size, bytes], index) => {
      // Outside a post, this attribute breaks one of TEI's rules.
      const content = kind
        ? teiDocument(bytes).replaceAll("<p>", '<p generatedBy="human">')
        : teiDocument(bytes);
      return {
        name: `validate ${size}${kind}`,
        command: odd2rng("validate", schema, text(`${size}${kind}.xml`, content)),
        mayFail: kind !== "",
        target: index > 0 && [`validate ${sizes[index - 1][0]}${kind}`, 12],
        mostMegabytes: bytes === 1e7 && 1024,
      };
    }),
  );

  const many = [500, 5000].flatMap((count) => {
    mkdirSync(inScratch(`${count}`));
    for (let n = 0; n < count; n++) text(`${count}/${n}.xml`, teiDocument(3000));
    return [[], ["--jobs", "1"]].map((jobs) => ({
      name: ["validate", count, "files", ...jobs].join(" "),
      command: odd2rng("validate", schema, inScratch(`${count}`), ...jobs),
      target: count > 500 && [["validate 500 files", ...jobs].join(" "), 1, "memory"],
    }));
  });

  const grammarOnly = [
    ["2 kB", text("2 kB.xml", teiDocument(2000)), 1],
    ["1 MB", inScratch("1 MB.xml")],
    ["10 MB", inScratch("10 MB.xml"), 1 / 1.5],
  ].flatMap(([size, file, most]) => [
    { name: `validate ${size}, Jing`, command: ["jing", schema, file] },
    {
      name: `validate ${size}, grammar only`,
      command: odd2rng("validate", "--no-schematron", schema, file),
      target: [`validate ${size}, Jing`, most],
      mostMegabytes: size === "10 MB" && 300,
    },
  ]);
  return [...(await editionCases(bench)), ...ruleSetCases(bench), ...growing, ...many, ...grammarOnly];
}
