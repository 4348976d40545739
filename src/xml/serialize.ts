import { nowhere } from "../diagnostics/location.js";
import { freshName, XML } from "./namespaces.js";
import { type Namespaces, noNamespaces, type XmlDocument, type XmlElement, type XmlNode } from "./tree.js";

const escapes: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#9;",
  "\n": "&#10;",
  "\r": "&#13;",
};

export function escapeText(text: string): string {
  return /[&<>\r]/.test(text)
    ? text.replace(/[&<>\r]/g, (character) => escapes[character] ?? character)
    : text;
}

export function escapeAttribute(text: string): string {
  return /[&<"\t\n\r]/.test(text)
    ? text.replace(/[&<"\t\n\r]/g, (character) => escapes[character] ?? character)
    : text;
}

/** Generated elements are indented. Those that were read from a file keep the white space they have. */
export function serialize({ before, root, after }: XmlDocument): string {
  const nodes = [...before, root, ...after].map((node) => serializeNode(node));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${nodes.join("\n")}\n`;
}

/** `scope` has the bindings that the surroundings declare, and `newline` the white space before the node. */
export function serializeNode(node: XmlNode, scope: Namespaces = noNamespaces, newline = "\n"): string {
  switch (node.kind) {
    case "element":
      return serializeElement(node, scope, newline);
    case "text":
      return escapeText(node.value);
    case "comment":
      return `<!--${node.value.replace(/-(?=-|$)/g, "- ")}-->`;
    case "instruction":
      return `<?${node.target}${node.value ? " " : ""}${node.value}?>`;
  }
}

function serializeElement(element: XmlElement, outer: Namespaces, newline: string): string {
  const { name, children } = element;
  const { scope, tag } = startTag(element, outer);
  if (children.length === 0) return `${tag}/>`;

  const indents = element.file === nowhere.file && !children.some((child) => child.kind === "text");
  const inner = `${newline}  `;
  let content = "";
  for (const child of children) {
    content += indents ? inner + serializeNode(child, scope, inner) : serializeNode(child, scope, newline);
  }
  return `${tag}>${content}${indents ? newline : ""}</${name}>`;
}

/** The start tag without its closing bracket, declaring whatever the element needs and `outer` lacks. */
function startTag(element: XmlElement, outer: Namespaces): { scope: Namespaces; tag: string } {
  const ownPrefix = prefixOf(element.name);
  let scope = outer;
  let tag = `<${element.name}`;
  const bind = (prefix: string, ns: string): void => {
    if (ns === XML || (scope.get(prefix) ?? "") === ns) return;
    scope = new Map(scope).set(prefix, ns);
    tag += ` xmlns${prefix ? ":" : ""}${prefix}="${escapeAttribute(ns)}"`;
  };

  bind(ownPrefix, element.ns);
  if (element.namespaces.size > 0) {
    for (const [prefix, ns] of element.namespaces) {
      if (prefix !== ownPrefix) bind(prefix, ns);
    }
  }

  let attributes = "";
  let used: Map<string, string> | undefined;
  for (const { name, ns, local, value } of element.attributes) {
    let written = name;
    if (ns && ns !== XML) {
      // An attribute that was moved here may have a prefix which this element uses for something else.
      used ??= new Map(element.namespaces).set(ownPrefix, element.ns);
      const wanted = prefixOf(name) || "ns";
      const prefix = (used.get(wanted) ?? ns) === ns ? wanted : freshName(wanted, used);
      used.set(prefix, ns);
      bind(prefix, ns);
      written = `${prefix}:${local}`;
    }
    attributes += ` ${written}="${escapeAttribute(value)}"`;
  }
  return { scope, tag: tag + attributes };
}

function prefixOf(name: string): string {
  const colon = name.indexOf(":");
  return colon === -1 ? "" : name.slice(0, colon);
}
