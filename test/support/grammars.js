import fc from "fast-check";
import { Diagnostics } from "../../src/diagnostics/diagnostics.js";
import { parseXml } from "../../src/index.js";
import { checkGrammar } from "../../src/relaxng/check/check-grammar.js";
import { readGrammar } from "../../src/relaxng/read/read-grammar.js";
import { tablesOf } from "../../src/relaxng/validate/tables.js";
import { RelaxNgValidator } from "../../src/relaxng/validate/validator.js";
import { grammar, XSD } from "./odd.js";

// This file generates small grammars as data, and every small document over their names.

const names = ["a", "b"];
const values = [
  "<text/>",
  "<value>x</value>",
  "<choice><value>x</value><value>1</value></choice>",
  '<data type="integer"/>',
  '<data type="NCName"/>',
  "<list><oneOrMore><value>x</value></oneOrMore></list>",
];

const attribute = fc
  .tuple(fc.constantFrom("k", "m"), fc.constantFrom(...values))
  .map(([name, value]) => `<attribute name="${name}">${value}</attribute>`);
const leaf = fc.oneof(
  { weight: 6, arbitrary: fc.constantFrom(0, 1, 2).map((index) => `<ref name="e${index}"/>`) },
  { weight: 2, arbitrary: fc.constantFrom("<text/>", "<empty/>") },
  { weight: 2, arbitrary: attribute },
);
const { pattern } = fc.letrec((tie) => ({
  pattern: fc.oneof(
    { maxDepth: 2, depthSize: "large" },
    leaf,
    fc
      .tuple(fc.constantFrom("optional", "optional", "zeroOrMore", "oneOrMore"), tie("pattern"))
      .map(([kind, inner]) => `<${kind}>${inner}</${kind}>`),
    fc
      .tuple(fc.constantFrom("choice", "choice", "group", "interleave"), tie("pattern"), tie("pattern"))
      .map(([kind, one, other]) => `<${kind}>${one}${other}</${kind}>`),
  ),
}));

export const declaration = fc.record({
  name: fc.oneof(
    { weight: 8, arbitrary: fc.constantFrom(...names).map((name) => `<name>${name}</name>`) },
    { weight: 1, arbitrary: fc.constant("<anyName/>") },
  ),
  content: fc.oneof({ weight: 5, arbitrary: pattern }, { weight: 1, arbitrary: fc.constantFrom(...values) }),
});
export const declarations = fc.tuple(declaration, declaration, declaration);

export function grammarOf(elements) {
  const defines = elements.map(
    ({ name, content }, index) => `<define name="e${index}"><element>${name}${content}</element></define>`,
  );
  return grammar(`<start><ref name="e0"/></start>${defines.join("")}`, `datatypeLibrary="${XSD}"`);
}

/** A property test skips an incorrect grammar. */
export function validatorOf(text) {
  const diagnostics = new Diagnostics();
  const checked = checkGrammar(readGrammar(parseXml(text).root, diagnostics), diagnostics);
  fc.pre(!diagnostics.hasErrors);
  return new RelaxNgValidator(tablesOf(checked));
}

/** Returns a function that gives the grammar's verdict on a root element. */
export function judgeOf(text) {
  const validator = validatorOf(text);
  return (root) => validator.accepts(root);
}

const texts = ["x", "1", "2", "y", "x x", ""];
const tags = ["", ...texts.map((text) => ` k="${text}"`), ' m="x"', ' m="1"', ' k="x" m="x"'];
const leaves = names.flatMap((name) => [
  `<${name}/>`,
  `<${name} k="x"/>`,
  `<${name}>x</${name}>`,
  `<${name}><a/></${name}>`,
  `<${name}><b/></${name}>`,
]);
const plain = ["<a/>", "<b/>", "x"];
const contents = [
  ...texts,
  ...leaves,
  ...plain.flatMap((one) => plain.flatMap((other) => [one + other, `${one}${other}<a/>`])),
];

export const smallDocuments = names.flatMap((name) =>
  tags.flatMap((tag) => contents.map((content) => `<${name}${tag}>${content}</${name}>`)),
);
