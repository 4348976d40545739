import type { Diagnostics } from "../diagnostics/diagnostics.js";
import type { Name } from "../relaxng/name-class.js";

import { freshName, SCH, usualPrefixes, XML } from "../xml/namespaces.js";
import { attribute, descendants, element, type XmlElement } from "../xml/tree.js";

const xpathAttributes = new Set([
  "context",
  "test",
  "value",
  "select",
  "path",
  "subject",
  "match",
  "use",
  "use-when",
  "as",
  "name",
]);

/** The prefixes that the XPath expressions of one element use. */
export function prefixesIn({ attributes }: XmlElement): string[] {
  return attributes.flatMap(({ name, value }) => {
    if (!xpathAttributes.has(name) || !value.includes(":")) return [];
    return (
      value
        .replace(/"[^"]*"|'[^']*'/g, "")
        .match(/[^\s()[\]/@|,=<>!$*+{}:]+:(?=[^\s:=])/g)
        ?.map((found) => found.slice(0, -1)) ?? []
    );
  });
}

/** Schematron has one set of prefixes for a whole schema, each declared by an sch:ns. */
export class SchematronPrefixes {
  readonly #bindings = new Map<string, string>();
  readonly #diagnostics: Diagnostics;

  constructor(diagnostics: Diagnostics) {
    this.#diagnostics = diagnostics;
  }

  declare(ns: XmlElement): void {
    const [prefix, uri] = [attribute(ns, "prefix")?.trim(), attribute(ns, "uri")];
    if (!prefix || uri === undefined || prefix === "xml") return;

    const bound = this.#bindings.get(prefix) ?? uri;
    this.#bindings.set(prefix, bound);
    if (bound !== uri) {
      this.#diagnostics.warning(
        "schematron",
        ns,
        `the prefix "${prefix}" already means "${bound}" in this schema's Schematron. Choose another.`,
      );
    }
  }

  /** Declares what a rule uses without an sch:ns: as the ODD binds it there, or else as is customary. */
  declareUsed(rule: XmlElement): void {
    for (const each of descendants(rule)) {
      for (const prefix of prefixesIn(each).filter((name) => name !== "xml" && !this.#bindings.has(name))) {
        const uri =
          each.namespaces.get(prefix) ?? [...usualPrefixes].find(([, usual]) => usual === prefix)?.[0];
        if (uri) this.#bindings.set(prefix, uri);
      }
    }
  }

  /** A name as a step of a path. */
  step({ ns, local, prefix }: Name): string {
    if (!ns) return local;
    if (ns === XML) return `xml:${local}`;

    const chosen =
      [...this.#bindings].find(([, uri]) => uri === ns)?.[0] ??
      freshName(prefix ?? usualPrefixes.get(ns) ?? "ns", this.#bindings);
    this.#bindings.set(chosen, ns);
    return `${chosen}:${local}`;
  }

  get declarations(): XmlElement[] {
    return [...this.#bindings].map(([prefix, uri]) => element(SCH, "sch:ns", { prefix, uri }));
  }
}
