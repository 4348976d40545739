import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { decode, sourceFile } from "../../dist/lib/xml/decode.js";
import { parseFile } from "../../dist/lib/xml/parse.js";
import { attribute, elementsOf, textOf } from "../../dist/lib/xml/tree.js";
import { collapse } from "../../dist/lib/xml/white-space.js";
import { XPathCompiler } from "../../dist/lib/xpath/compile/compile.js";
import { DocumentRun, focusOn, noFocus, startAt } from "../../dist/lib/xpath/context.js";
import { constructTree, treeOfDocument } from "../../dist/lib/xpath/data/tree-builder.js";
import { describe, isTrue, stringOf } from "../../dist/lib/xpath/data/values.js";
import { loading, Unsupported, XPathError } from "../../dist/lib/xpath/errors.js";
import { LazyCode } from "../../dist/lib/xpath/lazy-code.js";
import { inXPathTerms, Meter } from "../../dist/lib/xpath/meter.js";
import { parseName, parseXPath } from "../../dist/lib/xpath/syntax/parse.js";
import { ARRAY, ERR, FN, MAP, MATH, XS } from "../../dist/lib/xpath/syntax/syntax.js";
import { contentOf } from "../../dist/lib/xpath/xslt/content.js";

// A driver for the W3C's test suite of XPath and XQuery, whose format is in its catalog-schema.xsd.

/** For each type of dependency, the values that the evaluator satisfies. */
const claims = {
  spec: /^XP(20\+|30\+|31\+?)$/,
  feature: /^(higherOrderFunctions|namespace-axis|xpath-1\.0-compatibility)$/,
  "xml-version": /^1\.0(:5\+)?$/,
  "xsd-version": /^1\.1$/,
  language: /^en$/,
  "default-language": /^en$/,
  "unicode-normalization-form": /^NF/,
};

const usualPrefixes = { xs: XS, xsi: `${XS}-instance`, fn: FN, math: MATH, map: MAP, array: ARRAY, err: ERR };
const code = new LazyCode();
const trees = new Map();

/** The case needs what rules never have, such as XML Schema, or a file that the suite's copy lacks. */
class LeftOut extends Error {}

function leaveOut(reason) {
  throw new LeftOut(reason);
}

const named = (parent, local) => elementsOf(parent).filter((each) => each.local === local);
const pathOf = (element) => join(dirname(fileURLToPath(element.file.url)), attribute(element, "file"));
const readXml = (path) => parseFile(sourceFile(readFileSync(path), pathToFileURL(path).href));

function contentAt(element) {
  if (!attribute(element, "file")) return textOf(element);
  return existsSync(pathOf(element)) ? sourceFile(readFileSync(pathOf(element)), "").text : leaveOut("file");
}

function rootOf(source, url) {
  const key = `${pathOf(source)} ${url}`;
  if (/strict|lax/.test(attribute(source, "validation") ?? "")) leaveOut("schema");
  try {
    const file = () => sourceFile(readFileSync(pathOf(source)), url ?? pathToFileURL(pathOf(source)).href);
    if (!trees.has(key)) trees.set(key, treeOfDocument(parseFile(file()), trees.size + 1));
  } catch {
    leaveOut("file");
  }
  return trees.get(key).root;
}

function resourcesOf({ documents, texts }) {
  const elsewhere = () => leaveOut("file");
  return {
    documents: (urls) => urls.map((url) => documents.get(url) ?? elsewhere()),
    text(url, _, encoding) {
      const resource = texts.get(url) ?? elsewhere();
      if (!existsSync(pathOf(resource))) elsewhere();
      // Decoding is the work of whoever reads the file, and so no part of the evaluator.
      try {
        return decode(readFileSync(pathOf(resource)), url, encoding ?? attribute(resource, "encoding"));
      } catch {
        return elsewhere();
      }
    },
    collection: elsewhere,
    collectionUris: elsewhere,
  };
}

