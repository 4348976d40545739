import { splitQName } from "../../xml/names.js";
import { XML } from "../../xml/namespaces.js";
import { type Namespaces, namespaceFor, type XmlElement } from "../../xml/tree.js";
import type { Name } from "../model/name-class.js";

/** Gives a name as a document would write it at some place, or undefined if its namespace is not declared there. */
export type QNameOf = (name: Name) => string | undefined;

export function attributeNamesOn({ namespaces }: XmlElement): QNameOf {
  return (name) => (name.ns ? prefixed(name, namespaces) : name.local);
}

/** Where a namespace is bound twice, the prefix that the element itself uses is preferred. */
export function elementNamesIn(element: XmlElement): QNameOf {
  const { prefix } = splitQName(element.name);
  return (name) => {
    if (prefix && name.ns === element.ns) return `${prefix}:${name.local}`;
    return name.ns === (namespaceFor(element.namespaces, "") ?? "")
      ? name.local
      : prefixed(name, element.namespaces);
  };
}

function prefixed({ ns, local }: Name, namespaces: Namespaces): string | undefined {
  const prefix =
    ns === XML ? "xml" : [...namespaces].find(([each, bound]) => each && ns && bound === ns)?.[0];
  return prefix && `${prefix}:${local}`;
}
