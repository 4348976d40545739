import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { compileOdd } from "../../dist/lib/api/compile-odd.js";
import { explainToApply } from "../../dist/lib/api/explain.js";
import { changedBytes } from "../../dist/lib/api/file-changes.js";
import { perform } from "../../dist/lib/api/run.js";
import { Diagnostics, Odd2rngError } from "../../dist/lib/diagnostics/diagnostics.js";
import { answerTo } from "../../dist/lib/explain/answer.js";
import { findChanges } from "../../dist/lib/explain/changes/find-changes.js";
import { compareRules } from "../../dist/lib/explain/changes/rule-differences.js";
import { ExaminedOdd } from "../../dist/lib/explain/examined.js";
import { parseQuestion } from "../../dist/lib/explain/question.js";
import { nodeHost } from "../../dist/lib/host/node/host.js";
import { compile } from "../../dist/lib/index.js";
import { documentOfWitness } from "../../dist/lib/relaxng/compare/witness.js";
import { contains, nameKey, plainNames } from "../../dist/lib/relaxng/model/name-class.js";
import { tablesOf } from "../../dist/lib/relaxng/validate/tables.js";
import { RelaxNgValidator } from "../../dist/lib/relaxng/validate/validator.js";
import { placeRules } from "../../dist/lib/schematron/compare/placed-checks.js";
import { sourceFile } from "../../dist/lib/xml/decode.js";
import { parseFile } from "../../dist/lib/xml/parse.js";
import { serialize } from "../../dist/lib/xml/serialize.js";
import { documentOf } from "../../dist/lib/xml/tree.js";
import { folderWith, run } from "../support/files.js";
import { seeded } from "../support/seeded.js";
import { corpus, inCorpus } from "./shared.js";

const forms = ["element", "child", "attribute", "value"];
/** Some answers can have no remedy: the element has expired, or it brings a rule that may break a text. */
const greatestShareWithoutRemedy = 0.05;
/** Jing takes a second to start, so it judges only one document in so many. */
const jingInterval = 14;

const pool = new Map();
const environment = { host: nodeHost, pool };

function open(odd, options) {
  return perform(environment, options, async (job) => {
    const schema = await compileOdd(await job.read(odd), options, job);
    const rules = await placeRules(schema.rules, job.loader);
    return { examined: new ExaminedOdd(schema), rules: { ...rules, grammar: schema.checked.simple } };
  });
}

/** Makes up a question of one form, with the names that a document must have to show the answer. */
function madeUp(form, { generation: { odd }, paths, declared, routes, obstacles }, attributesOf, { pick }) {
  const inSources = odd.sources.flatMap(({ entries }) => entries.filter(({ kind }) => kind === "element"));
  const named = (elements) => elements.filter(({ name }) => name.kind === "name");
  const held = named([...paths.keys()]);
  const anyElement = () =>
    pick([true, false]) && inSources.length > 0 ? pick(inSources).ident : nameKey(pick(named(declared)).name);
  if (form === "element") return { element: anyElement() };

  const parent = pick(held);
  const element = nameKey(parent.name);
  if (form === "child") return { element, child: anyElement() };

  const namesOn = (each) => attributesOf(each).flatMap(({ name }) => plainNames(name).map(nameKey));
  if (form === "value")
    return {
      element,
      attribute: pick(namesOn(parent).filter((name) => !name.endsWith("}id"))) ?? "n",
      value: pick(["novel", "two words", "a&b's", "-1.5"]),
    };

  const spec = routes.specOf(parent);
  const inSource = (spec ? obstacles.attDefsAbove(spec) : []).map(({ name }) => nameKey(name));
  const lost = inSource.filter((name) => !namesOn(parent).includes(name));
  return {
    element,
    attribute: pick(pick([lost, lost, namesOn(pick(held))])) ?? pick(["unit", "type", "novel"]),
  };
}

function textOf({ element, child, attribute, value }) {
  return (
    element + (child ? `/${child}` : "") + (attribute ? `/@${attribute}` : "") + (value ? `=${value}` : "")
  );
}

/** Returns the smallest documents that have what a question asks about, one for each element that it may mean. */
function documentsShowing({ element, child, attribute, value }, examined) {
  const { paths, automaton, schema } = examined;
  const isCalled = (written) => (each) =>
    plainNames(each.name).some((name) =>
      [nameKey(name), name.local, `${name.prefix}:${name.local}`].includes(written),
    );
  const fill = (parent, leaf, item) =>
    automaton.smallest.fill(schema.checked.simple.contentOf(parent), {
      isLeaf: (each) => each === leaf,
      items: [item],
    });

  const contentsOf = (parent) => {
    if (child)
      return examined
        .childrenOf(parent)
        .filter(isCalled(child))
        .map((each) => fill(parent, each, automaton.smallest.element(each)));
    if (!attribute) return [automaton.smallest.element(parent).items];

    const [, ns = "", local] = /^(?:\{(.*)\})?(.*)$/.exec(attribute);
    return examined
      .attributesOf(parent)
      .filter(({ name }) => contains(name, ns, local))
      .map(({ source, content }) =>
        fill(parent, source, {
          kind: "attribute",
          name: { kind: "name", ns, local },
          value: value ?? automaton.sampleOf(content),
        }),
      );
  };
  return [...paths.keys()].filter(isCalled(element)).flatMap((subject) =>
    contentsOf(subject).map((items) => {
      const path = paths.get(subject);
      let inner = { ...automaton.smallest.element(subject), items };
      for (let depth = path.length - 2; depth >= 0; depth--)
        inner = {
          ...automaton.smallest.element(path[depth]),
          items: fill(path[depth], path[depth + 1], inner),
        };
      return serialize(documentOf(documentOfWitness(inner)));
    }),
  );
}