function evaluate(text, environment, more = {}) {
  const { prefixes, base, isCompatible, formats, item } = environment;
  const variables = new Map([...environment.variables, ...Object.entries(more)]);
  const compiler = new XPathCompiler({
    at: { file: { url: base, text: "" }, offset: 0 },
    base,
    prefixes,
    isCompatible,
    code,
    variable: (name) => variables.get(name) && { isSteady: true, read: () => variables.get(name) },
    function: () => undefined,
    key: () => undefined,
    decimalFormat: (name) => formats.get(name),
    onUnsupported() {},
  });
  const focus = item ? focusOn(item) : noFocus;
  return loading(() => {
    const run = new DocumentRun(item, resourcesOf(environment), new Meter(() => {}));
    return compiler.value(parseXPath(text, prefixes, prefixes.get("")))(focus, startAt(focus, run));
  });
}

async function environmentOf(element, base, isCompatible) {
  const environment = {
    base,
    isCompatible,
    prefixes: new Map(Object.entries(usualPrefixes)),
    variables: new Map(),
    formats: new Map(),
    documents: new Map(),
    texts: new Map(),
  };
  const parts = element ? elementsOf(element) : [];
  const stated = parts.find(({ local }) => local === "static-base-uri");
  if (stated)
    environment.base =
      attribute(stated, "uri") === "#UNDEFINED" ? leaveOut("base") : attribute(stated, "uri");

  for (const part of parts) {
    const [uri, role, name] = ["uri", "role", "name"].map((each) => attribute(part, each));
    const url = uri && URL.canParse(uri, environment.base) ? new URL(uri, environment.base).href : undefined;
    if (part.local === "schema" || part.local === "context-item") leaveOut(part.local);
    if (part.local === "collation" && (attribute(part, "default") || uri.includes("/qt-fots-")))
      leaveOut("collation");
    if (part.local === "namespace") environment.prefixes.set(attribute(part, "prefix"), uri);
    if (part.local === "resource") environment.texts.set(url, part);
    if (part.local === "param")
      environment.variables.set(
        name,
        await evaluate(attribute(part, "select") ?? leaveOut("parameter"), environment),
      );
    if (part.local === "decimal-format")
      environment.formats.set(
        name ? parseName(name, part.namespaces) : "",
        Object.fromEntries(part.attributes.map((each) => [each.name, each.value])),
      );
    if (part.local !== "source") continue;

    const root = rootOf(part, url);
    environment.documents.set(url, root);
    if (role === ".") environment.item = root;
    else if (role) environment.variables.set(role.slice(1), [root]);
  }
  return environment;
}

/** XML without its prefixes, and with its attributes in order. */
function canonical(children) {
  const spell = (node) => {
    if (node.kind === "text") return node.value;
    const attributes = node.attributes.map(spell).sort();
    return `\0${node.kind} {${node.ns}}${node.local} ${node.value} ${attributes}\0${node.children.map(spell).join("")}\0`;
  };
  return constructTree({ kind: "document", children }, "", 0).root.children.map(spell).join("").trim();
}

const isPermutation =
  "let $wanted := (#) return count($wanted) = count($result) and " +
  "(every $one in $result satisfies count($result[deep-equal(., $one)]) = count($wanted[deep-equal(., $one)]))";

