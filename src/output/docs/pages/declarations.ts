import { nowhere } from "../../../diagnostics/location.js";
import type { Spec } from "../../../odd/specs.js";
import { type Define, mapChildren, type Pattern } from "../../../relaxng/model/pattern.js";
import { TEI } from "../../../xml/namespaces.js";
import { copyElement, mapElements, noNamespaces, type XmlElement } from "../../../xml/tree.js";
import { isBlank } from "../../../xml/white-space.js";
import { effectiveContent } from "../../odd/write-odd.js";
import { defineToCompact } from "../../rnc/write-compact.js";
import { defineToXml } from "../../rng/write-xml.js";
import { codeBlock, highlightSource, highlightXml, type Linker } from "../highlight.js";
import { type Fragment, Html, html, render } from "../html.js";
import type { Site } from "../site.js";

/** The page gives the documentation and the Schematron rows of their own. */
function bare(pattern: Pattern): Pattern {
  const attributes = pattern.annotations?.attributes;
  return { ...mapChildren(pattern, bare), annotations: attributes?.length ? { attributes } : undefined };
}

/** Without its author's white space and comments, an element is indented afresh. */
function reindented(element: XmlElement): XmlElement {
  const inner = mapElements(element, (child) =>
    ["desc", "gloss", "remarks"].includes(child.local) ? [] : reindented(child),
  );
  const children = inner.children.filter(
    (child) => child.kind === "element" || (child.kind === "text" && !isBlank(child.value)),
  );
  return copyElement(inner, { ...nowhere, children, namespaces: noNamespaces });
}

function linkerFor(site: Site, from?: Spec): Linker {
  return (element, attribute, value) => {
    if (!(attribute === "key" && element.endsWith("Ref")) && !(attribute === "name" && element === "ref"))
      return undefined;
    const name = from ? site.generation.references.find(value, true, from) : value;
    return name !== undefined && site.generated.grammar.defines.has(name)
      ? site.patternHref(name)
      : undefined;
  };
}

function compactLinked(site: Site, define: Define): Html {
  // XML cannot hold these control characters, so they can only be the marks.
  const text = defineToCompact(define, site.generated.grammar.ns, (written) => `\u0001${written}\u0001`);
  const parts = text.split("\u0001").map((part, index) => {
    return index % 2 === 0 ? part : html`<a href="${site.patternHref(part.replace("\\", ""))}">${part}</a>`;
  });
  return new Html(render(parts));
}

/** Defines in each syntax, behind radio buttons, so that the switch needs no script. */
export function declarationSwitch(site: Site, written: readonly Define[], id: string, spec?: Spec): Fragment {
  const defines = written.map(({ name, pattern, at }) => ({ name, pattern: bare(pattern), at }));
  const xml = defines.map((define) => defineToXml(define, site.generated.grammar.ns));
  const views: (readonly [key: string, label: string, content: Html])[] = [
    ["rng", "RELAX NG", highlightSource(xml.join("\n"), linkerFor(site))],
    [
      "rnc",
      site.label("compact"),
      codeBlock(defines.map((define, index) => [index > 0 && "\n", compactLinked(site, define)])),
    ],
  ];
  if (spec?.content) {
    const content = reindented(effectiveContent(spec.content, site.generation));
    views.push([
      "odd",
      "ODD",
      highlightXml([content], new Map([...spec.content.at.namespaces, ["", TEI]]), linkerFor(site, spec)),
    ]);
  }

  const buttons = views.map(([key, label], index) => {
    return html`<input type="radio" name="${id}" id="${id}:${key}" value="${key}"${index === 0 && html` checked`}><label for="${id}:${key}">${label}</label>`;
  });
  const panels = views.map(([key, , content]) => html`<div class="view ${key}">${content}</div>`);
  return html`<div class="switch" role="group" aria-label="${site.label("declaration")}">${buttons}${panels}</div>`;
}
