import type { XmlElement, XmlNode } from "../../../xml/tree.js";
import { attribute } from "../../../xml/tree.js";

const blockNames =
  /^(p|ab|list\w*|table|figure|eg|egXML|spec(List|Grp|GrpRef)|\w+Spec|\w+Ref|lg|cit|div\d?|exemplum|remarks|floatingText|sp)$/;

export function isBlock(node: XmlNode): boolean {
  return (
    node.kind === "element" &&
    (blockNames.test(node.local) ||
      (node.local !== "note" && node.children.some(isBlock)) ||
      isBlockQuote(node))
  );
}

function isBlockQuote(element: XmlElement): boolean {
  return element.local === "quote" && /block|display/.test(attribute(element, "rend") ?? "");
}
