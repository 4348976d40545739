import type { Source } from "../../../odd/read/source.js";
import { TEI } from "../../../xml/namespaces.js";
import { attribute, childElement, childElements, type XmlElement } from "../../../xml/tree.js";
import { headingOf, isDivision } from "./outline.js";

export interface Target {
  /** Undefined for what cannot be linked to, or must not be. */
  readonly href: string | undefined;
  /** What a `ptr` shows. */
  readonly text: string;
}

export function guidelinesOf(release: string): string {
  return `https://www.tei-c.org/Vault/P5/${release}/doc/tei-p5-doc/`;
}

/** The sections of the sources, by id. Those of the TEI Guidelines have an address. */
export function sourceSections(sources: readonly Source[]): Map<string, Target> {
  const sections = new Map<string, Target>();
  const index = (section: XmlElement, page: string | undefined): void => {
    const id = attribute(section, "xml:id");
    if (id)
      sections.set(id, { href: page && `${page}#${encodeURIComponent(id)}`, text: headingOf(section) || id });
    for (const inner of childElements(section, TEI).filter(isDivision)) index(inner, page);
  };

  for (const { root, teiVersion: version, ns } of sources) {
    // A compiled ODD has a release of TEI too, but its prose is its own.
    const isGuidelines =
      version !== undefined &&
      ns === undefined &&
      root.children.every((child) => child.kind !== "instruction");
    const text = childElement(root, TEI, "text");
    for (const part of text ? childElements(text, TEI) : []) {
      for (const chapter of childElements(part, TEI).filter(isDivision)) {
        const id = attribute(chapter, "xml:id");
        const isChapter =
          isGuidelines && id && (part.local !== "body" || attribute(chapter, "type") === "div1");
        index(
          chapter,
          isChapter ? `${guidelinesOf(version)}en/html/${encodeURIComponent(id)}.html` : undefined,
        );
      }
    }
  }
  return sections;
}
