import type { CompiledOdd } from "../../compile/compiled-odd.js";
import type { Spec } from "../../odd/specs.js";
import { writtenRules } from "../../schematron/write.js";
import { TEI } from "../../xml/namespaces.js";
import type { XmlElement } from "../../xml/tree.js";
import { childElement } from "../../xml/tree.js";
import { generatorMark } from "../generator-mark.js";
import type { Job, SiteFiles } from "../job.js";
import { loadImages } from "./images.js";
import { indexFile, onePageFile, pageFile, scriptFile, styleFile } from "./layout.js";
import { attributeHref } from "./pages/attribute-rows.js";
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
import { Styles } from "./prose/styles.js";
import { Targets } from "./prose/targets.js";
import { Relations } from "./relations.js";
import { searchIndex } from "./search-index.js";
import { fixedPages, Site } from "./site.js";

/** The files of the documentation, by name. One page is `index.html` alone. */
export async function writeDocs(
  { generated, checked, rules: read }: CompiledOdd,
  { options, loader }: Job,
): Promise<SiteFiles> {
  const { singlePage: isOnePage = false, css = "" } = options;
  const rules = writtenRules(read, read.at.file.url);
  const site = new Site(generated, checked, isOnePage);
  const { document, groups } = generated.generation.odd.customization;
  const { root } = document;
  const text = childElement(root, TEI, "text") ?? (root.local === "schemaSpec" ? undefined : root);
  const images = await loadImages([root, ...groups], isOnePage, loader);
  const outline = new Outline(root, text);
  const targets = new Targets(site, outline);
  const styles = new Styles(outline, targets, loader.diagnostics);
  const context = { site, outline, images, targets, styles, rules: proseRules, shown: new Set<XmlElement>() };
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
  const guidelines = guidelinesPage(text, proseFor(fixedPages.guidelines), rules);
  const elements = elementsPage(proseFor(fixedPages.elements), relations);
  const references = site.specs.map((spec) =>
    referencePage(spec, proseFor(site.pageOf(spec), spec), relations, rules),
  );
  // The changes page is made last, since it takes what the others have not shown.
  const pages = [
    guidelines,
    elements,
    attributesPage(site, attributes),
    classesPage(site),
    changesPage(proseFor(fixedPages.changes)),
    ...references,
    ...(patterns ? [patterns] : []),
  ];

  const frame = { site, title: siteTitle(site), hasPatterns: patterns !== undefined };
  const index = `// ${generatorMark}\n${searchIndex(site, outline, text, relations)}`;
  const script = `// ${generatorMark}\n${loader.host.shipped("assets/docs.js").text}`;
  const style = `/* ${generatorMark} */\n${loader.host.shipped("assets/docs.css").text}\n${css}`;
  if (isOnePage)
    return new Map([["index.html", onePageFile(frame, pages, { style, script: index + script })]]);

  const files = pages.map((page): [string, string] => [`${page.name}.html`, pageFile(frame, page)]);
  return new Map<string, string | Uint8Array>([
    ...files,
    [styleFile, style],
    [scriptFile, script],
    [indexFile, index],
    ...images.files,
  ]);
}
