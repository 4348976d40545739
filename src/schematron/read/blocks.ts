import type { FaultName } from "../../diagnostics/codes.js";
import type { Location } from "../../diagnostics/location.js";
import type { Message } from "../../diagnostics/message.js";
import { RNG, SCH, XSL } from "../../xml/namespaces.js";
import {
  attribute,
  copyElement,
  elementsOf,
  isElement,
  type XmlElement,
  type XmlNode,
} from "../../xml/tree.js";

export const SCHEMATRON_1 = "http://www.ascc.net/xml/schematron";

/** Told of what is doubtful in Schematron, and does not keep it from running. */
export type Remark = (severity: "warning" | "note", fault: FaultName, at: Location, message: Message) => void;

/** Schematron that is written in one place: a constraint, a file, or one element of a grammar. It is a scope. */
export interface Block {
  readonly elements: readonly XmlElement[];
  readonly children: readonly Block[];
  /** What its patterns, and those of its children, belong to. */
  readonly owner?: object | undefined;
  /** Blocks are written, and get first choice of names, in this order. By default it is that of the block around. */
  readonly rank?: number;
}

/** A RELAX NG element without the Schematron and XSLT that annotate it, and those as a block. */
export function takeEmbedded(element: XmlElement): { rest: XmlElement; block: Block | undefined } {
  const elements: XmlElement[] = [];
  const children: Block[] = [];
  const kept: XmlNode[] = [];
  for (const child of element.children) {
    if (child.kind !== "element") kept.push(child);
    else if (child.ns === RNG) {
      const { rest, block } = takeEmbedded(child);
      if (block) children.push(block);
      kept.push(rest);
    } else {
      const isRules = child.ns === SCH || child.ns === XSL;
      // Schematron 1.x stays an annotation. It is listed too, so that it is run.
      if (isRules || child.ns === SCHEMATRON_1) elements.push(child);
      if (!isRules) kept.push(child);
    }
  }

  if (elements.length + children.length === 0) return { rest: element, block: undefined };
  return { rest: copyElement(element, { children: kept }), block: { elements, children } };
}

export function isSchema(node: XmlNode): boolean {
  return isElement(node, SCH, "schema") || isElement(node, SCH, "library");
}

export function isPattern(node: XmlNode): boolean {
  return isElement(node, SCH, "pattern") || isElement(node, SCH, "group");
}

export function isAbstract(element: XmlElement): boolean {
  return /^\s*(true|1)\s*$/.test(attribute(element, "abstract") ?? "");
}

export function isVariable({ ns, local }: XmlElement): boolean {
  return ns === SCH ? local === "let" : ns === XSL && (local === "variable" || local === "param");
}

/** What XSLT allows only at the top of a stylesheet, and projects also write beside the test that needs it. */
export function isTopLevelXslt({ ns, local }: XmlElement): boolean {
  return ns === XSL && /^(key|function|include|import|template|decimal-format|accumulator)$/.test(local);
}

export function nameOf(element: XmlElement, name = "name"): string {
  return attribute(element, name)?.trim() ?? "";
}

/** The elements of a block, with those of sch:diagnostics and the like in place of their container. */
export function membersOf({ elements }: Block): XmlElement[] {
  return elements.flatMap((each) =>
    each.ns === SCH && /^(diagnostics|properties|rules)$/.test(each.local) ? elementsOf(each) : [each],
  );
}
