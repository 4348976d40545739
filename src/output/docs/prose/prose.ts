import { languageOf } from "../../../odd/prose.js";
import { EXAMPLES, TEI } from "../../../xml/namespaces.js";
import { attribute, textOf, type XmlElement, type XmlNode } from "../../../xml/tree.js";
import { collapse, isBlank, tokens } from "../../../xml/white-space.js";
import { highlightXml } from "../highlight.js";
import { type Fragment, type Html, html, joined, optional } from "../html.js";
import type { Images } from "../images.js";
import type { Site } from "../site.js";
import { blockRules, isBlock } from "./blocks.js";
import type { Outline } from "./outline.js";
import { specRules } from "./specs.js";
import type { Targets } from "./targets.js";

export interface ProseContext {
  readonly site: Site;
  readonly outline: Outline;
  readonly targets: Targets;
  readonly images: Images;
}

export type Rule = (element: XmlElement, prose: Prose) => Fragment;

function wrapIn(tag: "em" | "code" | "q" | "cite" | "dfn" | "strong" | "del" | "ins" | "var" | "kbd"): Rule {
  return (element, prose) => html`<${tag}>${prose.children(element)}</${tag}>`;
}

const renditions: readonly (readonly [RegExp, string])[] = [
  [/^(b|bold|strong)$/, "strong"],
  [/^(sup|super|superscript)$/, "sup"],
  [/^(sub|subscript)$/, "sub"],
  [/^(u|ul|underlined?)$/, "u"],
  [/^(code|tt|typewriter|monospace)$/, "code"],
];

const inlineRules: Readonly<Record<string, Rule>> = {
  ...Object.fromEntries(["emph", "foreign", "mentioned"].map((name) => [name, wrapIn("em")])),
  ...Object.fromEntries(["q", "soCalled", "said"].map((name) => [name, wrapIn("q")])),
  ...Object.fromEntries(["code", "val", "formula"].map((name) => [name, wrapIn("code")])),
  title: (element, prose) => wrapIn(attribute(element, "level") === "a" ? "q" : "cite")(element, prose),
  term: wrapIn("dfn"),
  label: wrapIn("strong"),
  del: wrapIn("del"),
  add: wrapIn("ins"),
  lb: () => html`<br>`,
  index: () => "",
  hi(element, prose) {
    const words = tokens(
      attribute(element, "rend") ?? attribute(element, "rendition")?.replace(/simple:|#/g, ""),
    );
    const tag = renditions.find(([pattern]) => words.some((word) => pattern.test(word)))?.[1] ?? "em";
    return html`<${tag}>${prose.children(element)}</${tag}>`;
  },
  gi(element, { site }) {
    const name = collapse(textOf(element));
    const spec =
      /^(TEI)?$/i.test(attribute(element, "scheme") ?? "") || site.generation.odd.ns !== TEI
        ? site.find(name, "element")
        : undefined;
    return html`<code class="gi">${spec ? site.link(spec, `<${name}>`) : `<${name}>`}</code>`;
  },
  att(element, prose) {
    const name = collapse(textOf(element)).replace(/^@/, "");
    const href = prose.attributeHref(name);
    return html`<code class="att">${href ? html`<a href="${href}">@${name}</a>` : `@${name}`}</code>`;
  },
  ident(element, { site }) {
    const name = collapse(textOf(element));
    const spec = site.find(name);
    return html`<code>${spec ? site.link(spec, name) : name}</code>`;
  },
  tag(element) {
    const brackets = { end: ["</", ">"], empty: ["<", "/>"], pi: ["<?", "?>"], comment: ["<!--", "-->"] };
    const [open, close] = Object.entries(brackets).find(
      ([type]) => type === attribute(element, "type"),
    )?.[1] ?? ["<", ">"];
    return html`<code>${open}${textOf(element).replace(/^\?|\?$/g, "")}${close}</code>`;
  },
  ptr: (element, prose) =>
    joined(
      tokens(attribute(element, "target")).map((target) => prose.link(target, element)),
      ", ",
    ),
  ref(element, prose) {
    const [target] = tokens(attribute(element, "target"));
    const isEmpty = element.children.every((child) => child.kind === "text" && isBlank(child.value));
    if (target === undefined) return prose.children(element);
    // A link cannot hold a link, so a name inside one is only text.
    const holdsLink = element.children.some(
      (child) => child.kind === "element" && ["gi", "att", "ident", "ref", "ptr"].includes(child.local),
    );
    return prose.link(
      target,
      element,
      isEmpty ? undefined : holdsLink ? textOf(element) : prose.children(element),
    );
  },
  note: (element, prose) =>
    /^(inline|display)$/.test(attribute(element, "place") ?? "")
      ? prose.aside(element)
      : prose.footnote(element),
};

const rules: ReadonlyMap<string, Rule> = new Map(
  Object.entries({ ...inlineRules, ...blockRules, ...specRules }),
);

/** Renders TEI prose for one page. Markup that it does not know keeps its text. */
export class Prose {
  readonly site: Site;
  readonly outline: Outline;
  readonly images: Images;
  readonly #targets: Targets;
  readonly #page: string;
  readonly attributeHref: (name: string) => string | undefined;
  readonly #anchors = new Set<string>();
  readonly #footnotes: Html[] = [];

  constructor(
    { site, outline, targets, images }: ProseContext,
    page: string,
    attributeHref: (name: string) => string | undefined,
  ) {
    this.site = site;
    this.outline = outline;
    this.images = images;
    this.#targets = targets;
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

    const rule = node.ns === TEI ? rules.get(node.local) : undefined;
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
