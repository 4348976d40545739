import { decodeUri, hasScheme, resolveUri, splitFragment } from "../../xml/uri.js";
import { collapse } from "../../xml/white-space.js";
import { inDocumentOrder, type TreeNode } from "../data/nodes.js";
import { type Item, isNode } from "../data/values.js";
import { unsupported, XPathError } from "../errors.js";
import { type BuiltIn, define, items, maybeText, node, requiredText, type Site, text } from "./define.js";

function resolve(reference: string, base: string): string {
  const url = resolveUri(collapse(reference), base);
  if (url === undefined) throw new XPathError("FODC0005", `"${reference}" is not a URL that can be resolved`);
  return url;
}

/** XSLT 3.0, 20.1. A fragment is an xml:id. */
function documents(urls: readonly string[], { context, evaluation }: Site): readonly TreeNode[] {
  const parts = urls.map(splitFragment);
  const roots = evaluation.resources.documents(
    parts.map(({ target }) => target),
    context.at,
  );
  return inDocumentOrder(
    roots.flatMap((root, index) => {
      const fragment = parts[index]?.fragment;
      return fragment ? (root.tree.byId(decodeUri(fragment)) ?? []) : root;
    }),
  );
}

/** A function of one URL, which gives nothing for nothing. */
function reading(read: (url: string, site: Site) => Item | readonly Item[]): BuiltIn {
  return define([maybeText], (reference, site) =>
    reference === undefined ? undefined : read(resolve(reference, site.context.base), site),
  );
}

function availability(reader: BuiltIn): BuiltIn {
  return define([maybeText], (reference, site) => {
    try {
      return reference !== undefined && reader.call([[reference]], site).length > 0;
    } catch (thrown) {
      if (thrown instanceof XPathError) return false;
      throw thrown;
    }
  });
}

const doc = reading((url, site) => documents([url], site));
const unparsedText = reading((url, { evaluation, context }) => evaluation.resources.text(url, context.at));

export const resourceFunctions: Readonly<Record<string, BuiltIn>> = {
  doc,
  "doc-available": availability(doc),
  document: define(
    [items, (argument, site) => argument && node(argument, site)],
    (references, relativeTo, site) => {
      const baseOf = (reference: Item): string =>
        relativeTo?.base ?? (isNode(reference) ? reference.base : site.context.base);
      return documents(
        references.map((each) => resolve(text([each], site), baseOf(each))),
        site,
      );
    },
    1,
  ),
  "unparsed-text": unparsedText,
  "unparsed-text-available": availability(unparsedText),
  collection: reading((url, { evaluation, context }) => evaluation.resources.collection(url, context.at)),
  "uri-collection": reading((url, { evaluation, context }) =>
    evaluation.resources.collectionUris(url, context.at),
  ),
  "static-base-uri": define([], ({ context }) => context.base),
  "resolve-uri": define(
    [maybeText, requiredText],
    (reference, base, { context, arity }) => {
      if (reference === undefined || hasScheme(reference)) return reference;
      // The URL standard escapes characters that this function leaves as they are.
      if (/[^!-~]|["<>\\^`{|}]/.test(reference) || (arity === 2 && !hasScheme(base))) unsupported();
      return resolve(reference, base || context.base);
    },
    1,
  ),
};
