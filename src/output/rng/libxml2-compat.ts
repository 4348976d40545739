import { RNG } from "../../xml/namespaces.js";
import {
  attribute,
  copyElement,
  mapElements,
  noNamespaces,
  withAttributes,
  type XmlElement,
} from "../../xml/tree.js";

/** libxml2 forgets a div's datatypeLibrary and its namespace declarations, so they move to what is under the div. */
export function suitLibxml2(element: XmlElement, inherited = "", underDiv = false): XmlElement {
  if (element.ns !== RNG) return element;

  const library = attribute(element, "datatypeLibrary") ?? inherited;
  const isTyped =
    (element.local === "data" || element.local === "value") && attribute(element, "type") !== undefined;
  let spelled = underDiv && isTyped ? withAttributes(element, { datatypeLibrary: library }) : element;
  if (element.local === "div") spelled = copyElement(element, { namespaces: noNamespaces });
  return mapElements(spelled, (child) => suitLibxml2(child, library, underDiv || element.local === "div"));
}
