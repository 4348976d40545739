import { fail } from "../diagnostics/diagnostics.js";
import { limits } from "../diagnostics/limits.js";
import type { Location, SourceFile } from "../diagnostics/location.js";
import type { RawAttribute } from "./check-well-formed.js";
import { checkWellFormed } from "./check-well-formed.js";
import { decode, normalizeLineEnds } from "./decode.js";
import { type Doctype, ownDoctype } from "./doctype.js";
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

/** What a document's DOCTYPE declares, and by their names the external entities that the document uses. */
export interface Prolog {
  readonly doctype: Doctype | undefined;
  readonly entityFiles: ReadonlyMap<string, SourceFile>;
}

/** Parses strictly. Without a prolog, no other file has a part in the document. */
export function parseFile(file: SourceFile, prolog?: Prolog): ParsedDocument {
  refuseHtmlPage(file);
  return new TreeBuilder(file, prolog ?? { doctype: ownDoctype(file), entityFiles: new Map() }).document();
}

/** Fails unless the file is whole XML, whatever its entities may turn out to be. */
export function checkIsWhole(file: SourceFile): void {
  const text = withoutDoctype(file, ownDoctype(file));
  checkWellFormed({ text, isDocument: true, locate: (offset) => ({ file, offset }), onReference: () => {} });
}

function withoutDoctype({ text }: SourceFile, doctype: Doctype | undefined): string {
  return doctype ? text.slice(0, doctype.start).padEnd(doctype.end) + text.slice(doctype.end) : text;
}

/** A failed download is often saved under the name that was wanted. XHTML declares its namespace, and passes. */
export function refuseHtmlPage(file: SourceFile): void {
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
  /** Of an offset in the text at hand. Within an internal entity there is none, and all is at `at`. */
  readonly locate: ((offset: number) => Location) | undefined;
  readonly at: Location;
}

interface Replacement extends Pick<Scope, "locate"> {
  readonly raw: readonly RawNode[];
}

class TreeBuilder {
  readonly #file: SourceFile;
  readonly #doctype: Doctype | undefined;
  readonly #entities: Entities;
  readonly #replacements = new Map<string, Replacement>();
  #usesXInclude = false;

  constructor(file: SourceFile, { doctype, entityFiles }: Prolog) {
    this.#file = file;
    this.#doctype = doctype;
    this.#entities = new Entities(doctype?.dtd.entities, entityFiles, doctype?.dtd.unread);
  }

  document(): ParsedDocument {
    const file = this.#file;
    const locate = (offset: number): Location => ({ file, offset });
    const raw = readMarkup({
      text: withoutDoctype(file, this.#doctype),
      isDocument: true,
      locate,
      onReference: (name, at) => this.#entities.charge(name, at),
    }).filter((node) => node.kind !== "text" && !(node.kind === "instruction" && node.target === "xml"));

    const nodes: XmlNode[] = [];
    this.#append(nodes, raw, {
      namespaces: noNamespaces,
      base: file.url,
      depth: 0,
      locate,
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
      else {
        const { raw, locate } = this.#replacement(part, scope.at);
        this.#append(nodes, raw, { ...scope, locate });
      }
    }
  }

  #replacement(name: string, at: Location): Replacement {
    let replacement = this.#replacements.get(name);
    if (!replacement) {
      const { text, locate, isFile } = this.#entities.replacement(name, at);
      // The reference in the document was charged for all that it expands to.
      const raw = readMarkup({ text, isDocument: false, locate, onReference: () => {} });
      replacement = { raw, locate: isFile ? locate : undefined };
      this.#replacements.set(name, replacement);
    }
    return replacement;
  }

  #element(raw: RawElement, outer: Scope): XmlElement {
    const { locate } = outer;
    const at = locate?.(raw.start) ?? outer.at;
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
    this.#append(children, raw.children(), { namespaces, base, depth: outer.depth + 1, locate, at });
    const { file, offset } = at;
    const end = locate ? offset + raw.end - raw.start : offset;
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
    const defaults = this.#doctype?.dtd.defaults.get(raw.name);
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
