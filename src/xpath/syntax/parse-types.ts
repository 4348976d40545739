import { anyNode, type NodeKind, type NodeTest, type SequenceType, XS } from "./syntax.js";
import type { TokenReader } from "./token-reader.js";
import { stringValueOf } from "./tokens.js";

const kindTests: ReadonlyMap<string, NodeKind | undefined> = new Map([
  ["node", undefined],
  ["document-node", "document"],
  ["element", "element"],
  ["attribute", "attribute"],
  ["text", "text"],
  ["comment", "comment"],
  ["processing-instruction", "instruction"],
]);
const rareKindTests = ["namespace-node", "schema-element", "schema-attribute"];

export function seesKindTest(reader: TokenReader): boolean {
  const name = reader.peek()?.text ?? "";
  return reader.sees(name, "(") && (kindTests.has(name) || rareKindTests.includes(name));
}

/** Undefined for a test that asks for more than a kind and a name. */
export function parseKindTest(reader: TokenReader): NodeTest | undefined {
  const name = reader.name();
  const kind = kindTests.get(name);
  reader.expect("(");
  const isNamed = kind === "element" || kind === "attribute" || kind === "instruction";
  if (kindTests.has(name) && reader.accept(")")) return { ...anyNode, kind };
  if (!isNamed || reader.peek(1)?.text !== ")") return skipToClosing(reader);

  const test =
    reader.peek()?.kind === "string"
      ? { ...anyNode, kind, local: stringValueOf(reader.take()).trim() }
      : parseNameTest(reader, kind);
  reader.expect(")");
  return test;
}

export function parseNameTest(reader: TokenReader, kind: NodeKind): NodeTest {
  if (reader.accept("*")) return { ...anyNode, kind };
  const { ns, local } = reader.resolve(reader.name(), "");
  return { kind, ns, local: local === "*" ? undefined : local };
}

export function parseSequenceType(
  reader: TokenReader,
  marks: readonly SequenceType["occurs"][] = ["?", "*", "+"],
): SequenceType {
  const item = parseItemType(reader);
  return { item, occurs: marks.find((mark) => reader.accept(mark)) ?? "" };
}

function parseItemType(reader: TokenReader): SequenceType["item"] {
  if (seesKindTest(reader)) return parseKindTest(reader);
  if (reader.accept("(")) return skipToClosing(reader);

  const name = reader.name();
  if (!reader.accept("(")) {
    const { ns, local } = reader.resolve(name, "");
    return ns === XS ? local : undefined;
  }
  skipToClosing(reader);
  if (name === "function" && reader.accept("as")) parseSequenceType(reader);
  return undefined;
}

function skipToClosing(reader: TokenReader): undefined {
  while (!reader.accept(")")) if (reader.take().text === "(") skipToClosing(reader);
  return undefined;
}
