import { TEI } from "../xml/namespaces.js";
import { descendants, type XmlElement } from "../xml/tree.js";

/** The TEI elements that are inside no spec, specGrp or example. */
export function elementsInProse(root: XmlElement): XmlElement[] {
  const isProse = ({ local }: XmlElement): boolean => !/Spec$|^specGrp$|^egXML$/.test(local);
  return descendants(root, isProse).filter(({ ns }) => ns === TEI);
}
