import { usedValue } from "../../../compile/annotations.js";
import { renamed } from "../../../compile/attribute-patterns.js";
import { proseOf } from "../../../odd/prose.js";
import {
  type AttDef,
  attDefsOf,
  type Content,
  liveItems,
  particlesIn,
  type Spec,
  type ValList,
} from "../../../odd/specs.js";
import type { Attribute, AttributeUse } from "../../../odd/unify/attribute-uses.js";
import { flatten } from "../../../odd/unify/attribute-uses.js";
import { nameKey, showName } from "../../../relaxng/model/name-class.js";
import { attribute as attributeValue, descendants } from "../../../xml/tree.js";
import { type Fragment, html, joined, optional } from "../html.js";
import type { Prose } from "../prose/prose.js";
import { summary } from "../prose/specs.js";
import type { Site } from "../site.js";
import { deprecation, equivalents, examples, facts, notes } from "./common-rows.js";

export function attributeName(definition: AttDef, site: Site): string {
  const name = renamed(definition.name, definition, site.generation.odd.customization.targetLang);
  return showName(name, !name.prefix && name.ns === definition.name.ns ? name.ns : "");
}

function anchorOf({ name }: AttDef): string {
  return `@${name.ns && !name.prefix ? nameKey(name) : showName(name)}`;
}

/** Where an attribute is described in full. */
export function attributeHref({ owner, definition }: Attribute, site: Site): string {
  return site.href(site.pageOf(owner), anchorOf(definition));
}

/** The spec's own attributes in full, then those that it inherits, by class. */
export function attributesRow(spec: Spec, prose: Prose): Fragment {
  const { site } = prose;
  const { all, own, uses, deleted } = site.generation.attributes.of(spec);
  const changed = own.flatMap(({ overrides }) => overrides ?? []);
  const name = ({ definition }: Attribute): string => `@${attributeName(definition, site)}`;
  const link = (attribute: Attribute): Fragment =>
    html`<a href="${attributeHref(attribute, site)}">${name(attribute)}</a>`;
  const struck = (text: string, label: "changed" | "deleted"): Fragment =>
    html`<span class="gone"><del>${text}</del> (${site.label(label).toLowerCase()})</span>`;

  const inherited = [...all.filter(({ owner }) => owner !== spec), ...changed, ...deleted];
  const classRows = [...new Set(inherited.map(({ owner }) => owner))].map((owner) => {
    const names = inherited
      .filter((each) => each.owner === owner)
      .map((each) => {
        return all.includes(each)
          ? link(each)
          : struck(name(each), changed.includes(each) ? "changed" : "deleted");
      });
    return html`<dt>${site.link(owner)}</dt><dd>${joined(names)}</dd>`;
  });

  const original = site.generation.odd.originals.get(spec);
  const known = [...all, ...deleted].map(({ definition }) => definition.ident);
  const dropped = attDefsOf(original?.attList).filter(
    ({ ident, mode }) => mode === "add" && !known.includes(ident),
  );
  const others = [
    ...patternUses(uses)
      .map(({ name, reference: { author } }) =>
        site.generation.references.pattern(name, true, { owner: spec, author, prefix: author.prefix }),
      )
      .map((found) => found && site.patternLink(found)),
    ...dropped.map(({ ident }) => struck(`@${ident}`, "deleted")),
  ].filter(Boolean);
  const choices = choicesIn(uses).map(
    (options) =>
      html`<p class="aside">${site.label("onlyOneOf")}: ${joined(
        options.map((option) => joined(option.map(link), " + ")),
        ", ",
      )}</p>`,
  );

  if (own.length + classRows.length + others.length === 0) return undefined;
  return [
    own.map((attribute) => fullAttribute(attribute, prose)),
    choices,
    classRows.length > 0 && html`<dl class="facts names inherited">${classRows}</dl>`,
    others.length > 0 && html`<p class="names">${joined(others)}</p>`,
  ];
}

function patternUses(uses: readonly AttributeUse[]): Extract<AttributeUse, { kind: "pattern" }>[] {
  return uses.flatMap((use) => (use.kind === "pattern" ? [use] : "uses" in use ? patternUses(use.uses) : []));
}

/** Each choice, as its options, each with its attributes. */
function choicesIn(uses: readonly AttributeUse[]): Attribute[][][] {
  return uses.flatMap((use) => (use.kind === "choice" ? [use.uses.map((option) => flatten([option]))] : []));
}

function fullAttribute({ definition, owner, overrides }: Attribute, prose: Prose): Fragment {
  const { site } = prose;
  const { usage, datatype, defaultVal, valList, name } = definition;
  const rows = facts(site, [
    ["derivedFrom", overrides && site.link(overrides.owner)],
    ["namespace", name.prefix !== "xml" && name.ns && html`<code>${name.ns}</code>`],
    ["status", site.label(usage === "req" || usage === "rec" ? usage : "opt")],
    ["datatype", datatype && describeDatatype(datatype, owner, site)],
    ["default", defaultVal?.value !== undefined && html`<code>${defaultVal.value}</code>`],
    [valList?.type ?? "open", valueRows(valList, prose)],
    ["values", prose.phrases(proseOf(definition, "valDesc", site.generation.language))],
    ["equivalent", equivalents(definition, prose)],
    ["notes", notes(definition, prose)],
    ["examples", examples(definition, prose)],
  ]);
  const heading = html`<code class="att">@${attributeName(definition, site)}</code> ${summary(definition, prose)}`;
  return html`<div class="attribute"${optional("id", prose.claim(anchorOf(definition)))}><div>${heading}</div>${deprecation(definition, prose)}${rows}</div>`;
}

export function valueRows(list: ValList | undefined, prose: Prose): Fragment {
  const rows = liveItems(list).map((item) => {
    return html`<dt><code>${usedValue(item, prose.site.generation)}</code></dt><dd>${summary(item, prose)} ${equivalents(item, prose)}${deprecation(item, prose)}</dd>`;
  });
  return rows.length > 0 && html`<dl class="facts values">${rows}</dl>`;
}

function describeDatatype(datatype: Content, owner: Spec, site: Site): Fragment {
  const named = (key: string): Fragment => {
    const found = site.generation.references.pattern(key, datatype.autoPrefix, { ...datatype, owner });
    return found && site.patternLink(found, key);
  };
  const types = particlesIn(datatype).flatMap((particle): Fragment[] => {
    if (particle.kind === "xsdType")
      return [
        joined([
          particle.name,
          ...particle.facets.map(({ name, value }) => html`<code>${name}=${value}</code>`),
        ]),
      ];
    if (particle.kind !== "relaxng") return "key" in particle ? [named(particle.key)] : [];
    return descendants(particle.at).map((each) =>
      each.local === "ref" ? named(attributeValue(each, "name") ?? "") : attributeValue(each, "type"),
    );
  });

  const { min, max } = datatype.occurs;
  const count = max > 1 && `${min}–${max === Number.POSITIVE_INFINITY ? "∞" : max} × `;
  const described = joined(types, " | ");
  return [count, described.markup ? described : site.label("text")];
}
