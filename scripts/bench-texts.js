// Real texts under tei_all, beside Jing, SchXslt and an earlier release.
import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { copyTexts, extractRules, inTurn, saxon, schxslt } from "./bench-java.js";

const release = process.env.ODD2RNG_BENCH_RELEASE;
const javaRounds = 3;
const families = {
  grammar: { name: "Grammar alone, times as fast as Jing", median: 7, least: 2 },
  rules: { name: "With rules, times as fast as Jing and SchXslt", median: 15 },
  cold: { name: "With rules and an empty cache, times as fast as the earlier release", median: 1, least: 1 },
};

/** Finds every tag and attribute of a folder's texts, and does nothing else. No validator in Node can be quicker. */
const floor = `for (const name of fs.readdirSync(process.argv[1])) {
  const text = fs.readFileSync(path.join(process.argv[1], name), "utf8");
  for (const part = /<[^\\s<>]+|\\s[^\\s=<>]+="[^"<]*"/g; part.test(text); );
}`;

const filesIn = (folder) => readdirSync(folder).map((name) => join(folder, name));

function setCases({ name, folder }, { inScratch, odd2rng, empty }, schema, stylesheet) {
  const texts = inScratch(`texts/${folder}`);
  const jing = ["jing", schema, ...filesIn(texts)];
  const java = [
    { words: jing, mayFail: true },
    { words: [...saxon, "-xi", `-s:${texts}`, `-xsl:${stylesheet}`, `-o:${inScratch("svrl")}`] },
  ];
  const withRules = ["validate", schema, texts];
  const cold = { cache: inScratch("cold"), before: empty("cold"), rounds: javaRounds };
  const cases = [
    { name: "floor", command: [process.execPath, "-e", floor, texts] },
    { name: "Jing", command: jing, rounds: javaRounds },
    {
      name: "grammar",
      command: odd2rng(...withRules, "--no-schematron"),
      against: "Jing",
      family: families.grammar,
    },
    schxslt && { name: "Jing and SchXslt", command: inTurn(java), rounds: javaRounds },
    {
      name: "rules",
      command: odd2rng(...withRules),
      against: "Jing and SchXslt",
      family: families.rules,
      mostMegabytes: name === "conha19" && 250,
    },
    release && { name: "release", command: [process.execPath, release, ...withRules, "--offline"], ...cold },
    {
      name: "empty cache",
      command: odd2rng(...withRules),
      ...cold,
      against: "release",
      family: families.cold,
    },
  ];
  return cases.filter(Boolean).map(({ against, ...each }) => ({
    ...each,
    name: `texts/${name}, ${each.name}`,
    mayFail: true,
    target: against && [`texts/${name}, ${against}`],
  }));
}

/** The sample of I.Sicily, repeated to the size of the whole corpus. */
function corpusCases({ inScratch, odd2rng }, schema) {
  const sample = filesIn(inScratch("texts/isicily/inscriptions"));
  const texts = inScratch("isicily/inscriptions");
  cpSync(inScratch("texts/isicily/alists"), inScratch("isicily/alists"), { recursive: true });
  for (let n = 0; n < 5000; n++) cpSync(sample[n % sample.length], join(texts, `${n}.xml`));
  return [
    { name: "5,000 texts, Jing", command: ["jing", schema, ...filesIn(texts)], rounds: 1 },
    {
      name: "5,000 texts",
      command: odd2rng("validate", "--no-schematron", schema, texts),
      target: ["5,000 texts, Jing", 1 / 3],
    },
  ];
}

/** A Sanskrit text with an ID on every third element, whose body is repeated with new IDs. */
function sizeCases({ data, inScratch, odd2rng }, schema) {
  const [, head, body, tail] = /^(.*?<body>)(.*)(<\/body>.*)$/s.exec(
    readFileSync(join(data, "texts/sarit/sarit.xml"), "utf8"),
  );
  return [20, 200].map((megabytes) => {
    const path = inScratch(`${megabytes}.xml`);
    writeFileSync(path, head);
    for (let n = 0; n < (megabytes * 1e6) / Buffer.byteLength(body); n++)
      appendFileSync(path, body.replaceAll('xml:id="', `xml:id="c${n}`));
    appendFileSync(path, tail);
    return {
      name: `a text of ${megabytes} MB`,
      command: odd2rng("validate", "--no-schematron", "--max-file-size", "256", schema, path),
      rounds: javaRounds,
      ...(megabytes === 200 && { target: ["a text of 20 MB", 10], mostMegabytes: 600 }),
    };
  });
}

export async function textCases(bench) {
  const { data, inScratch } = bench;
  const [schema, rules, stylesheet] = [".rng", ".sch", ".xsl"].map((ending) =>
    inScratch(`reference${ending}`),
  );
  writeFileSync(schema, gunzipSync(readFileSync(join(data, "corpus/reference/exemplars.tei_all.rng.gz"))));
  if (schxslt) {
    // SchXslt is given its rules already compiled.
    await extractRules(schema, rules);
    execFileSync(saxon[0], [...saxon.slice(1), `-s:${rules}`, `-xsl:${schxslt}`, `-o:${stylesheet}`], {
      stdio: "ignore",
    });
    mkdirSync(inScratch("svrl"));
  }

  copyTexts(join(data, "texts"), inScratch("texts"));
  const sets = JSON.parse(readFileSync(join(data, "texts/manifest.json"), "utf8"));
  return [
    ...sets.flatMap((set) => setCases(set, bench, schema, stylesheet)),
    ...corpusCases(bench, schema),
    ...sizeCases(bench, schema),
  ];
}
