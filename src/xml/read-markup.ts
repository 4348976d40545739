import { XMLParser } from "fast-xml-parser";
import { checkWellFormed, type Markup } from "./check-well-formed.js";

/** Markup before namespaces and references are resolved. */
export type RawNode =
  | RawElement
  | { readonly kind: "text" | "cdata" | "comment"; readonly value: string }
  | { readonly kind: "instruction"; readonly target: string; readonly value: string };

export interface RawElement {
  readonly kind: "element";
  readonly name: string;
  readonly attributes: readonly (readonly [name: string, value: string])[];
  readonly start: number;
  readonly end: number;
  children(): RawNode[];
}

/** A node of fast-xml-parser's `preserveOrder` form: its first key is its name, and holds its content. */
interface OrderedNode {
  readonly [name: string]: unknown;
  readonly [metadata: symbol]: { readonly startIndex: number; readonly endIndex: number } | undefined;
  readonly ":@"?: Readonly<Record<string, string>>;
}

/** Goes before every name, because the parser refuses or renames those such as `constructor`. */
const guard = "~";

export function readMarkup(markup: Markup): RawNode[] {
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: false,
    attributeNamePrefix: guard,
    transformTagName: (name) => (name.startsWith(guard) ? name : guard + name),
    commentPropName: "#comment",
    cdataPropName: "#cdata",
    processEntities: false,
    parseTagValue: false,
    trimValues: false,
    jPath: false,
    maxNestedTags: Number.POSITIVE_INFINITY,
  });

  // The parser drops text outside every element, which an entity may hold, so that gets a wrapper.
  const checked = checkWellFormed(markup);
  const source = markup.isDocument ? markup.text : `<e>${markup.text}</e>`;
  const nodes = toRawNodes(parser.parse(markup.isDocument ? checked : `<e>${checked}</e>`), source);
  return markup.isDocument
    ? nodes
    : nodes.flatMap((node) => (node.kind === "element" ? node.children() : []));
}

const metadata = XMLParser.getMetaDataSymbol() as symbol;

function toRawNodes(nodes: readonly OrderedNode[], source: string): RawNode[] {
  return nodes.map((node): RawNode => {
    const key = Object.keys(node)[0] ?? "";
    if (key === "#text") return { kind: "text", value: String(node[key]) };

    const content = node[key] as readonly OrderedNode[];
    if (key === "#cdata") return { kind: "cdata", value: String(content[0]?.["#text"]) };
    if (key === "#comment") return { kind: "comment", value: String(content[0]?.["#text"]) };

    const { startIndex: start = 0, endIndex: end = 0 } = node[metadata] ?? {};
    if (!key.startsWith(guard)) {
      const [, target = "", value = ""] =
        /^([^ \t\n]+)[ \t\n]*(.*)$/s.exec(source.slice(start + 2, end - 2)) ?? [];
      return { kind: "instruction", target, value };
    }

    const attributes: [string, string][] = [];
    const values = node[":@"];
    for (const name in values) attributes.push([name.slice(1), values[name] ?? ""]);
    return {
      kind: "element",
      name: key.slice(1),
      attributes,
      start,
      end,
      children: () => toRawNodes(content, source),
    };
  });
}
