import { fail, Odd2rngError } from "../diagnostics/diagnostics.js";
import { limits } from "../diagnostics/limits.js";
import { shortName } from "../diagnostics/location.js";
import { decode, normalizeLineEnds } from "../xml/decode.js";
import { illegalCharacter } from "../xml/entities.js";
import { locateAttribute } from "../xml/locate.js";
import { XINCLUDE } from "../xml/namespaces.js";
import {
  attribute,
  childElement,
  copyElement,
  isElement,
  type ParsedDocument,
  text,
  type XmlDocument,
  type XmlElement,
  type XmlNode,
} from "../xml/tree.js";
import { type Loader, resolveReference } from "./loader.js";
import { evaluatePointer } from "./xpointer.js";

/** XInclude 1.0. Included elements keep their own base URI and location, so no `xml:base` is added. */
export async function expandXIncludes(document: ParsedDocument, loader: Loader): Promise<XmlDocument> {
  if (!document.usesXInclude) return document;

  const path = [document.root.file.url];
  const nodes = await new Includer(loader).expand([document.root], { document, path, depth: 0 });
  const [root, second] = nodes.filter((node) => node.kind === "element");
  if (!root || second) {
    loader.diagnostics.throwIfFailed();
    fail("xinclude", document.root, "an xi:include at the root must give exactly one element.");
  }
  return { root, before: document.before, after: document.after };
}

interface Place {
  readonly document: ParsedDocument;
  /** The URLs, with their pointers, whose inclusion led here. */
  readonly path: readonly string[];
  readonly depth: number;
}

class Includer {
  readonly #loader: Loader;
  #count = 0;

  constructor(loader: Loader) {
    this.#loader = loader;
  }

  async expand(nodes: readonly XmlNode[], place: Place): Promise<XmlNode[]> {
    const expanded: XmlNode[] = [];
    for (const node of nodes) {
      if (node.kind !== "element") expanded.push(node);
      else if (node.ns === XINCLUDE && node.local === "include") {
        for (const included of await this.#includeOrReport(node, place)) expanded.push(included);
      } else if (!holdsInclude(node, place.depth)) expanded.push(node);
      else {
        const children = await this.expand(node.children, { ...place, depth: place.depth + 1 });
        expanded.push(copyElement(node, { children }));
      }
    }
    return expanded;
  }

  async #includeOrReport(include: XmlElement, place: Place): Promise<readonly XmlNode[]> {
    if (++this.#count > limits.inclusions)
      fail("limit", include, "there are more inclusions than the limit of 10,000.");
    try {
      return await this.#include(include, place);
    } catch (thrown) {
      if (!(thrown instanceof Odd2rngError) || thrown.code === "limit" || thrown.code === "cycle")
        throw thrown;

      // Section 4.4: only a resource error is met by the fallback.
      const fallback = childElement(include, XINCLUDE, "fallback");
      if (fallback && thrown.code === "unreadable") return this.expand(fallback.children, place);
      this.#loader.diagnostics.recover(thrown);
      return [];
    }
  }

  async #include(include: XmlElement, place: Place): Promise<readonly XmlNode[]> {
    const href = attribute(include, "href") ?? "";
    const pointer = attribute(include, "xpointer");
    const parse = attribute(include, "parse") ?? "xml";
    const at = locateAttribute(include, "href");
    if (href.includes("#"))
      fail(
        "xinclude",
        at,
        'href may not have a fragment. Put it in @xpointer, or write "#" in a file name as "%23".',
      );

    const url = href ? resolveReference(href, include.base, at) : include.file.url;
    if (parse === "text") return [text(await this.#text(url, include))];
    if (parse !== "xml")
      fail("xinclude", locateAttribute(include, "parse"), 'parse must be "xml" or "text".');
    if (!href && pointer === undefined) fail("xinclude", include, "xi:include needs an href or an xpointer.");

    const key = pointer === undefined ? url : `${url}#${pointer}`;
    const path = [...place.path, key];
    if (place.path.includes(key))
      fail("cycle", at, `the XIncludes form a cycle: ${path.map(shortName).join(" → ")}.`);
    if (path.length > limits.nesting) fail("limit", at, "XIncludes nest past the limit of 1,000 levels.");

    const document = href ? await this.#loader.document(url, at) : place.document;
    const inner = { document, path, depth: place.depth };
    if (pointer === undefined)
      return this.expand([...document.before, document.root, ...document.after], inner);

    // A pointer sees what its target includes, unless the target is the very thing being expanded.
    const isOpen = place.path.some((each) => each === url || each.startsWith(`${url}#`));
    const [root] = isOpen ? [document.root] : await this.expand([document.root], { ...inner, depth: 0 });
    const pointerAt = locateAttribute(include, "xpointer");
    const nodes = root?.kind === "element" ? evaluatePointer(pointer, root, pointerAt) : [];
    if (nodes.length === 0)
      fail("unreadable", pointerAt, `the pointer "${pointer}" selects nothing in ${shortName(url)}.`);
    return this.expand(nodes, inner);
  }

  async #text(url: string, include: XmlElement): Promise<string> {
    const { content } = await this.#loader.read(url, locateAttribute(include, "href"));
    const value =
      typeof content === "string" ? content : decode(content, url, attribute(include, "encoding"));
    if (illegalCharacter.test(value))
      fail("xinclude", include, `${shortName(url)} holds a character that XML does not allow.`);
    return normalizeLineEnds(value);
  }
}

/** Also holds the assembled document to the nesting limit, which each file alone has met. */
function holdsInclude(element: XmlElement, depth: number): boolean {
  if (depth >= limits.nesting)
    fail("limit", element, "with the XIncludes, elements nest past the limit of 1,000 levels.");
  return element.children.some(
    (child) =>
      child.kind === "element" && (holdsInclude(child, depth + 1) || isElement(child, XINCLUDE, "include")),
  );
}
