import { languageOf } from "../../../odd/prose.js";
import { EXAMPLES, TEI } from "../../../xml/namespaces.js";
import { attribute, textOf, type XmlElement, type XmlNode } from "../../../xml/tree.js";
import { highlightXml } from "../highlight.js";
import { type Fragment, type Html, html, joined, optional } from "../html.js";
import type { Images } from "../images.js";
import type { Site } from "../site.js";
import { isBlock } from "./is-block.js";
import type { Outline } from "./outline.js";
import type { Targets } from "./targets.js";

export interface ProseContext {
  readonly site: Site;
  readonly outline: Outline;
  readonly targets: Targets;
  readonly images: Images;
  readonly rules: ReadonlyMap<string, Rule>;
}

export type Rule = (element: XmlElement, prose: Prose) => Fragment;

/** Renders TEI prose for one page. Markup that it does not know keeps its text. */
export class Prose {
  readonly site: Site;
  readonly outline: Outline;
  readonly images: Images;
  readonly #targets: Targets;
  readonly #rules: ReadonlyMap<string, Rule>;
  readonly #page: string;
  readonly attributeHref: (name: string) => string | undefined;
  readonly #anchors = new Set<string>();
  readonly #footnotes: Html[] = [];

  constructor(
    { site, outline, targets, images, rules }: ProseContext,
    page: string,
    attributeHref: (name: string) => string | undefined,
  ) {
    this.site = site;
    this.outline = outline;
    this.images = images;
    this.#targets = targets;
    this.#rules = rules;
    this.#page = page;
    this.attributeHref = attributeHref;
  }

  children(parent: XmlElement, except?: (child: XmlElement) => boolean): Fragment {
    return parent.children.map((child) =>
      child.kind === "element" && except?.(child) ? "" : this.node(child),
    );
  }

  node(node: XmlNode): Fragment {
    if (node.kind !== "element") return textOf(node);
    if (node.ns === EXAMPLES && node.local === "egXML")
      return [this.anchor(node), highlightXml(node.children, node.namespaces)];

    const rule = node.ns === TEI ? this.#rules.get(node.local) : undefined;
    const anchor = this.outline.byElement.has(node) ? "" : this.anchor(node);
    return [anchor, rule ? rule(node, this) : this.children(node)];
  }

  /** A gloss or desc, marked with its language where that is not the page's. */
  phrases(elements: readonly XmlElement[]): Html {
    return joined(
      elements.map((element) => html`<span${this.lang(element)}>${this.children(element)}</span>`),
    );
  }

  lang(element: XmlElement): Fragment {
    const language = languageOf(element);
    return optional("lang", language === this.site.generation.language ? undefined : language);
  }

  /** A paragraph in TEI may hold blocks, which one in HTML may not. */
  paragraph(element: XmlElement, className?: string): Html {
    const tag = element.children.some(isBlock) ? "div" : "p";
    return html`<${tag} class="${className ?? "p"}"${this.lang(element)}>${this.children(element)}</${tag}>`;
  }

  aside(element: XmlElement): Html {
    return html`<span class="aside">${this.children(element)}</span>`;
  }

  link(target: string, from: XmlElement, content?: Fragment): Fragment {
    const { href, text } = this.#targets.resolve(target, from);
    if (href) return html`<a href="${href}">${content ?? text}</a>`;
    return content === undefined ? text : html`<span title="${target}">${content}</span>`;
  }

  /** The id for an anchor, the first time that it is asked for. */
  claim(anchor: string): string | undefined {
    if (this.#anchors.has(anchor)) return undefined;
    this.#anchors.add(anchor);
    return this.site.id(this.#page, anchor);
  }

  anchor(element: XmlElement): Fragment {
    const id = attribute(element, "xml:id");
    const claimed = id !== undefined && this.outline.targets.get(id) === element && this.claim(id);
    return claimed && html`<span id="${claimed}"></span>`;
  }

  footnote(element: XmlElement): Html {
    const number = this.#footnotes.push(html``);
    const [note, mark] = [`note:${number}`, `mark:${number}`];
    const back = html`<a href="${this.site.href(this.#page, mark)}" aria-label="↑ ${number}">↑</a>`;
    this.#footnotes[number - 1] = html`<li id="${this.claim(note)}">${this.children(element)} ${back}</li>`;
    return html`<sup><a id="${this.claim(mark)}" href="${this.site.href(this.#page, note)}">${number}</a></sup>`;
  }

  footnotes(): Fragment {
    return (
      this.#footnotes.length > 0 &&
      html`<ol class="footnotes" aria-label="${this.site.label("notes")}">${this.#footnotes}</ol>`
    );
  }
}
