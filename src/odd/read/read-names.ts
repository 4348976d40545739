import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import type { Name } from "../../relaxng/model/name-class.js";
import { locateAttribute } from "../../xml/locate.js";
import { isQName, splitQName } from "../../xml/names.js";
import { usualPrefixes } from "../../xml/namespaces.js";
import type { XmlElement } from "../../xml/tree.js";
import { namespaceFor } from "../../xml/tree.js";

export function checkIdent(at: XmlElement, ident: string, diagnostics: Diagnostics): void {
  if (ident && !isQName(ident))
    diagnostics.error("bad-name", locateAttribute(at, "ident"), `"${ident}" is not an XML name.`);
}

/** An ident's prefix is resolved by @ns, else where it is written, else by custom. */
export function prefixedName(
  ident: string,
  ns: string | undefined,
  at: XmlElement,
  diagnostics?: Diagnostics,
): Name {
  const { prefix, local } = splitQName(ident);
  if (!prefix) return { kind: "name", ns: ns ?? "", local };

  const declared = namespaceFor(at.namespaces, prefix);
  const bound =
    (prefix === "xml" ? declared : ns) ||
    declared ||
    [...usualPrefixes].find(([, usual]) => usual === prefix)?.[0];
  if (!bound) {
    diagnostics?.error(
      "undeclared-prefix",
      locateAttribute(at, "ident"),
      `the prefix of "${ident}" is not declared. Add @ns, or xmlns:${prefix}="…".`,
    );
  }
  return { kind: "name", ns: bound ?? prefix, local, prefix };
}
