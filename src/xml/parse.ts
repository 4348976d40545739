import { fail } from "../diagnostics/diagnostics.js";
import { limits } from "../diagnostics/limits.js";
import type { Location, SourceFile } from "../diagnostics/location.js";
import type { RawAttribute } from "./check-well-formed.js";
import { decode, normalizeLineEnds } from "./decode.js";
import { type Doctype, readDoctype } from "./doctype.js";
import { Entities } from "./entities.js";
import { XINCLUDE, XML, XMLNS } from "./namespaces.js";
import { type RawElement, type RawNode, readMarkup } from "./read-markup.js";
import {
  type Namespaces,
  namespaceFor,
  noNamespaces,
  type ParsedDocument,
  type XmlAttribute,
  type XmlElement,
  type XmlNode,
} from "./tree.js";
import { resolveUri } from "./uri.js";

export function sourceFile(content: string | Uint8Array, url: string): SourceFile {
  const text = typeof content === "string" ? content.replace(/^\uFEFF/, "") : decode(content, url);
  return { url, text: normalizeLineEnds(text) };
}

/** Parses strictly. `externalEntities` gives the text of those entities that are files of their own. */
export function parseFile(
  file: SourceFile,
  externalEntities: ReadonlyMap<string, string> = new Map(),
): ParsedDocument {
  refuseHtmlPage(file);
  return new TreeBuilder(file, readDoctype(file), externalEntities).document();
}

/** A failed download is often saved under the name that was wanted. XHTML declares its namespace, and passes. */
function refuseHtmlPage(file: SourceFile): void {
  const opening = file.text.slice(0, 2000);
  if (
    /^\s*(<!--.*?-->\s*)?<(!doctype\s+html|html)[\s>]/is.test(opening) &&
    !/<html[^>]*\sxmlns/.test(opening)
  ) {
    const message =
      "this is an HTML page, not XML. Was an error page or a web view saved in place of the raw file?";
    fail("malformed-xml", { file, offset: 0 }, message);
  }
}

interface Scope {
  readonly namespaces: Namespaces;
  readonly base: string;
  readonly depth: number;
  /** Within an entity's replacement, every node is located at the element that refers to the entity. */
  readonly inEntity: boolean;
  readonly at: Location;
}

class TreeBuilder {
  readonly #file: SourceFile;
  readonly #doctype: Doctype | undefined;
  readonly #entities: Entities;
  readonly #replacements = new Map<string, RawNode[]>();
  #usesXInclude = false;

  constructor(file: SourceFile, doctype: Doctype | undefined, externalEntities: ReadonlyMap<string, string>) {
    this.#file = file;
    this.#doctype = doctype;
    this.#entities = new Entities(new Map([...externalEntities, ...(doctype?.entities ?? [])]));
  }

