import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { copyTexts, extractRules, inTurn, saxon, schxslt } from "./bench-java.js";
import { textCases } from "./bench-texts.js";

async function editionCases({ data, inScratch, odd2rng, empty }) {
  const manifest = JSON.parse(readFileSync(join(data, "editions/manifest.json"), "utf8"));
  const [ours, java] = [[], []];
  for (const { name, folder, schemas } of manifest) {
    if (!["dracor", "eltec", "parla-clarin", "mei"].includes(name)) continue;

    const [schema, texts] = [join(data, "editions", folder, schemas[0]), inScratch(`${name}-texts`)];
    copyTexts(join(data, "editions", folder, "texts"), texts);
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
  return [...(await editionCases(bench)), ...ruleSetCases(bench), ...(await textCases(bench))];
}