async function holds(assertion, outcome, environment) {
  const { local } = assertion;
  const { value, error } = outcome;
  if (local === "any-of" || local === "all-of" || local === "not") {
    const all = [];
    for (const each of elementsOf(assertion)) all.push(await holds(each, outcome, environment));
    return local === "not" ? !all[0] : local === "any-of" ? all.includes(true) : !all.includes(false);
  }
  if (local === "error")
    return error !== undefined && ["*", error.code].includes(attribute(assertion, "code"));
  if (!value) return false;

  const text = contentAt(assertion);
  const check = async (test) =>
    isTrue(await evaluate(test, { ...environment, isCompatible: false }, { result: value }));
  const tidy = attribute(assertion, "normalize-space") === "true" ? collapse : String;
  const judges = {
    "assert-true": () => value.length === 1 && value[0] === true,
    "assert-false": () => value.length === 1 && value[0] === false,
    "assert-empty": () => value.length === 0,
    "assert-count": () => value.length === Number(text),
    "assert-string-value": () => tidy(value.map(stringOf).join(" ")) === tidy(text),
    "assert-type": () => check(`$result instance of ${text}`),
    "assert-eq": () =>
      check(`count($result) = 1 and (deep-equal($result, (${text})) or $result = (${text}))`),
    "assert-deep-eq": () => check(`deep-equal($result, (${text}))`),
    "assert-permutation": () => check(isPermutation.replace("#", () => text)),
    "assert-xml": () => {
      const wanted = parseFile({ url: "", text: `<all>${text.replace(/^<\?xml .*?\?>/, "")}</all>` }).root
        .children;
      return canonical(contentOf(value).children) === canonical(wanted);
    },
    assert: () => check(text),
  };
  try {
    return await (judges[local] ?? (() => leaveOut("serialization")))();
  } catch (thrown) {
    if (thrown instanceof XPathError) return false;
    throw thrown;
  }
}

function kindsOf(assertion) {
  const inner = elementsOf(assertion);
  return inner.length > 0 ? inner.flatMap(kindsOf) : [assertion.local];
}

async function judge(test, dependencies, environments) {
  const isMet = (dependency) =>
    attribute(dependency, "value")
      .split(" ")
      .some((each) => claims[attribute(dependency, "type")]?.test(each)) ===
    (attribute(dependency, "satisfied") !== "false");
  if (!dependencies.every(isMet) || named(test, "module").length > 0) leaveOut("dependency");

  const [stated] = named(test, "environment");
  const isCompatible = dependencies.some(
    (each) =>
      attribute(each, "value") === "xpath-1.0-compatibility" && attribute(each, "satisfied") !== "false",
  );
  const environment = await environmentOf(
    environments.get(stated && attribute(stated, "ref")) ?? stated,
    test.file.url,
    isCompatible,
  );
  const text = contentAt(named(test, "test")[0]);
  const outcome = await evaluate(text, environment).then(
    (value) => ({ value }),
    (thrown) => {
      const error = inXPathTerms(thrown);
      if (!(error instanceof XPathError)) throw error;
      return { error };
    },
  );

  const [expected] = elementsOf(named(test, "result")[0]);
  if (await holds(expected, outcome, environment)) return { verdict: "right" };

  const kinds = kindsOf(expected);
  const detail = `${collapse(text).slice(0, 300)} gives ${outcome.error ? `${outcome.error.code} ${outcome.error.message}` : outcome.value.slice(0, 20).map((each) => describe([each]))}`;
  if (outcome.error)
    return { verdict: kinds.includes("error") ? "other error code" : "error for a value", detail };
  return { verdict: kinds.every((kind) => kind === "error") ? "value for an error" : "wrong value", detail };
}

/** The verdict on each case of the suite in a folder. */
export async function runSuite(folder) {
  const catalog = readXml(join(folder, "catalog.xml")).root;
  const results = [];
  for (const entry of named(catalog, "test-set")) {
    const set = readXml(pathOf(entry)).root;
    const environments = new Map(
      [catalog, set]
        .flatMap((each) => named(each, "environment"))
        .map((each) => [attribute(each, "name"), each]),
    );
    for (const test of named(set, "test-case")) {
      const own = named(test, "dependency");
      const isSpec = (each) => attribute(each, "type") === "spec";
      const inherited = named(set, "dependency").filter((each) => !isSpec(each) || !own.some(isSpec));
      const name = `${attribute(set, "name")}/${attribute(test, "name")}`;
      const result = await judge(test, [...own, ...inherited], environments).catch((thrown) => {
        if (thrown instanceof LeftOut) return { verdict: "left out", detail: thrown.message };
        if (thrown instanceof Unsupported) return { verdict: "declined", detail: thrown.message };
        return { verdict: "crash", detail: thrown.stack };
      });
      results.push({ name, ...result });
    }
  }
  return results;
}
