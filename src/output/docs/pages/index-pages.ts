import { plainProse } from "../../../odd/prose.js";
import { isAttributeClass, type Spec } from "../../../odd/specs.js";
import type { Attribute } from "../../../odd/unify/attribute-uses.js";
import { documentationOf } from "../../../relaxng/model/pattern.js";
import { type Fragment, html, joined } from "../html.js";
import type { Label } from "../labels.js";
import { byModule, type Relations } from "../relations.js";
import { fixedPages, groupedBy, type Page, patternsPage, type Site } from "../site.js";
import { attributeHref, attributeName } from "./attribute-rows.js";
import { declarationSwitch } from "./declarations.js";

export function titledPage(site: Site, name: string, label: Label, body: Fragment): Page {
  return { name, title: site.label(label), body: html`<h1>${site.label(label)}</h1>${body}` };
}

export function specTable(site: Site, specs: readonly Spec[], describe?: (spec: Spec) => Fragment): Fragment {
  const rows = specs.map(
    (spec) =>
      html`<dt>${site.link(spec)}</dt><dd>${describe ? describe(spec) : plainProse(spec, "desc", site.generation.language)}</dd>`,
  );
  return html`<dl class="index">${rows}</dl>`;
}

/** Groups under their first letters, with a row of letters to jump by once the list is long. */
function alphabetical<Item>(
  site: Site,
  page: string,
  items: readonly Item[],
  nameOf: (item: Item) => string,
  list: (items: readonly Item[]) => Fragment,
): Fragment {
  if (items.length < 40) return list(items);

  const groups = groupedBy(items, (item) => ([...nameOf(item)][0] ?? "").toUpperCase());
  const letters = groups.map(([letter]) => html`<a href="${site.href(page, letter)}">${letter}</a>`);
  return html`<p class="letters">${joined(letters)}</p>${groups.map(([letter, members]) => html`<h2 id="${site.id(page, letter)}">${letter}</h2>${list(members)}`)}`;
}

export function elementsPage(site: Site, relations: Relations): Page {
  const elements = site.specs.filter(({ kind }) => kind === "element");
  const imported = byModule(relations.importedElements);
  const list = alphabetical(
    site,
    fixedPages.elements,
    elements,
    (spec) => site.nameOf(spec),
    (specs) => specTable(site, specs),
  );
  return titledPage(site, fixedPages.elements, "elements", [
    list,
    imported && html`<h2>${site.label("modules")}</h2>${imported}`,
  ]);
}

/** Each attribute that some element has, by name, with the specs that define it. */
export function attributesByName(site: Site): Map<string, Attribute[]> {
  const inUse = new Set(
    site.specs.flatMap((spec) => (spec.kind === "element" ? site.generation.attributes.of(spec).all : [])),
  );
  return new Map(groupedBy([...inUse], ({ definition }) => attributeName(definition, site)));
}

export function attributesPage(site: Site, attributes: ReadonlyMap<string, readonly Attribute[]>): Page {
  const page = fixedPages.attributes;
  const list = (entries: readonly (readonly [string, readonly Attribute[]])[]): Fragment => {
    const rows = entries.map(([name, definitions]) => {
      const links = definitions.map(
        (each) => html`<a href="${attributeHref(each, site)}">${site.nameOf(each.owner)}</a>`,
      );
      return html`<dt id="${site.id(page, `@${name}`)}">@${name}</dt><dd class="names">${joined(links)}</dd>`;
    });
    return html`<dl class="index">${rows}</dl>`;
  };
  return titledPage(
    site,
    page,
    "attributes",
    alphabetical(site, page, [...attributes], ([name]) => name, list),
  );
}

export function classesPage(site: Site): Page {
  const groups: [Label, (spec: Spec) => boolean][] = [
    ["modelClasses", (spec) => spec.kind === "class" && !isAttributeClass(spec)],
    ["attributeClasses", isAttributeClass],
    ["macros", ({ kind }) => kind === "macro"],
    ["datatypes", ({ kind }) => kind === "data"],
  ];
  const filled = groups
    .map(([label, test]) => ({ label, specs: site.specs.filter(test) }))
    .filter(({ specs }) => specs.length > 0);
  const jumps = filled.map(
    ({ label }) => html`<a href="${site.href(fixedPages.classes, label)}">${site.label(label)}</a>`,
  );
  const sections = filled.map(
    ({ label, specs }) =>
      html`<h2 id="${site.id(fixedPages.classes, label)}">${site.label(label)}</h2>${specTable(site, specs)}`,
  );
  return titledPage(site, fixedPages.classes, "classes", [
    html`<p class="letters">${joined(jumps)}</p>`,
    sections,
  ]);
}

/** The patterns that belong to no spec: those of imported modules, and those that anyElement stands for. */
export function otherPatternsPage(site: Site, relations: Relations): Page | undefined {
  const defines = [...site.generated.grammar.defines.values()].filter(({ symbol }) => !site.ownerOf(symbol));
  const sections = groupedBy(defines, ({ symbol }) => relations.modules.get(symbol) ?? "").map(
    ([module, members]) => {
      const declarations = members.map((define) => {
        const name = site.spell(define.symbol);
        const id = site.id(patternsPage, name);
        return html`<section class="pattern" id="${id}"><h3><code>${name}</code></h3><p>${documentationOf(define.pattern)}</p>${declarationSwitch(site, [define], `${id}:syntax`)}</section>`;
      });
      return [module && html`<h2>${module}</h2>`, declarations];
    },
  );
  return defines.length > 0 ? titledPage(site, patternsPage, "patterns", sections) : undefined;
}
