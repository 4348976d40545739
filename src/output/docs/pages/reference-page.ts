import { elementName } from "../../../compile/spec-defines.js";
import { proseOf } from "../../../odd/prose.js";
import { isAttributeClass, membershipsOf, particlesIn, type Spec } from "../../../odd/specs.js";
import type { PatternSymbol } from "../../../relaxng/model/scope.js";
import type { Markup } from "../../../schematron/rules.js";
import { elementsOf } from "../../../xml/tree.js";
import { grammarNamespaces } from "../../rng/write-xml.js";
import { highlightXml } from "../highlight.js";
import { type Fragment, html, joined } from "../html.js";
import type { Prose } from "../prose/prose.js";
import { glossesOf } from "../prose/specs.js";
import { byModule, moduleName, type Relations } from "../relations.js";
import type { Page, Site } from "../site.js";
import { attributesRow, valueRows } from "./attribute-rows.js";
import { deprecation, equivalents, examples, facts, notes } from "./common-rows.js";
import { declarationSwitch } from "./declarations.js";
import { diagram } from "./diagram.js";

export function referencePage(spec: Spec, prose: Prose, relations: Relations, rules: Markup): Page {
  const { site } = prose;
  const { odd, language, members } = site.generation;
  const page = site.pageOf(spec);
  const isElement = spec.kind === "element";
  const title = site.titleOf(spec);
  const ns = isElement ? elementName(spec, odd).ns : odd.ns;
  const glosses = glossesOf(spec, language);
  const parents = membershipsOf(spec).flatMap(({ key }) => odd.specs.find(key, "class") ?? []);
  const valLists = [
    spec.valList,
    ...particlesIn(spec.content).map((each) => (each.kind === "valList" ? each.valList : undefined)),
  ];
  const references = spec.prose.filter(({ local }) => local === "listRef").flatMap(elementsOf);

  const heading = html`<h1><code>${title}</code>${glosses.length > 0 && html` <small>${prose.phrases(glosses)}</small>`}</h1>
<div class="lead">${prose.phrases(proseOf(spec, "desc", language))}</div>${deprecation(spec, prose)}`;
  const rows = facts(
    site,
    [
      ["module", moduleName(spec)],
      ["namespace", ns !== odd.ns && html`<code>${ns || "—"}</code>`],
      ["renamed", site.nameOf(spec) !== spec.ident && html`<code>${spec.ident}</code>`],
      [
        "seeAlso",
        joined(
          references.map((each) => prose.node(each)),
          " · ",
        ),
      ],
      ["equivalent", equivalents(spec, prose)],
      ["attributes", (isElement || isAttributeClass(spec)) && attributesRow(spec, prose)],
      [
        "memberOf",
        byModule(
          parents
            .filter((each) => !isElement || !isAttributeClass(each))
            .map((each) => relations.entryOf(each)),
        ),
      ],
      [
        "members",
        spec.kind === "class" &&
          (byModule(members.get(spec)?.map((each) => relations.entryOf(each.spec)) ?? []) ?? "—"),
      ],
      ["usedBy", !isElement && !isAttributeClass(spec) && (relations.usedBy(spec) ?? "—")],
      ["containedBy", isElement && relations.containedBy(spec)],
      ["mayContain", isElement && relations.mayContain(spec)],
      ["values", valLists.map((list) => valueRows(list, prose))],
      ["notes", notes(spec, prose)],
      ["examples", examples(spec, prose)],
      ["constraints", constraints(spec, rules)],
      ["contentModel", spec.kind !== "class" && diagram(site, spec)],
      ["declaration", declaration(spec, site, relations)],
    ],
    "rows",
  );
  return { name: page, title, body: html`${heading}${rows}${prose.footnotes()}` };
}

export function constraints(spec: Spec | undefined, rules: Markup): Fragment {
  const patterns = rules.patterns.get(spec);
  return patterns && highlightXml(patterns.flatMap(elementsOf), grammarNamespaces, undefined, "\n");
}

/** Of a model class's expansions, only those that the schema uses are shown. */
function declaration(spec: Spec, site: Site, relations: Relations): Fragment {
  const { patternsOf, grammar } = site.generated;
  const isUsed = (symbol: PatternSymbol): boolean =>
    relations.usersOf(symbol).some((user) => site.ownerOf(user)?.kind !== "class" || isUsed(user));
  const symbols = (patternsOf.get(spec) ?? []).filter(
    (symbol, index) => index === 0 || isAttributeClass(spec) || isUsed(symbol),
  );
  return declarationSwitch(
    site,
    symbols.flatMap((symbol) => grammar.defines.get(symbol) ?? []),
    site.id(site.pageOf(spec), "syntax"),
    spec,
  );
}
