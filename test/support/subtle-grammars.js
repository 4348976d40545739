import fc from "fast-check";
import { grammar, XSD } from "./odd.js";

// This file generates small grammars as trees, edits one node of a tree, and makes up texts by following a tree. The
// grammars have what a comparison easily overlooks: white space, spellings, ID types, wildcards and namesakes.

const data = (type, facet, value) =>
  `<data type="${type}">${facet ? `<param name="${facet}">${value}</param>` : ""}</data>`;
const values = [
  "<text/>",
  "<empty/>",
  "<value>x</value>",
  '<value type="string">x</value>',
  '<value type="integer">1</value>',
  '<value type="boolean">true</value>',
  "<choice><value>x</value><value>1</value></choice>",
  `<choice><value>x</value>${data("integer")}</choice>`,
  data("integer"),
  data("integer", "maxInclusive", "1"),
  data("NCName"),
  data("string", "pattern", ".+"),
  data("string", "pattern", " ?x|[0+]?1"),
  data("token", "pattern", "x|0?1"),
  data("token", "maxLength", "2"),
  data("string", "maxLength", "2"),
  `<list><oneOrMore>${data("NCName")}</oneOrMore></list>`,
];
const idTypes = ["ID", "IDREF", "IDREFS", "NCName"].map((type) => data(type));
const texts = [
  "x",
  "x",
  "x",
  "y",
  "1",
  "1",
  "2",
  "",
  " ",
  " x",
  "x ",
  "&#10;x",
  "x y",
  "01",
  "001",
  "+1",
  "true",
  "1.0",
];

const attribute = (names, value) => ({ kind: "attribute", names, value });
const node = (kind, ...parts) => ({ kind, parts });

const leaf = fc.oneof(
  { weight: 6, arbitrary: fc.nat(3).map((index) => ({ kind: "ref", index })) },
  { weight: 2, arbitrary: fc.constantFrom({ kind: "text" }, { kind: "empty" }) },
  {
    weight: 3,
    arbitrary: fc
      .tuple(fc.constantFrom("k", "m"), fc.constantFrom(...values))
      .map((each) => attribute(...each)),
  },
  {
    weight: 3,
    arbitrary: fc
      .tuple(fc.constantFrom("i", "j"), fc.constantFrom(...idTypes))
      .map((each) => attribute(...each)),
  },
  {
    weight: 2,
    arbitrary: fc.constantFrom(...values).map((value) => node("zeroOrMore", attribute("*", value))),
  },
);
const { pattern } = fc.letrec((tie) => ({
  pattern: fc.oneof(
    { maxDepth: 2, depthSize: "large" },
    leaf,
    fc
      .tuple(fc.constantFrom("optional", "zeroOrMore", "oneOrMore"), tie("pattern"))
      .map((each) => node(...each)),
    fc
      .tuple(fc.constantFrom("choice", "choice", "group", "interleave"), tie("pattern"), tie("pattern"))
      .map((each) => node(...each)),
  ),
}));
const content = fc.oneof(
  { weight: 5, arbitrary: pattern },
  { weight: 1, arbitrary: fc.constantFrom(...values).map((value) => ({ kind: "value", value })) },
);
const element = fc
  .tuple(fc.constantFrom("a", "a", "b", "b", "c", "*"), content)
  .map(([names, body]) => ({ kind: "element", names, parts: [body] }));

/** The root of each tree can hold the other elements, so that an edit to one of them is likely to matter. */
export const grammarTrees = fc.tuple(pattern, element, element, element).map(([first, ...others]) => {
  const children = node("zeroOrMore", node("choice", { kind: "ref", index: 1 }, { kind: "ref", index: 2 }));
  return node("grammar", { kind: "element", names: "r", parts: [node("group", first, children)] }, ...others);
});

/** An edit takes a tree and changes one node a little. */
export const edits = fc.tuple(fc.nat(), fc.nat(), pattern).map(([place, choice, fresh]) => (tree) => {
  const pick = (options) => options[choice % options.length];
  const edited = (old) => {
    if (old.value) return { ...old, value: pick(idTypes.includes(old.value) ? idTypes : values) };
    if (old.kind === "element") return { ...old, names: pick(["a", "b", "*"]) };
    if (old.kind === "zeroOrMore" && old.parts[0].names === "*")
      return node(
        "choice",
        ...[choice, choice >> 5].map((at) => node("zeroOrMore", attribute("*", values[at % values.length]))),
      );
    if (old.parts?.length === 1)
      return { ...old, kind: pick(["optional", "zeroOrMore", "oneOrMore", "group"]) };
    if (old.parts)
      return pick([{ ...old, parts: old.parts.toReversed() }, { ...old, kind: "interleave" }, old.parts[0]]);
    return pick([fresh, node("optional", old), node("choice", old, fresh)]);
  };
  const all = (each) => [each, ...(each.parts ?? []).flatMap(all)];
  const nodes = all(tree).slice(1);
  const target = nodes[place % nodes.length];
  const copy = (each) => (each === target ? edited(each) : { ...each, parts: each.parts?.map(copy) });
  return copy(tree);
});

export function textOfGrammar(tree) {
  const nameClass = (names) => (names === "*" ? "<anyName/>" : `<name>${names}</name>`);
  const write = ({ kind, names, value, index, parts }) => {
    if (kind === "ref") return `<ref name="e${index}"/>`;
    if (kind === "value") return value;
    return `<${kind}>${names ? nameClass(names) : ""}${value ?? ""}${parts?.map(write).join("") ?? ""}</${kind}>`;
  };
  const defines = tree.parts.map((each, index) => `<define name="e${index}">${write(each)}</define>`);
  return grammar(`<start><ref name="e0"/></start>${defines.join("")}`, `datatypeLibrary="${XSD}"`);
}

/** Makes up texts that have the structure of a grammar, with values at random. Many of them are valid. */
export function textsFor(tree, seed, count) {
  let state = seed + 1;
  const pick = (options) => {
    state = (state * 48271) % 2147483647;
    return options[state % options.length];
  };
  const write = ({ names, parts: [body] }, depth) => {
    const attributes = new Map();
    const fill = ({ kind, names: name, index, parts, value }) => {
      const repeat = (counts) =>
        Array.from({ length: depth > 2 ? counts[0] : pick(counts) }, () => fill(parts[0])).join("");
      if (kind === "attribute")
        attributes.set(
          name === "*" ? pick(["k", "m", "n", "o"]) : name,
          pick(idTypes.includes(value) ? ["x", "y"] : texts),
        );
      if (kind === "ref") return depth > 4 ? "" : write(tree.parts[index], depth + 1);
      if (kind === "text" || kind === "value") return pick(texts);
      if (kind === "choice") return fill(pick(parts));
      if (kind === "optional") return repeat([0, 1]);
      if (kind === "zeroOrMore") return repeat([0, 1, 2]);
      if (kind === "oneOrMore") return repeat([1, 2]);
      const filled = parts?.map(fill) ?? [];
      return (kind === "interleave" ? pick([filled, filled.toReversed()]) : filled).join("");
    };
    const inner = fill(body);
    const name = names === "*" ? pick(["a", "b", "z"]) : names;
    return `<${name}${[...attributes].map(([key, value]) => ` ${key}="${value}"`).join("")}>${inner}</${name}>`;
  };
  return [...new Set(Array.from({ length: count }, () => write(tree.parts[0], 0)))];
}
