import type { Loader } from "../load/loader.js";
import { locateAttribute } from "../xml/locate.js";
import { parseFile } from "../xml/parse.js";
import { serialize } from "../xml/serialize.js";
import { attribute, elementsOf, textOf, type XmlDocument, type XmlElement } from "../xml/tree.js";
import { collapse, tokens } from "../xml/white-space.js";
import type { Stylesheet } from "../xslt/stylesheet.js";

const warningRoles = /^(warn|warning|non-?fatal|info|information|informational|caution|hint)$/i;

/** Runs a stylesheet from `schematronToXslt`, and reports each finding at its place in the document. */
export async function runRules(rules: Stylesheet, document: XmlDocument, loader: Loader): Promise<void> {
  const { root } = document;
  const { text } = await rules.transform(serialize(document), root.file.url, {}, loader);
  const children = new Map<XmlElement, XmlElement[]>();
  const childAt = (parent: XmlElement, index: string): XmlElement => {
    const elements = children.get(parent) ?? elementsOf(parent);
    children.set(parent, elements);
    return elements[Number(index)] ?? parent;
  };

  for (const finding of elementsOf(parseFile({ url: root.file.url, text }).root)) {
    const owner = tokens(attribute(finding, "path")).slice(1).reduce(childAt, root);
    const name = attribute(finding, "attribute");
    const severity = warningRoles.test(attribute(finding, "role")?.trim() ?? "") ? "warning" : "error";
    loader.diagnostics.report(
      severity,
      "schematron",
      name ? locateAttribute(owner, name) : owner,
      collapse(textOf(finding)),
    );
  }
}
