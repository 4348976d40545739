import { plainText } from "../../../odd/prose.js";
import type { Markup } from "../../../schematron/rules.js";
import { TEI } from "../../../xml/namespaces.js";
import { attribute, childElement, childElements, elementsOf, type XmlElement } from "../../../xml/tree.js";
import { collapse } from "../../../xml/white-space.js";
import { type Fragment, html, joined, render } from "../html.js";
import type { Section } from "../prose/outline.js";
import type { Prose } from "../prose/prose.js";
import { fixedPages, type Page, type Site } from "../site.js";
import { constraints } from "./reference-page.js";

function headerPart({ generation }: Site, local: string): XmlElement | undefined {
  const fileDesc = childElement(
    childElement(generation.odd.customization.document.root, TEI, "teiHeader"),
    TEI,
    "fileDesc",
  );
  return childElement(fileDesc, TEI, local);
}

function titlesOf(site: Site): XmlElement[] {
  const titleStmt = headerPart(site, "titleStmt");
  return titleStmt ? childElements(titleStmt, TEI, "title") : [];
}

export function siteTitle(site: Site): string {
  const [title] = titlesOf(site);
  return (title && collapse(plainText(title))) || site.generation.odd.customization.ident;
}

export function guidelinesPage(text: XmlElement | undefined, prose: Prose, rules: Markup): Page {
  const { site, outline } = prose;
  const title = siteTitle(site);
  const partsOf = (local: string): XmlElement[] => [headerPart(site, local) ?? []].flat().flatMap(elementsOf);
  const statement = (part: XmlElement): Fragment => {
    const target = part.local === "licence" ? attribute(part, "target") : undefined;
    if (part.local === "availability") return elementsOf(part).map(statement);
    return html`<div>${part.local === "p" ? prose.children(part) : prose.node(part)} ${part.local === "date" && part.children.length === 0 && attribute(part, "when")} ${target && prose.link(target, part)}</div>`;
  };

  const credits = partsOf("titleStmt").filter(({ local }) => local !== "title");
  const header = html`<header class="title"><h1>${title}</h1>${titlesOf(site)
    .slice(1)
    .map((each) => html`<p class="lead">${prose.children(each)}</p>`)}
<div class="credits">${joined(
    credits.map((each) => prose.node(each)),
    " · ",
  )}</div>${partsOf("editionStmt").map(statement)}</header>`;
  const body = text && prose.children(text);
  const shared = constraints(undefined, rules);
  const colophon = html`<div class="colophon">${partsOf("publicationStmt").map(statement)}</div>`;
  const start =
    render(body).replace(/<[^>]*>|\s/g, "") === "" &&
    html`<p><a href="${site.href(fixedPages.elements)}">${site.label("elements")} →</a></p>`;

  // A target inside markup that shows nothing, such as a specGrp in the schemaSpec, still needs somewhere to land.
  const notes = prose.footnotes();
  const unplaced = [...outline.targets.values()].map((each) => prose.anchor(each));
  const toc =
    outline.sections.length > 0 &&
    html`<nav class="toc" aria-label="${site.label("contents")}"><h2>${site.label("contents")}</h2>${contents(outline.sections, site)}</nav>`;
  const article = html`<article class="prose">${body}${start}${shared && html`<h2>${site.label("constraints")}</h2>${shared}`}${unplaced}${notes}${colophon}</article>`;
  return {
    name: fixedPages.guidelines,
    title,
    body: html`<div class="guidelines">${header}${toc}${article}</div>`,
  };
}

function contents(sections: readonly Section[], site: Site): Fragment {
  const items = sections.map(({ anchor, number, heading, depth, subsections }) => {
    const link = html`<a href="${site.href(fixedPages.guidelines, anchor)}">${number && html`<span class="number">${number}</span> `}${heading}</a>`;
    return html`<li>${link}${depth < 2 && subsections.length > 0 && contents(subsections, site)}</li>`;
  });
  return html`<ol>${items}</ol>`;
}
