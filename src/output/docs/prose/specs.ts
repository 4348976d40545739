import { proseOf } from "../../../odd/prose.js";
import { specKinds } from "../../../odd/read/read-specs.js";
import { word } from "../../../odd/read/read-values.js";
import type { Identified } from "../../../odd/specs.js";
import { TEI } from "../../../xml/namespaces.js";
import { attribute, childElements, textOf, type XmlElement } from "../../../xml/tree.js";
import { collapse, tokens } from "../../../xml/white-space.js";
import { type Fragment, html, joined } from "../html.js";
import type { Label } from "../labels.js";
import type { Prose, Rule } from "./prose.js";

/** Without those that only repeat the name. */
export function glossesOf(owner: Identified, language: string): XmlElement[] {
  return proseOf(owner, "gloss", language).filter((gloss) => collapse(textOf(gloss)) !== owner.ident);
}

/** "(gloss) description", with its markup. */
export function summary(owner: Identified, prose: Prose): Fragment {
  const { language } = prose.site.generation;
  const glosses = glossesOf(owner, language);
  return joined([
    glosses.length > 0 && html`(${prose.phrases(glosses)})`,
    prose.phrases(proseOf(owner, "desc", language)),
  ]);
}

function specDesc(element: XmlElement, prose: Prose): Fragment {
  const { site } = prose;
  const key = word(element, "key") ?? "";
  const spec = site.find(key);
  if (!spec) return html`<code>${key}</code>`;

  const wanted = tokens(attribute(element, "atts"));
  const definitions = site.generation.attributes.of(spec).all.map(({ definition }) => definition);
  const attributes = wanted.flatMap((name) => definitions.find(({ ident }) => ident === name) ?? []);
  const listed = attributes.map(
    (definition) =>
      html`<dt><code class="att">@${definition.ident}</code></dt><dd>${summary(definition, prose)}</dd>`,
  );
  return html`<code class="gi">${site.link(spec, site.titleOf(spec))}</code> ${summary(spec, prose)}${listed.length > 0 && html`<dl class="facts">${listed}</dl>`}`;
}

const modeLabels: ReadonlyMap<string | undefined, Label> = new Map([
  ["change", "changed"],
  ["replace", "changed"],
  ["delete", "deleted"],
]);

/** A declaration amid the prose is shown as a pointer to its page. */
function declaration(element: XmlElement, { site }: Prose): Fragment {
  const ident = word(element, "ident") ?? "";
  const spec = site.find(ident, specKinds.get(element.local));
  const label = modeLabels.get(word(element, "mode")) ?? "added";
  return html`<span class="declared">${site.label(label)}: <code>${spec ? site.link(spec) : ident}</code></span> `;
}

const isProse = ({ local }: XmlElement): boolean =>
  !/Spec$|Ref$|Decl$|^(equiv|altIdent|outputRendition)$/.test(local);

export const specRules: Readonly<Record<string, Rule>> = {
  ...Object.fromEntries([...specKinds.keys()].map((name) => [name, declaration])),
  ...Object.fromEntries(
    ["moduleRef", "moduleSpec", "constraintSpec", "constraintDecl", "outputRendition", "divGen"].map(
      (name) => [name, () => ""],
    ),
  ),
  specDesc,
  specList: (element, prose) =>
    html`<ul class="specs">${childElements(element, TEI, "specDesc").map((each) => html`<li>${specDesc(each, prose)}</li>`)}</ul>`,
  specGrp: (element, prose) => html`<div class="p">${prose.children(element)}</div>`,
  // The reference pages are the schemaSpec, so only its own words are shown in its place.
  schemaSpec: (element, prose) =>
    html`<div class="p">${prose.children(element, (child) => !isProse(child) || child.local === "specGrp")}</div>`,
};
