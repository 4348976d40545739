import { XMLParser } from "fast-xml-parser";
import { type CheckedMarkup, checkWellFormed, type Markup, type RawAttribute } from "./check-well-formed.js";

/** Markup before namespaces and references are resolved. */
export type RawNode =
  | RawElement
  | { readonly kind: "text" | "cdata" | "comment"; readonly value: string }
  | { readonly kind: "instruction"; readonly target: string; readonly value: string };

export interface RawElement {
  readonly kind: "element";
  readonly name: string;
  readonly attributes: readonly RawAttribute[];
  readonly start: number;
  readonly end: number;
  children(): RawNode[];
}

/** A node of fast-xml-parser's `preserveOrder` form: its first key is its name, and holds its content. */
interface OrderedNode {
  readonly [name: string]: unknown;
  readonly [metadata: symbol]: { readonly startIndex: number; readonly endIndex: number } | undefined;
}

/** Goes before every name, because the parser refuses or renames those such as `constructor`. */
const guard = "~";

export function readMarkup(markup: Markup): RawNode[] {
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: true,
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
  if (markup.isDocument)
    return toRawNodes(parser.parse(checked.text), { ...checked, text: markup.text, shift: 0 });

  const [wrapper] = toRawNodes(parser.parse(`<e>${checked.text}</e>`), {
    ...checked,
    text: markup.text,
    shift: "<e>".length,
  });
  return wrapper?.kind === "element" ? wrapper.children() : [];
}

const metadata = XMLParser.getMetaDataSymbol() as symbol;

/** The text as written, and how far the parser's offsets are ahead of its own. */
type Source = CheckedMarkup & { readonly shift: number };

const noAttributes: readonly RawAttribute[] = [];

function toRawNodes(nodes: readonly OrderedNode[], source: Source): RawNode[] {
  return nodes.map((node): RawNode => {
    const text = node["#text"];
    if (typeof text === "string") return { kind: "text", value: text };

    const key = Object.keys(node)[0] ?? "";

    const content = node[key] as readonly OrderedNode[];
    if (key === "#cdata") return { kind: "cdata", value: String(content[0]?.["#text"]) };
    if (key === "#comment") return { kind: "comment", value: String(content[0]?.["#text"]) };

    const start = (node[metadata]?.startIndex ?? 0) - source.shift;
    const end = (node[metadata]?.endIndex ?? 0) - source.shift;
    if (!key.startsWith(guard)) {
      const [, target = "", value = ""] =
        /^([^ \t\n]+)[ \t\n]*(.*)$/s.exec(source.text.slice(start + 2, end - 2)) ?? [];
      return { kind: "instruction", target, value };
    }

    const attributes = source.attributes.get(start) ?? noAttributes;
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
