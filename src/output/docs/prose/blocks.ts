import { isRemote } from "../../../load/url-handler.js";
import { TEI } from "../../../xml/namespaces.js";
import {
  attribute,
  childElement,
  childElements,
  descendants,
  elementsOf,
  textOf,
  type XmlElement,
} from "../../../xml/tree.js";
import { collapse, isBlank } from "../../../xml/white-space.js";
import { codeBlock, dedent } from "../highlight.js";
import { type Fragment, html, joined, optional } from "../html.js";
import { isBlock } from "./is-block.js";
import type { Prose, Rule } from "./prose.js";

function isMixed({ children }: XmlElement): boolean {
  return children.some((child) => child.kind === "text" && !isBlank(child.value));
}

const isHead = ({ local }: XmlElement): boolean => local === "head";

function headOf(element: XmlElement, prose: Prose): Fragment {
  const heads = childElements(element, TEI, "head");
  return (
    heads.length > 0 &&
    joined(
      heads.map((head) => prose.children(head)),
      ". ",
    )
  );
}

function division(element: XmlElement, prose: Prose): Fragment {
  const section = prose.outline.byElement.get(element);
  if (!section) return prose.children(element);

  const level = Math.min(6, section.depth + 2);
  const number = section.number && html`<span class="number">${section.number}</span> `;
  const heading = html`<h${level}>${number}${headOf(element, prose)}</h${level}>`;
  return html`<section${optional("id", prose.claim(section.anchor))}${prose.lang(element)}>${heading}${prose.children(element, isHead)}</section>`;
}

function list(element: XmlElement, prose: Prose): Fragment {
  const head = headOf(element, prose);
  const caption = head && html`<p class="caption">${head}</p>`;
  const items = elementsOf(element).filter((child) => !isHead(child));
  const entry = (tag: string, item: XmlElement): Fragment =>
    html`<${tag}>${["item", "label"].includes(item.local) ? [prose.anchor(item), prose.children(item)] : prose.node(item)}</${tag}>`;

  if (items.some(({ local }) => local === "label")) {
    return html`${caption}<dl class="gloss">${items.map((item) => entry(item.local === "label" ? "dt" : "dd", item))}</dl>`;
  }
  const tag = /\b(ordered|numbered)\b/.test(`${attribute(element, "type")} ${attribute(element, "rend")}`)
    ? "ol"
    : "ul";
  return html`${caption}<${tag}${optional("class", element.local === "listBibl" ? "bibliography" : undefined)}>${items.map((item) => entry("li", item))}</${tag}>`;
}

function table(element: XmlElement, prose: Prose): Fragment {
  const head = headOf(element, prose);
  const rows = childElements(element, TEI, "row").map((row) => {
    const cells = elementsOf(row).map((cell) => {
      const tag = [row, cell].some((each) => attribute(each, "role") === "label") ? "th" : "td";
      const spans = [
        optional("colspan", attribute(cell, "cols")),
        optional("rowspan", attribute(cell, "rows")),
      ];
      return html`<${tag}${spans}>${prose.anchor(cell)}${prose.children(cell)}</${tag}>`;
    });
    return html`<tr>${cells}</tr>`;
  });
  const rest = prose.children(element, (child) => isHead(child) || child.local === "row");
  return html`<div class="scroll" tabindex="0"><table>${head && html`<caption>${head}</caption>`}${rows}</table></div>${rest}`;
}

function graphic(element: XmlElement, prose: Prose, description?: XmlElement): Fragment {
  const url = attribute(element, "url") ?? "";
  const describer = description ?? childElement(element, TEI, "desc");
  const alt = describer ? collapse(textOf(describer)) : "";
  const source = prose.images.sources.get(element);
  if (source) return html`<img src="${source}" alt="${alt}">`;
  return html`<span class="aside">${isRemote(url) ? prose.link(url, element, alt || url) : alt || url}</span>`;
}

function figure(element: XmlElement, prose: Prose): Fragment {
  const description = childElement(element, TEI, "figDesc");
  const graphics = childElements(element, TEI, "graphic");
  const rest = prose.children(
    element,
    (child) => isHead(child) || graphics.includes(child) || (child === description && graphics.length > 0),
  );
  const head = headOf(element, prose);
  return html`<figure>${graphics.map((each) => graphic(each, prose, description))}${rest}${head && html`<figcaption>${head}</figcaption>`}</figure>`;
}

/** A structured reference has no punctuation of its own, so its parts get some. */
function citation(element: XmlElement, prose: Prose): Fragment {
  const isContainer = (each: XmlElement): boolean =>
    ["biblStruct", "biblFull", "bibl", "analytic", "monogr", "imprint", "series"].includes(each.local);
  if (isMixed(element)) return prose.children(element);

  const parts = descendants(element, isContainer).filter((each) => !isContainer(each));
  const part = (each: XmlElement): Fragment => {
    if (each.local === "note") return prose.aside(each);
    return each.local === "date" && isBlank(textOf(each)) ? attribute(each, "when") : prose.node(each);
  };
  return html`${joined(parts.map(part), ", ")}.`;
}

function spaced(element: XmlElement, prose: Prose): Fragment {
  return isMixed(element)
    ? prose.children(element)
    : joined(elementsOf(element).map((child) => prose.node(child)));
}

const block =
  (className: string): Rule =>
  (element, prose) =>
    html`<div class="${className}">${prose.children(element)}</div>`;

export const blockRules: Readonly<Record<string, Rule>> = {
  ...Object.fromEntries(
    ["div", "div0", "div1", "div2", "div3", "div4", "div5", "div6", "div7"].map((name) => [name, division]),
  ),
  ...Object.fromEntries(["list", "listBibl", "listPerson", "listOrg", "listWit"].map((name) => [name, list])),
  ...Object.fromEntries(["bibl", "biblStruct", "biblFull"].map((name) => [name, citation])),
  ...Object.fromEntries(["author", "editor", "persName", "name", "respStmt"].map((name) => [name, spaced])),
  ...Object.fromEntries(
    ["lg", "sp", "cit", "titlePage", "epigraph", "floatingText"].map((name) => [name, block("p")]),
  ),
  ...Object.fromEntries(
    ["l", "titlePart", "docAuthor", "docDate", "docImprint", "byline", "addrLine"].map((name) => [
      name,
      block("line"),
    ]),
  ),
  p: (element, prose) => prose.paragraph(element),
  ab: (element, prose) => prose.paragraph(element),
  head: (element, prose) => prose.paragraph(element, "caption"),
  quote: (element, prose) =>
    isBlock(element)
      ? html`<blockquote>${prose.children(element)}</blockquote>`
      : html`<q>${prose.children(element)}</q>`,
  eg: (element) => codeBlock(dedent(textOf(element))),
  table,
  figure,
  graphic: (element, prose) => graphic(element, prose),
};
