import type { Diagnostics } from "../diagnostics/diagnostics.js";
import { TEI } from "../xml/namespaces.js";
import type { XmlElement } from "../xml/tree.js";
import { attribute, descendants } from "../xml/tree.js";

/** A change that has slipped out of its schemaSpec looks as if it applied. */
export function strayDeclaration(root: XmlElement, diagnostics: Diagnostics): void {
  const isProse = ({ local }: XmlElement): boolean => !/Spec$|^specGrp$|^egXML$/.test(local);
  for (const element of descendants(root, isProse)) {
    const isChange =
      /^(element|class|macro|data)Spec$/.test(element.local) &&
      (attribute(element, "mode") ?? "add") !== "add";
    if (element.ns === TEI && (isChange || element.local === "moduleRef")) {
      diagnostics.warning(
        "stray-declaration",
        element,
        `this ${element.local} is in no schemaSpec or specGrp, so it has no effect.`,
      );
    }
  }
}
