import { XML } from "../../xml/namespaces.js";
import { tokens } from "../../xml/white-space.js";
import { inDocumentOrder, type TreeNode } from "../data/nodes.js";
import { unsupported } from "../errors.js";
import { type BuiltIn, define, items, node, requiredText, text } from "./define.js";

function languageOf(start: TreeNode | undefined): string | undefined {
  for (let owner = start; owner; owner = owner.parent) {
    const stated = owner.attributes.find(({ ns, local }) => ns === XML && local === "lang");
    if (stated) return stated.value.toLowerCase();
  }
  return undefined;
}

const byId = define(
  [items, node],
  (references, top, site) => {
    const { tree } = top ?? unsupported();
    const ids = references.flatMap((reference) => tokens(text([reference], site)));
    return inDocumentOrder(ids.flatMap((id) => tree.byId(id) ?? []));
  },
  1,
);

export const nodeFunctions: Readonly<Record<string, BuiltIn>> = {
  current: define([], ({ evaluation }) => evaluation.current),
  name: define([node], (given) => given?.name ?? "", 0),
  "local-name": define([node], (given) => given?.local ?? "", 0),
  "namespace-uri": define([node], (given) => given?.ns ?? "", 0),
  root: define([node], (given) => given?.tree.root, 0),
  "has-children": define([node], (given) => Boolean(given?.children.length), 0),
  "base-uri": define([node], (given) => given?.base, 0),
  "document-uri": define([node], (given) => (given?.kind === "document" ? given.tree.url : undefined), 0),
  "generate-id": define([node], (given) => (given ? `d${given.tree.serial}n${given.order}` : ""), 0),
  lang: define(
    [text, node],
    (wanted, given) => `${languageOf(given) ?? " "}-`.startsWith(`${wanted.toLowerCase()}-`),
    1,
  ),
  id: byId,
  "element-with-id": byId,
  key: define(
    [requiredText, items, node],
    (name, values, top = unsupported(), { context, evaluation, arity }) => {
      const lookUp = context.key(name) ?? unsupported();
      return lookUp(values, arity === 3 ? top : top.tree.root, evaluation);
    },
    2,
  ),
};
