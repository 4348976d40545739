import { shortName } from "../../diagnostics/location.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import type { Loader } from "../../load/loader.js";
import { resolveReference } from "../../load/resolve-reference.js";
import type { Equiv } from "../../odd/specs.js";
import { locateAttribute } from "../../xml/locate.js";
import { XSL } from "../../xml/namespaces.js";
import { attribute, childElements } from "../../xml/tree.js";

const xsltTypes = [
  "text/xsl",
  "text/xslt",
  "application/xslt+xml",
  "application/xsl",
  "application/xml",
  "text/xml",
];

export function filterUrl({ filter = "", at }: Equiv): string {
  return resolveReference(filter, at.base, locateAttribute(at, "filter"));
}

/** Each filter must be XSLT, and the only one of them that has the template which its equiv names. */
export async function checkFilters(equivs: readonly Equiv[], loader: Loader): Promise<void> {
  const { diagnostics } = loader;
  const templates = new Map<string, Map<string, string>>();
  for (const equiv of equivs) {
    const { at, mimeType } = equiv;
    if (mimeType && !xsltTypes.includes(mimeType.replace(/\s*;.*/, "").toLowerCase())) {
      diagnostics.error(
        "filter-not-xslt",
        locateAttribute(at, "mimeType"),
        `a filter of type "${mimeType}" cannot be run. Only XSLT can: use mimeType="text/xsl".`,
      );
    } else if (!templates.has(filterUrl(equiv)))
      templates.set(filterUrl(equiv), await namedTemplates(equiv, loader));
  }
  diagnostics.throwIfFailed();

  for (const equiv of equivs) {
    const { name, at, filter } = equiv;
    const own = templates.get(filterUrl(equiv)) ?? new Map<string, string>();
    const rival =
      name &&
      [...templates.values()].map((each) => each.get(name)).find((url) => url && url !== own.get(name));
    if (!name)
      diagnostics.error(
        "filter-without-name",
        at,
        "an equiv with @filter needs @name, to say which template to call.",
      );
    else if (!own.has(name)) {
      diagnostics.error(
        "unknown-template",
        locateAttribute(at, "name"),
        didYouMean(`${filter} has no template named "${name}".`, name, own.keys()),
      );
    } else if (rival)
      diagnostics.error(
        "rival-templates",
        at,
        `${shortName(rival)} also has a template named "${name}". Rename one of the two.`,
      );
  }
  diagnostics.throwIfFailed();
}

/** Template name to the file that holds it, through imports and includes. */
async function namedTemplates(equiv: Equiv, loader: Loader): Promise<Map<string, string>> {
  const names = new Map<string, string>();
  const modules = new Map([[filterUrl(equiv), locateAttribute(equiv.at, "filter")]]);
  for (const [url, from] of modules) {
    const resource = await loader.read(url, from);
    const isXml =
      typeof resource.content === "string"
        ? /^\s*</.test(resource.content)
        : resource.content.subarray(0, 100).includes(0x3c);
    const root = isXml ? (await loader.parse(resource)).root : undefined;
    if (root?.ns !== XSL)
      loader.diagnostics.error(
        "filter-not-xslt",
        from,
        `${shortName(url)} is not an XSLT stylesheet, and no other filter can be run.`,
      );

    for (const child of root ? childElements(root, XSL) : []) {
      const [name, href] = [attribute(child, "name"), attribute(child, "href")];
      if (child.local === "template" && name && !names.has(name)) names.set(name, url);
      if (href && (child.local === "import" || child.local === "include"))
        modules.set(resolveReference(href, child.base, child), child);
    }
  }
  return names;
}
