import { expect, test } from "vitest";
import { memoryHandler, validate } from "../../src/index.js";
import { change } from "../support/changes.js";
import { compileText, diagnosticsOf, grammar, inlineText, modules, odd, XSD } from "../support/odd.js";
import { pattern, report, runRules, schema } from "../support/rules.js";

const offsetIn = (text, line, column) =>
  text.split("\n", line - 1).reduce((sum, each) => sum + each.length + 1, column - 1);
const bounds = (text, { line, column, endLine, endColumn }) => [
  offsetIn(text, line, column),
  offsetIn(text, endLine, endColumn),
];

function fixed(text, { edits }) {
  return edits.reduceRight((result, edit) => {
    const [start, end] = bounds(text, edit);
    return result.slice(0, start) + edit.text + result.slice(end);
  }, text);
}

/** In a case, `[wrong|right]` stands for what the fix changes. It must leave nothing to report. */
async function expectFix(fault, template, diagnose) {
  const [before, after] = ["$1", "$2"].map((side) => template.replace(/\[([^[\]|]*)\|([^[\]]*)\]/g, side));
  const found = await diagnose(before);
  expect(found.map((each) => each.fault)).toEqual([fault]);
  expect(fixed(before, found[0].fix)).toBe(after);
  expect(await diagnose(after)).toEqual([]);
}

const list = '<valList type="closed"><valItem ident="calm"/></valList>';

test.each([
  ["unknown-module", '<moduleRef key="[leters|letters]"/>'],
  ["not-in-module", '<moduleRef key="letters" include="text\n [salut|salute]"/>'],
  ["not-in-source", '<[elementRef|classRef] key="att.typed"></[elementRef|classRef]>'],
  ["unknown-odd-attribute", '<moduleRef key="letters" [exclude|except]="signed"/>'],
  [
    "unknown-odd-element",
    change('<t:[atList|attList] xmlns:t="http://www.tei-c.org/ns/1.0"></t:[atList|attList]>'),
  ],
  ["bad-keyword", change('<attList><attDef ident="reqq" usage="[reqq|req]"/></attList>')],
  ["no-such-spec", '<elementSpec ident="[nmae|name]" module="nmae" mode="delete"/>'],
  ["other-kind", '<[elementSpec|classSpec] ident="att.typed" mode="delete"/>'],
  ["no-such-attribute", change('<attList><attDef ident="[rned|rend]" mode="delete"/></attList>')],
  [
    "no-such-membership",
    change('<classes mode="change"><memberOf key="[att.globl|att.global]" mode="delete"/></classes>'),
  ],
  [
    "classes-replaced",
    change('<classes[| mode="change"]><memberOf key="att.global" mode="delete"/></classes>'),
  ],
  ["already-exists", `<elementSpec ident="hi" [mode = 'add'|mode="replace"]/>`],
  ["already-exists", change('<attList><attDef[| mode="replace"] ident="rend"/></attList>')],
  ["unknown-reference", change('<content><elementRef key="[nmae|name]"/></content>')],
  ["unknown-reference", change('<content><rng:ref name="[nmae|name]"/></content>')],
  ["not-a-member", change('<content><classRef key="model.phrase" except="[nmae|name]"/></content>')],
  [
    "default-not-listed",
    change(`<attList><attDef ident="a"><defaultVal> [clam|calm] </defaultVal>${list}</attDef></attList>`),
  ],
  ["unknown-spec-group", '<specGrp xml:id="more"/><specGrpRef target="[more|#more]"/>'],
  ["unknown-spec-group", '<specGrp xml:id="more"/><specGrpRef target="#[mroe|more]"/>'],
])("%s is mended in %s", (fault, declarations) =>
  expectFix(fault, odd(modules + declarations), (text) => diagnosticsOf(compileText(text))),
);

test.each([
  ["undefined-pattern", '<ref name="[mian|main]"/>'],
  ["relaxng-syntax", "<[optinal|optional]><text/></[optinal|optional]>"],
  ["unknown-datatype", '<data type="[integr|integer]"/>'],
  ["bad-facet", '<data type="token"><param name="[maxLenght|maxLength]">1</param></data>'],
])("%s is mended in %s", (fault, content) => {
  const text = `<start><ref name="main"/></start><define name="main"><element name="a">${content}</element></define>`;
  return expectFix(fault, grammar(text, `datatypeLibrary="${XSD}"`), (each) =>
    diagnosticsOf(inlineText(each)),
  );
});

const winds = "<choice><value>calm</value><value>hail&amp;rain</value></choice>";
const log =
  grammar(`<start><element name="log"><optional><attribute name="wind">${winds}</attribute></optional>
  <zeroOrMore><element name="watch">${winds}</element></zeroOrMore></element></start>`);

async function inLog(document) {
  const handlers = [memoryHandler({ "log.rng": log, "doc.xml": document })];
  return (await validate(["log.rng"], ["doc.xml"], { handlers })).documents[0].diagnostics;
}

test.each([
  ["unknown-element", "<log><[wacth|watch]>calm</[wacth|watch]></log>"],
  ["unknown-attribute", '<log [wnid|wind]="calm"/>'],
  ["invalid-value", '<log wind="[clam|calm]"/>'],
  ["invalid-value", '<log wind="[hail-rain|hail&#38;rain]"/>'],
  ["invalid-value", "<log><watch>\n[clam|calm]</watch></log>"],
  ["malformed-xml", '<!DOCTYPE log [<!ENTITY calm "calm">]><log><watch>&[clam|calm];</watch></log>'],
])("%s is mended in the document %s", (fault, document) => expectFix(fault, document, inLog));

test.each([["$[limt|limit] = limt or $[limt|limit] = 2"], ["[cuont|count](cuont) = 1"]])(
  "a name is mended in the test %s",
  (expression) =>
    expectFix(
      "unrunnable-rule",
      schema(`<let name="limit" value="1"/>${pattern("a", report(expression))}`),
      async (rules) => (await runRules(rules, "<a/>")).diagnostics,
    ),
);

test("a name that an entity supplies has a suggestion, and no fix", async () => {
  const [found] = await inLog('<!DOCTYPE log [<!ENTITY w "clam">]><log wind="&w;"/>');
  expect(found.message).toContain('Did you mean "calm"?');
  expect(found.fix).toBeUndefined();
});

test.each([
  ['<log><gust\n force=">9"/></log>', '<gust\n force=">9"/>'],
  ["<log tide = 'low water'/>", "tide = 'low water'"],
  ["<log> All is well. </log>", "All is well."],
  ["<log><watch></watch></log>", "</watch>"],
])("the range in %s is %s", async (document, extent) => {
  const [found] = await inLog(document);
  expect(document.slice(...bounds(document, found))).toBe(extent);
});
