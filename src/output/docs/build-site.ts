import type { CompiledOdd } from "../../compile/compiled-odd.js";
import { summaryOf } from "../../odd/prose.js";
import type { Spec } from "../../odd/specs.js";
import type { Attribute } from "../../odd/unify/attribute-uses.js";
import { writtenRules } from "../../schematron/write.js";
import { TEI } from "../../xml/namespaces.js";
import { childElement } from "../../xml/tree.js";
import type { Job, SiteFiles } from "../job.js";
import { generatorMark } from "./generator-mark.js";
import { loadImages } from "./images.js";
import { onePageFile, pageFile, scriptFile, styleFile } from "./layout.js";
import { attributeHref, attributeName } from "./pages/attribute-rows.js";
import { changesPage } from "./pages/changes-page.js";
import { guidelinesPage, siteTitle } from "./pages/guidelines-page.js";
import {
  attributesByName,
  attributesPage,
  classesPage,
  elementsPage,
  otherPatternsPage,
} from "./pages/index-pages.js";
import { referencePage } from "./pages/reference-page.js";
import { Outline } from "./prose/outline.js";
import { Prose } from "./prose/prose.js";
import { proseRules } from "./prose/rules.js";
import { Targets } from "./prose/targets.js";
import { Relations } from "./relations.js";
import { fixedPages, Site } from "./site.js";

/** The files of the documentation, by name. One page is `index.html` alone. */
export async function writeDocs(
  { generated, checked, rules: read }: CompiledOdd,
  { options, loader }: Job,
): Promise<SiteFiles> {
  const { singlePage: isOnePage = false, css = "" } = options;
  const rules = writtenRules(read, read.at.file.url);
  const site = new Site(generated, checked, isOnePage);
  const { root } = generated.generation.odd.customization.document;
  const text = childElement(root, TEI, "text") ?? (root.local === "schemaSpec" ? undefined : root);
  const images = await loadImages(root, isOnePage, loader);
  const outline = new Outline(text);
  const context = { site, outline, images, rules: proseRules, targets: new Targets(site, outline) };
  const relations = new Relations(site);
  const attributes = attributesByName(site);

  // In a spec's own prose, an attribute's name means that spec's attribute.
  const proseFor = (page: string, spec?: Spec): Prose =>
    new Prose(context, page, (name) => {
      const own =
        spec && site.generation.attributes.of(spec).all.find(({ definition }) => definition.ident === name);
      const [only, second] = attributes.get(name) ?? [];
      const found = own ?? (second ? undefined : only);
      return found ? attributeHref(found, site) : only && site.href(fixedPages.attributes, `@${name}`);
    });

  const patterns = otherPatternsPage(site, relations);
  const pages = [
    guidelinesPage(text, proseFor(fixedPages.guidelines), rules),
    elementsPage(site, relations),
    attributesPage(site, attributes),
    classesPage(site),
    changesPage(site),
    ...site.specs.map((spec) => referencePage(spec, proseFor(site.pageOf(spec), spec), relations, rules)),
    ...(patterns ? [patterns] : []),
  ];

  const frame = { site, title: siteTitle(site), hasPatterns: patterns !== undefined };
  const index = JSON.stringify(searchEntries(site, outline, relations, attributes)).replaceAll(
    "<",
    "\\u003c",
  );
  const script = `// ${generatorMark}\nwindow.odd2rngIndex = ${index};\n${loader.host.shipped("assets/docs.js").text}`;
  const style = `/* ${generatorMark} */\n${loader.host.shipped("assets/docs.css").text}\n${css}`;
  if (isOnePage) return new Map([["index.html", onePageFile(frame, pages, { style, script })]]);

  const files = pages.map((page): [string, string] => [`${page.name}.html`, pageFile(frame, page)]);
  return new Map<string, string | Uint8Array>([
    ...files,
    [styleFile, style],
    [scriptFile, script],
    ...images.files,
  ]);
}

type SearchEntry = readonly [name: string, href: string, description: string];

function searchEntries(
  site: Site,
  outline: Outline,
  relations: Relations,
  attributes: ReadonlyMap<string, readonly Attribute[]>,
): SearchEntry[] {
  const { language } = site.generation;
  return [
    ...site.specs.map(
      (spec): SearchEntry => [site.titleOf(spec), site.href(site.pageOf(spec)), summaryOf(spec, language)],
    ),
    ...[...attributes.values()].flat().map((each): SearchEntry => {
      return [
        `@${attributeName(each.definition, site)}`,
        attributeHref(each, site),
        `${site.nameOf(each.owner)}: ${summaryOf(each.definition, language)}`,
      ];
    }),
    ...relations.importedElements.map(({ name, href, module }): SearchEntry => [`<${name}>`, href, module]),
    ...[...outline.byElement.values()].map(({ heading, anchor, number }): SearchEntry => {
      return [heading, site.href(fixedPages.guidelines, anchor), `${site.label("guidelines")} ${number}`];
    }),
  ];
}
