import type { Generation } from "../../compile/generation.js";
import { looseEndsOf } from "../../compile/loose-ends.js";
import type { Content, Spec, ValList } from "../../odd/specs.js";
import { particlesIn } from "../../odd/specs.js";
import { RNG, TEI } from "../../xml/namespaces.js";
import type { XmlElement } from "../../xml/tree.js";
import { copyElement, element, elementsOf, mapElements, withAttributes } from "../../xml/tree.js";

/** Left without a part, these patterns of RELAX NG go too. */
const vanishing = new Set(["choice", "except", "interleave", "optional", "zeroOrMore", "oneOrMore", "list"]);
/** And these match nothing at all, which has to be said. */
const groups = new Set(["content", "sequence", "alternate", "interleave", "group", "div", "element"]);

/** A content model without its loose ends, and with each value list as `writeList` makes it. */
export function prunedContent(
  content: Content,
  owner: Spec,
  generation: Generation,
  writeList: (list: ValList) => XmlElement,
): XmlElement {
  const loose = new Set(looseEndsOf(content, owner, generation).map(({ at }) => at));
  const partsOf = (parent: XmlElement): XmlElement[] =>
    elementsOf(parent).filter(({ ns }) => ns === TEI || ns === RNG);
  const isEmptied = (parent: XmlElement): boolean =>
    partsOf(parent).length > 0 && partsOf(parent).every(isRemoved);
  const isRemoved = (node: XmlElement): boolean =>
    loose.has(node) || (node.ns === RNG && vanishing.has(node.local) && isEmptied(node));

  const isVoid = (node: XmlElement): boolean =>
    node.local === "empty" ||
    (groups.has(node.local) &&
      node.ns === TEI &&
      partsOf(node).every((part) => isRemoved(part) || isVoid(part)));

  // What a datatype is left with depends on where it stands, and no ODD markup says "nothing" there.
  if (content.at.local === "datatype" && isEmptied(content.at)) return content.at;

  const lists = new Map(
    particlesIn(content).flatMap((each) => (each.kind === "valList" ? [[each.at, each.valList]] : [])),
  );
  const prune = (node: XmlElement): XmlElement => {
    const list = lists.get(node);
    if (list) return writeList(list);

    const pruned = mapElements(node, (child) => (isRemoved(child) ? [] : prune(child)));
    // The TEI Stylesheets drop an empty alternative, so its effect is stated as a count too.
    if (node.local === "alternate" && partsOf(node).some(isVoid))
      return withAttributes(pruned, { minOccurs: "0" });
    if (!groups.has(node.local) || !isEmptied(node)) return pruned;
    return copyElement(pruned, {
      children: [...pruned.children, element(node.ns, node.name.replace(/[^:]+$/, "empty"))],
    });
  };
  return prune(content.at);
}