  document(): ParsedDocument {
    const file = this.#file;
    const { start = 0, end = 0 } = this.#doctype ?? {};
    const raw = readMarkup({
      text: end === 0 ? file.text : file.text.slice(0, start).padEnd(end) + file.text.slice(end),
      isDocument: true,
      locate: (offset) => ({ file, offset }),
      onReference: (name, at) => this.#entities.charge(name, at),
    }).filter((node) => node.kind !== "text" && !(node.kind === "instruction" && node.target === "xml"));

    const nodes: XmlNode[] = [];
    this.#append(nodes, raw, {
      namespaces: noNamespaces,
      base: file.url,
      depth: 0,
      inEntity: false,
      at: { file, offset: 0 },
    });
    const root = nodes.find((node) => node.kind === "element");
    if (!root) throw new Error("a well-formed document has a root");

    const index = nodes.indexOf(root);
    return {
      root,
      before: nodes.slice(0, index),
      after: nodes.slice(index + 1),
      usesXInclude: this.#usesXInclude,
    };
  }

  #append(nodes: XmlNode[], raw: readonly RawNode[], scope: Scope): void {
    for (const node of raw) {
      if (node.kind === "element") nodes.push(this.#element(node, scope));
      else if (node.kind === "instruction") nodes.push(node);
      else if (node.kind === "comment") nodes.push({ kind: "comment", value: node.value });
      else if (node.kind === "text" && node.value.includes("&"))
        this.#appendReferences(nodes, node.value, scope);
      else appendText(nodes, node.value);
    }
  }

  #appendReferences(nodes: XmlNode[], text: string, scope: Scope): void {
    for (const [index, part] of text.split(/&([^;]*);/).entries()) {
      const plain = index % 2 === 0 ? part : this.#entities.character(part, scope.at);
      if (plain !== undefined) appendText(nodes, plain);
      else this.#append(nodes, this.#replacement(part, scope.at), { ...scope, inEntity: true });
    }
  }

  #replacement(name: string, at: Location): RawNode[] {
    let nodes = this.#replacements.get(name);
    if (!nodes) {
      const text = this.#entities.replacement(name, at);
      // The reference in the document was charged for all that it expands to.
      nodes = readMarkup({ text, isDocument: false, locate: () => at, onReference: () => {} });
      this.#replacements.set(name, nodes);
    }
    return nodes;
  }

  #element(raw: RawElement, outer: Scope): XmlElement {
    const { inEntity } = outer;
    const at = inEntity ? outer.at : { file: this.#file, offset: raw.start };
    if (outer.depth >= limits.nesting) fail("limit", at, "elements nest past the limit of 1,000 levels.");

    let { namespaces, base } = outer;
    let written = this.#withDefaults(raw, at);
    if (written.length > 1)
      refuseRepeats(
        written.map(([name]) => name),
        raw.name,
        at,
      );
    if (written.some(isDeclaration)) {
      for (const [name, value] of written.filter(isDeclaration)) {
        namespaces = declare(
          namespaces,
          name.slice("xmlns:".length),
          this.#entities.attributeValue(value, at),
          at,
        );
      }
      written = written.filter((each) => !isDeclaration(each));
    }

    const attributes = written.map((each): XmlAttribute => {
      const name = each[0];
      const value = this.#entities.attributeValue(each[1], at);
      if (name === "xml:base") base = resolveUri(value, base) ?? base;
      return { name, ns: namespaceOf(name, namespaces, "", at), local: localOf(name), value };
    });
    if (namespaces.size > 1 && attributes.length > 1) {
      refuseRepeats(
        attributes.filter(({ ns }) => ns && ns !== XML).map(({ ns, local }) => `{${ns}}${local}`),
        raw.name,
        at,
      );
    }

    const { name } = raw;
    const ns = namespaceOf(name, namespaces, namespaces.get("") ?? "", at);
    this.#usesXInclude ||= ns === XINCLUDE;

    const children: XmlNode[] = [];
    this.#append(children, raw.children(), { namespaces, base, depth: outer.depth + 1, inEntity, at });
    const { file, offset } = at;
    const end = inEntity ? offset : raw.end;
    // An array that grew by push has room to spare. Its copy has none, which halves the memory of a tree.
    return {
      kind: "element",
      name,
      ns,
      local: localOf(name),
      attributes,
      children: children.slice(),
      namespaces,
      base,
      file,
      offset,
      end,
    };
  }

  #withDefaults(raw: RawElement, at: Location): RawElement["attributes"] {
    const defaults = this.#doctype?.defaults.get(raw.name);
    if (!defaults) return raw.attributes;

    const missing = [...defaults].filter(([name]) => !raw.attributes.some(([given]) => given === name));
    for (const [, value] of missing) {
      for (const [, entity = ""] of value.matchAll(/&([^;&]*);/g)) this.#entities.charge(entity, at);
    }
    return [...raw.attributes, ...missing];
  }
}

function appendText(nodes: XmlNode[], value: string): void {
  const last = nodes[nodes.length - 1];
  if (last?.kind === "text") nodes[nodes.length - 1] = { kind: "text", value: last.value + value };
  else if (value) nodes.push({ kind: "text", value });
}

function declare(scope: Namespaces, prefix: string, ns: string, at: Location): Namespaces {
  if (prefix === "xmlns" || ns === XMLNS || (prefix === "xml") !== (ns === XML) || (prefix && !ns)) {
    fail("malformed-xml", at, `the prefix "${prefix}" cannot be bound to the namespace "${ns}".`);
  }
  return prefix === "xml" || scope.get(prefix) === ns ? scope : new Map(scope).set(prefix, ns);
}

function localOf(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function namespaceOf(name: string, scope: Namespaces, unprefixed: string, at: Location): string {
  const colon = name.indexOf(":");
  if (colon === -1) return unprefixed;

  const prefix = name.slice(0, colon);
  const ns = namespaceFor(scope, prefix);
  return ns ?? fail("malformed-xml", at, `the prefix of "${name}" is not declared. Add xmlns:${prefix}="…".`);
}

function isDeclaration(attribute: RawAttribute): boolean {
  return attribute[0] === "xmlns" || attribute[0].startsWith("xmlns:");
}

function refuseRepeats(names: readonly string[], owner: string, at: Location): void {
  const mayRepeat = names.length <= 8 || new Set(names).size < names.length;
  const repeated = mayRepeat ? names.find((name, index) => names.indexOf(name) < index) : undefined;
  if (repeated !== undefined) fail("malformed-xml", at, `<${owner}> has the attribute "${repeated}" twice.`);
}