function validatorOf({ schema }) {
  const validator = new RelaxNgValidator(tablesOf(schema.checked));
  return (text) => validator.accepts(parseFile(sourceFile(text, "")).root);
}

/** Writes the changes to their files for as long as the work takes. */
async function whileApplied(changes, work) {
  const files = changes.map((change) => {
    const path = fileURLToPath(change.file.url);
    return { change, path, old: readFileSync(path) };
  });
  const write = (contentOf) => {
    for (const file of files) {
      writeFileSync(file.path, contentOf(file));
      pool.delete(file.change.file.url);
    }
  };
  write(({ change, old }) => changedBytes(change, old));
  await work().finally(() => write(({ old }) => old));
}

/** Jing would follow an XInclude or an xml:base, so it is given neither. A document that has one passes unjudged. */
async function jingAccepts(odd, options, document) {
  if (/XInclude|xml:base/.test(document)) return true;

  const schema = (await compile(odd, options)).text.replace(/ xml:base="[^"]*"/g, "");
  const folder = folderWith({ "schema.rng": schema, "shown.xml": document });
  return (await run("jing", ["-i", "schema.rng", "shown.xml"], { cwd: folder })).status === 0;
}

test("every remedy for a sample of at least 500 answers of no holds when it is applied", async () => {
  const copy = folderWith();
  cpSync(inCorpus(), copy, { recursive: true, filter: (path) => path !== inCorpus("reference") });
  const inCopy = (path) => path?.replace(inCorpus(), () => copy);
  const counts = Object.fromEntries(forms.map((form) => [form, { asked: 0, remedied: 0 }]));
  const withoutRemedy = [];
  let applied = 0;

  for (const [index, entry] of corpus.entries()) {
    const odd = inCopy(entry.odd);
    const options = {
      ...entry.options,
      source: inCopy(entry.options.source),
      cacheDir: join(copy, ".cache"),
    };
    const before = await open(odd, options).catch((error) => {
      // A few ODDs of the corpus are there for their errors.
      if (entry.reference || !(error instanceof Odd2rngError)) throw error;
    });
    if (!before?.examined.paths.size) continue;

    const random = seeded(index + 1);
    const isNo = (question) => answerTo(parseQuestion(textOf(question)), before.examined).lack;
    const attributesOf = (element) => before.examined.attributesOf(element);
    // A large schema takes long to compile and to compare, so it is asked fewer questions.
    const { size } = before.examined.paths;
    for (let turn = 0; turn < (size > 400 ? 1 : size > 200 ? 2 : 7); turn++) {
      const form = forms[(index + turn) % forms.length];
      const question = Array.from({ length: 12 }, () =>
        madeUp(form, before.examined, attributesOf, random),
      ).find(isNo);
      if (!question) continue;

      const label = `${entry.name}: ${textOf(question)}`;
      const { changes, whyNoFix } = await explainToApply(environment, odd, textOf(question), options, false);
      counts[form].asked++;
      if (whyNoFix) {
        withoutRemedy.push(`${label}: ${whyNoFix}`);
        continue;
      }

      counts[form].remedied++;
      await whileApplied(changes, async () => {
        const after = await open(odd, options);
        const [old, fresh] = [before, after].map(({ examined }) => examined.schema);
        const known = before.warnings.map(({ message }) => message);
        const shown = documentsShowing(question, after.examined).find(validatorOf(after.examined));
        const found = findChanges(old, fresh, compareRules(before.rules, after.rules), new Diagnostics());
        const outcome = {
          lack: answerTo(parseQuestion(textOf(question)), after.examined).lack?.kind,
          isShown: shown !== undefined,
          mayBreak: found.filter(({ mayBreak }) => mayBreak).map(({ message }) => message),
          newWarnings: after.warnings.map(({ message }) => message).filter((each) => !known.includes(each)),
          jing: applied++ % jingInterval !== 0 || !shown || (await jingAccepts(odd, options, shown)),
        };
        expect
          .soft(outcome, label)
          .toEqual({ lack: undefined, isShown: true, mayBreak: [], newWarnings: [], jing: true });
      });
    }
  }

  console.log(counts, `Without a remedy:\n${withoutRemedy.join("\n")}`);
  const asked = applied + withoutRemedy.length;
  expect(asked).toBeGreaterThanOrEqual(500);
  expect(Math.min(...Object.values(counts).map(({ remedied }) => remedied))).toBeGreaterThan(80);
  expect(withoutRemedy.length / asked).toBeLessThanOrEqual(greatestShareWithoutRemedy);
});
