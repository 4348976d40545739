import { isNcName, splitQName } from "../../xml/names.js";
import { XML } from "../../xml/namespaces.js";
import { tokens } from "../../xml/white-space.js";
import { inDocumentOrder, type Tree, type TreeNode } from "../data/nodes.js";
import { anyUri, empty, QName } from "../data/values.js";
import { raise } from "../errors.js";
import { parseName } from "../syntax/parse.js";
import {
  atomics,
  type BuiltIns,
  type CallSite,
  define,
  node,
  nodes,
  required,
  requiredText,
  text,
  texts,
} from "./define.js";

function ancestorsOf({ parent }: TreeNode): TreeNode[] {
  const ancestors = [];
  for (let above = parent; above; above = above.parent) ancestors.push(above);
  return ancestors;
}

function languageOf(start: TreeNode): string | undefined {
  for (let owner: TreeNode | undefined = start; owner; owner = owner.parent) {
    const stated = owner.attributes.find(({ ns, local }) => ns === XML && local === "lang");
    if (stated) return stated.value.toLowerCase();
  }
  return undefined;
}

function documentOf({ tree }: TreeNode, code: string, { name }: CallSite): Tree {
  return tree.root.kind === "document"
    ? tree
    : raise(code, `${name} cannot search a tree that is no document`);
}

const byId = define([texts, required(node)], (references, top, site) => {
  const tree = documentOf(top, "FODC0001", site);
  return inDocumentOrder(references.flatMap(tokens).flatMap((id) => (isNcName(id) && tree.byId(id)) || []));
});

export const nodeFunctions: BuiltIns = {
  name: define([node], (given) => given?.name ?? ""),
  "local-name": define([node], (given) => given?.local ?? ""),
  "namespace-uri": define([node], (given) => anyUri(given?.ns ?? "")),
  "node-name": define([node], (given) =>
    given?.name ? new QName(given.ns, given.local, splitQName(given.name).prefix) : undefined,
  ),
  // Only validation by XML Schema makes an element nilled, or gives an attribute the type IDREF.
  nilled: define([node], (given) => (given?.kind === "element" ? false : undefined)),
  idref: define([texts, required(node)], () => empty),
  root: define([node], (given) => given?.tree.root),
  "has-children": define([node], (given) => Boolean(given?.children.length)),
  "base-uri": define([node], (given) =>
    given?.base && given.kind !== "namespace" ? anyUri(given.base) : undefined,
  ),
  "document-uri": define([node], (given) =>
    given?.kind === "document" && given.tree.isOfFile ? anyUri(given.tree.url) : undefined,
  ),
  "generate-id": define([node], (given) =>
    given ? `d${given.tree.serial}n${given.order}`.replace(".", "x") : "",
  ),
  lang: define([text, required(node)], (wanted, given) =>
    `${languageOf(given) ?? " "}-`.startsWith(`${wanted.toLowerCase()}-`),
  ),
  outermost: define([nodes], (given) => {
    const all = new Set(given);
    return inDocumentOrder(given.filter((each) => !ancestorsOf(each).some((above) => all.has(above))));
  }),
  innermost: define([nodes], (given) => {
    const above = new Set(given.flatMap(ancestorsOf));
    return inDocumentOrder(given.filter((each) => !above.has(each)));
  }),
  id: byId,
  "element-with-id": byId,
  key: define([requiredText, atomics, required(node)], (name, values, top, site) => {
    const { context, evaluation, arity } = site;
    const lookUp =
      context.key(isNcName(name) ? name : parseName(name, context.prefixes)) ??
      raise("XTDE1260", `there is no key "${name}"`);
    const { root } = documentOf(top, "XTDE1270", site);
    return lookUp(values, arity === 3 ? top : root, evaluation.run);
  }),
};
