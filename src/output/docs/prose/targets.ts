import type { Spec } from "../../../odd/specs.js";
import { TEI } from "../../../xml/namespaces.js";
import { attribute, childElement, childElements, type XmlElement } from "../../../xml/tree.js";
import { fixedPages, type Site } from "../site.js";
import { headingOf, isDivision, type Outline } from "./outline.js";

export interface Target {
  /** Undefined for what cannot be linked to, or must not be. */
  readonly href: string | undefined;
  /** What a `ptr` shows. */
  readonly text: string;
}

function guidelinesOf(release: string): string {
  return `https://www.tei-c.org/Vault/P5/${release}/doc/tei-p5-doc/`;
}

/** Resolves the targets of `ref` and `ptr`. */
export class Targets {
  readonly #site: Site;
  readonly #outline: Outline;
  readonly #specsById = new Map<string, Spec>();
  readonly #sourceSections = new Map<string, Target>();
  readonly #guidelines: string | undefined;

  constructor(site: Site, outline: Outline) {
    const { teiVersion, sources } = site.generation.odd;
    this.#site = site;
    this.#outline = outline;
    this.#guidelines = teiVersion && guidelinesOf(teiVersion);

    for (const spec of site.specs) {
      for (const { name, value } of spec.written) if (name === "xml:id") this.#specsById.set(value, spec);
    }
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
          this.#indexSections(
            chapter,
            isChapter ? `${guidelinesOf(version)}en/html/${encodeURIComponent(id)}.html` : undefined,
          );
        }
      }
    }
  }

  resolve(target: string, from: XmlElement): Target {
    const site = this.#site;
    if (target.startsWith("#")) return this.#byId(target.slice(1), from);

    const current = /^https?:\/\/(?:www\.)?tei-c\.org\/(?:release|Vault\/P5\/current)\/doc\/tei-p5-doc\//;
    if (/^(https?|ftp|mailto):/i.test(target))
      return { href: target.replace(current, (found) => this.#guidelines ?? found), text: target };

    // Any other file is not part of the site, and any other scheme may be a script.
    const spec = site.find(/^(?:\.\/)?ref-(.+)\.html$/.exec(target)?.[1] ?? target);
    return { href: spec && site.href(site.pageOf(spec)), text: spec?.ident ?? target };
  }

  #byId(id: string, from: XmlElement): Target {
    const site = this.#site;
    const inSource = this.#sourceSections.get(id);
    if (
      inSource &&
      !site.generation.odd.customization.holds(from) &&
      from.file !== site.generation.odd.customization.at.file
    ) {
      if (inSource.href || !this.#outline.targets.has(id)) return inSource;
    }

    const own = this.#outline.targets.get(id);
    if (own) {
      const section = this.#outline.byElement.get(own);
      const text = section
        ? `${section.number} ${section.heading}`.trim()
        : headingOf(own) || attribute(own, "n") || id;
      return { href: site.href(fixedPages.guidelines, id), text };
    }

    const spec = this.#specsById.get(id) ?? (inSource ? undefined : site.find(id.replace(/^TEI\./, "")));
    return spec
      ? { href: site.href(site.pageOf(spec)), text: site.nameOf(spec) }
      : (inSource ?? { href: undefined, text: id });
  }

  #indexSections(section: XmlElement, page: string | undefined): void {
    const id = attribute(section, "xml:id");
    if (id)
      this.#sourceSections.set(id, {
        href: page && `${page}#${encodeURIComponent(id)}`,
        text: headingOf(section) || id,
      });
    for (const inner of childElements(section, TEI).filter(isDivision)) this.#indexSections(inner, page);
  }
}
