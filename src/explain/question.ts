import type { Name } from "../relaxng/model/name-class.js";
import { qName } from "../xml/names.js";
import { usualPrefixes, XML } from "../xml/namespaces.js";
import type { Namespaces } from "../xml/tree.js";
import { namespaceFor } from "../xml/tree.js";

/** A question has one of the forms `p`, `p/hi`, `p/@rend` and `p/@part=Y`. */
export interface Question {
  readonly element: string;
  readonly child: string | undefined;
  readonly attribute: string | undefined;
  readonly value: string | undefined;
}

export const questionForms = "ELEMENT, ELEMENT/CHILD, ELEMENT/@ATTRIBUTE or ELEMENT/@ATTRIBUTE=VALUE";

const name = String.raw`(?:\{[^}]*\})?${qName}`;
/** An element's name may stand in angle brackets, as it does on the reference pages. */
const elementName = `(?:<${name}/?>|${name})`;
const form = new RegExp(`^(${elementName})(?:/(${elementName})|/@(${name})(?:=(.*))?)?$`, "s");

const bare = (written: string): string => written.replace(/^<|\/?>$/g, "");

/** Returns a name without its prefix or namespace. An "@" before it stays. */
export function localOf(written = ""): string {
  return written.replace(/^(@?)(\{.*\}|.*:)/, "$1");
}

export function parseQuestion(text: string): Question | undefined {
  const [, element, child, attribute, value] = form.exec(text) ?? [];
  if (!element) return undefined;
  return {
    element: bare(element),
    child: child && bare(child),
    attribute,
    value: value?.replace(/^(["'])(.*)\1$/s, "$2"),
  };
}

/**
 * Returns the name that a question writes. A prefix has the namespace that `scope` gives it, or else its usual one. If
 * it has neither, the result is undefined.
 */
export function nameWritten(written: string, usualNs: string, scope: Namespaces): Name | undefined {
  const [, stated, prefix, local = ""] = /^(?:\{(.*)\}|(.*):)?(.*)$/.exec(written) ?? [];
  if (prefix === undefined) return { kind: "name", ns: stated ?? usualNs, local };

  const ns = namespaceFor(scope, prefix) ?? [...usualPrefixes].find(([, usual]) => usual === prefix)?.[0];
  return ns === undefined ? undefined : { kind: "name", ns, local, prefix };
}

/**
 * Returns the item that a name in a question means. The name may have a prefix or a `{namespace}`. If it has neither,
 * an item in `usualNs` is preferred.
 */
export function meantBy<Item>(
  written: string,
  items: readonly Item[],
  nameOf: (item: Item) => Name,
  usualNs: string,
  scope: Namespaces,
): Item | undefined {
  const [, ns, prefix, local] = /^(?:\{(.*)\}|(.*):)?(.*)$/.exec(written) ?? [];
  const namesakes = items.filter((item) => nameOf(item).local === local);
  const inNamespace = (wanted: string | undefined): Item | undefined =>
    namesakes.find((item) => nameOf(item).ns === wanted);
  if (ns !== undefined) return inNamespace(ns);
  if (prefix === undefined) return inNamespace(usualNs) ?? namesakes.find((item) => nameOf(item).ns !== XML);

  const bound = nameWritten(written, usualNs, scope);
  return (
    namesakes.find((item) => nameOf(item).prefix === prefix) ??
    (bound ? inNamespace(bound.ns) : namesakes.find((item) => nameOf(item).ns !== usualNs))
  );
}
