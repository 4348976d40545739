import { nowhere } from "../diagnostics/location.js";
import { freshName, SCH, XSL } from "../xml/namespaces.js";
import { attribute, copyElement, element, withAttributes, type XmlElement } from "../xml/tree.js";
import { relativeUri, resolveUri } from "../xml/uri.js";
import { isBlank } from "../xml/white-space.js";
import { calledAt, tokenize } from "../xslt/xpath/tokens.js";
import { withValues, xpathIn } from "./read/expressions.js";
import { refersToFile } from "./read/includes.js";
import type { Markup, Rules } from "./rules.js";

export interface WrittenRules extends Markup {
  readonly namespaces: readonly XmlElement[];
}

const usesBase =
  /^(doc|doc-available|document|(uri-)?collection|unparsed-text.*|json-doc|resolve-uri|static-base-uri)$/;

/** The rules as elements that mean the same in a file at `url`. */
export function writtenRules({ prefixes, markup }: Rules, url: string): WrittenRules {
  const all = [...markup.declarations, ...[...markup.patterns.values()].flat()];
  const ids = new Set(all.map((each) => attribute(each, "id")));

  const write = (source: XmlElement, outerBase: string): XmlElement => {
    const isSch = source.ns === SCH;
    const base =
      readsFiles(source) && folderOf(source.base) !== folderOf(outerBase) ? source.base : outerBase;
    const values: Record<string, string | undefined> = {};

    const href = refersToFile(source) || source.ns === XSL ? attribute(source, "href") : undefined;
    const target = href === undefined ? undefined : resolveUri(href, source.base);
    if (target) values.href = relativeUri(target, base);

    // Nothing refers to these ids, and a rule that is extended twice would have them twice.
    const id = isSch && /^(rule|assert|report)$/.test(source.local) ? attribute(source, "id") : undefined;
    if (id !== undefined) values.id = freshName(id, ids, "-");
    ids.add(values.id);

    const isStructure = isSch && /^(pattern|group|rule|phase|include|extends)$/.test(source.local);
    const isEmpty = isSch && (source.local === "include" || source.local === "extends");
    const children = (isEmpty ? [] : source.children)
      .filter((child) => !(isStructure && child.kind === "text" && isBlank(child.value)))
      .map((child) => (child.kind === "element" ? write(child, base) : child));
    const changed = copyElement(withValues(source, values), { children, ...(isStructure && nowhere) });
    return base === outerBase
      ? changed
      : withAttributes(changed, { "xml:base": relativeUri(base, outerBase) });
  };

  return {
    namespaces: [...prefixes].map(([prefix, uri]) => element(SCH, "sch:ns", { prefix, uri })),
    declarations: markup.declarations.map((each) => write(each, url)),
    patterns: new Map(
      [...markup.patterns].map(([owner, patterns]) => [owner, patterns.map((each) => write(each, url))]),
    ),
  };
}

function folderOf(url: string): string {
  return url.slice(0, url.lastIndexOf("/"));
}

function readsFiles(source: XmlElement): boolean {
  return xpathIn(source).some(
    (xpath) =>
      /doc|collection|unparsed|uri/.test(xpath) &&
      tokenize(xpath).some((_, index, all) => usesBase.test(calledAt(all, index) ?? "")),
  );
}
