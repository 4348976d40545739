import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import { respell } from "../../diagnostics/suggest.js";
import type { Name } from "../../relaxng/model/name-class.js";
import { locateAttribute } from "../../xml/locate.js";
import { isQName, splitQName } from "../../xml/names.js";
import { usualPrefixes } from "../../xml/namespaces.js";
import type { XmlElement } from "../../xml/tree.js";
import { attribute, namespaceFor } from "../../xml/tree.js";
import type { Identified } from "../specs.js";
import { required } from "./read-values.js";

/** Empty, after a warning, for what cannot do without one and has none. A value is any string, even an empty one. */
export function readIdent(at: XmlElement, diagnostics: Diagnostics): string {
  if (at.local === "valItem") return attribute(at, "ident") ?? required(at, "ident", diagnostics);
  if (at.local === "constraintSpec")
    return required(at, "ident", diagnostics, "no other ODD can change it") || `unnamed-${at.offset}`;

  const ident = required(at, "ident", diagnostics);
  if (at.local !== "attDef" || !ident.startsWith("@")) return ident;

  const bare = ident.slice(1);
  diagnostics.warning("bad-name", locateAttribute(at, "ident"), {
    text: `"${ident}" is not an XML name, and is read as "${bare}".`,
    repair: respell(ident, bare),
  });
  return bare;
}

/** Only the name of a new element or attribute must be one that documents can use. Any other just names a pattern. */
export function checkIdent({ at, ident, mode, altIdents }: Identified, diagnostics: Diagnostics): void {
  if (!ident || isQName(ident) || mode === "change" || mode === "delete") return;

  const isUsed = /^(elementSpec|attDef)$/.test(at.local) && altIdents.length === 0;
  diagnostics.report(
    isUsed ? "error" : "warning",
    "bad-name",
    locateAttribute(at, "ident"),
    `"${ident}" is not an XML name.`,
  );
}

/** The latest of a spec's declarations where the prefix of its ident is bound. A later change need not bind it again. */
export function bindingDeclarationOf({ at, ident, history }: Identified): XmlElement {
  const { prefix } = splitQName(ident);
  return (prefix && history.findLast((step) => namespaceFor(step.at.namespaces, prefix))?.at) || at;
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
