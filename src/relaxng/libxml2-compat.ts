import { RNG } from "../xml/namespaces.js";
import { attribute, mapElements, withAttributes, type XmlElement } from "../xml/tree.js";

/** libxml2 forgets a div's datatypeLibrary, so each datatype under a div is given its own. */
export function spellOutDatatypeLibrary(element: XmlElement, inherited = "", underDiv = false): XmlElement {
  if (element.ns !== RNG) return element;

  const library = attribute(element, "datatypeLibrary") ?? inherited;
  const isTyped =
    (element.local === "data" || element.local === "value") && attribute(element, "type") !== undefined;
  const spelled = underDiv && isTyped ? withAttributes(element, { datatypeLibrary: library }) : element;
  return mapElements(spelled, (child) =>
    spellOutDatatypeLibrary(child, library, underDiv || element.local === "div"),
  );
}
