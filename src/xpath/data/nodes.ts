import type { SourceFile } from "../../diagnostics/location.js";
import { interned, splitQName } from "../../xml/names.js";
import { XML } from "../../xml/namespaces.js";
import {
  copyElement,
  element,
  noNamespaces,
  type XmlAttribute,
  type XmlDocument,
  type XmlElement,
  type XmlName,
  type XmlNode,
} from "../../xml/tree.js";
import { collapse } from "../../xml/white-space.js";
import { FN, type NodeKind, type NodeTest } from "../syntax/syntax.js";

const none: readonly TreeNode[] = [];

/** A node of XPath's data model. */
export class TreeNode {
  readonly tree: Tree;
  readonly kind: NodeKind;
  readonly parent: TreeNode | undefined;
  /**
   * This is the node's own element, or else its parent's. A document and the nodes outside its root have the root
   * element.
   */
  readonly element: XmlElement;
  /** Its place in document order, and that of the last node within it. */
  readonly order: number;
  last: number;
  name = "";
  ns = "";
  local = "";
  /** This is the string value of a node that cannot have children. */
  value = "";
  children = none;
  attributes = none;

  constructor(tree: Tree, kind: NodeKind, parent: TreeNode | undefined, element: XmlElement, order: number) {
    this.tree = tree;
    this.kind = kind;
    this.parent = parent;
    this.element = element;
    this.order = order;
    this.last = order;
  }

  get text(): string {
    if (this.kind !== "element" && this.kind !== "document") return this.value;

    let text = "";
    for (const child of this.children)
      if (child.kind === "text" || child.kind === "element") text += child.text;
    return text;
  }

  get base(): string {
    const owner = this.kind === "element" ? this : this.parent;
    return (owner?.kind === "element" && owner.element.base) || this.tree.url;
  }

  passes({ kind, ns, local, root }: NodeTest): boolean {
    return (
      (local === undefined || local === this.local) &&
      (kind === undefined || kind === this.kind) &&
      (ns === undefined || ns === this.ns) &&
      (root === undefined || hasOnlyElement(this, root))
    );
  }
}

function hasOnlyElement({ children }: TreeNode, test: NodeTest): boolean {
  const [only, other] = children.filter(({ kind }) => kind === "element" || kind === "text");
  return only !== undefined && !other && only.passes(test);
}

/** The top of a tree. A file gives a document, and XSLT can make a node of any kind that stands alone. */
export type TreeSource =
  | XmlNode
  | { readonly kind: "document"; readonly children: readonly XmlNode[] }
  | { readonly kind: "attribute"; readonly attribute: XmlAttribute };

const noElement = element("", "");

/** A tree of nodes, which are listed by kind and by name, so that a search need not walk it. */
export class Tree {
  /** The base URI of the root. */
  readonly url: string;
  /** Orders the trees of one evaluation, and tells their nodes apart. */
  readonly serial: number;
  /** The document that the tree stands for, unless a rule has made the tree. */
  readonly source: XmlDocument | undefined;
  readonly root: TreeNode;
  readonly #nodes: TreeNode[] = [];
  readonly #elements = new NameIndex();
  readonly #attributes = new NameIndex();
  #namespaces: Map<TreeNode, readonly TreeNode[]> | undefined;
  #ids: Map<string, TreeNode> | undefined;
  #count = 0;

  constructor(top: TreeSource, url: string, serial: number, source?: XmlDocument) {
    this.url = url;
    this.serial = serial;
    this.source = source;
    if (top.kind === "attribute") this.root = this.#attribute(top.attribute, undefined);
    else if (top.kind !== "document") this.root = this.#node(top, undefined);
    else {
      this.root = this.#add("document", undefined, source?.root ?? noElement);
      this.#fill(this.root, top.children);
    }
  }

  static of(source: XmlDocument, serial: number): Tree {
    const { before, root, after } = source;
    return new Tree(
      { kind: "document", children: [...before, root, ...after] },
      root.file.url,
      serial,
      source,
    );
  }

  /**
   * Gives, in document order, a superset of the nodes that pass the test. It has attributes only if the test is for
   * attributes.
   */
  candidates({ kind, local }: NodeTest): readonly TreeNode[] {
    if (kind === "element") return this.#elements.named(local);
    if (kind === "attribute") return this.#attributes.named(local);
    return kind === "document" ? [this.root] : this.#nodes;
  }

  /** The first element with this xml:id. */
  byId(id: string): TreeNode | undefined {
    this.#ids ??= new Map(
      this.#attributes
        .named("id")
        .flatMap(({ ns, value, parent }) => (ns === XML && parent ? [[value, parent] as const] : []))
        .reverse(),
    );
    return this.#ids.get(id);
  }

  /** The namespace nodes of an element are made on demand. In order they lie between it and its first attribute. */
  namespacesOf(owner: TreeNode): readonly TreeNode[] {
    if (owner.kind !== "element") return none;

    this.#namespaces ??= new Map();
    const bindings = [...prefixesOf(owner)];
    const nodes =
      this.#namespaces.get(owner) ??
      bindings.map(([prefix, uri], index) => {
        const order = owner.order + (index + 1) / (bindings.length + 1);
        const node = new TreeNode(this, "namespace", owner, owner.element, order);
        return Object.assign(node, { name: prefix, local: prefix, value: uri });
      });
    this.#namespaces.set(owner, nodes);
    return nodes;
  }

  #add(kind: NodeKind, parent: TreeNode | undefined, element: XmlElement): TreeNode {
    const node = new TreeNode(this, kind, parent, element, this.#count++);
    if (kind !== "attribute") this.#nodes.push(node);
    return node;
  }

  #fill(parent: TreeNode, sources: readonly XmlNode[]): void {
    const children: TreeNode[] = [];
    for (const source of sources) {
      const previous = children.at(-1);
      // XInclude can leave one text beside another, or an empty one.
      if (source.kind === "text" && previous?.kind === "text") previous.value += source.value;
      else if (source.kind !== "text" || source.value) children.push(this.#node(source, parent));
    }
    // slice() drops the array's spare capacity, which saves memory.
    if (children.length > 0) parent.children = children.slice();
    parent.last = this.#count - 1;
  }

  #node(source: XmlNode, parent: TreeNode | undefined): TreeNode {
    if (source.kind !== "element") {
      const leaf = this.#add(source.kind, parent, parent?.element ?? noElement);
      leaf.value = source.value;
      if (source.kind === "instruction") leaf.name = leaf.local = source.target;
      return leaf;
    }

    const node = this.#elements.enter(this.#add("element", parent, source), source);
    if (source.attributes.length > 0)
      node.attributes = source.attributes.map((each) => this.#attribute(each, node));
    this.#fill(node, source.children);
    return node;
  }

  #attribute(source: XmlAttribute, parent: TreeNode | undefined): TreeNode {
    const node = this.#attributes.enter(this.#add("attribute", parent, parent?.element ?? noElement), source);
    // The xml:id Recommendation, section 4, asks for the value to be normalized.
    node.value = source.ns === XML && source.local === "id" ? collapse(source.value) : source.value;
    return node;
  }
}

/** The prefixes that are in scope at an element, with their namespaces. */
export function prefixesOf({ element: { namespaces }, attributes, name, ns }: TreeNode): Map<string, string> {
  const inNames = [{ name, ns }, ...attributes.filter((each) => each.ns)].map(
    (each) => [splitQName(each.name).prefix, each.ns] as const,
  );
  return new Map([...new Map([["xml", XML], ...namespaces, ...inNames])].filter(([, uri]) => uri));
}

/** What a node is made from, so that it can be copied or written. A namespace node has no such form. */
export function sourceOf(node: TreeNode): TreeSource | undefined {
  const { kind, name, ns, local, value } = node;
  if (kind === "element") return node.element;
  if (kind === "attribute") return { kind, attribute: { name, ns, local, value } };
  if (kind === "instruction") return { kind, target: name, value };
  if (kind !== "document") return kind === "namespace" ? undefined : { kind, value };

  const children = node.children.flatMap((child) => sourceOf(child) ?? []);
  return {
    kind,
    children: children.filter((child) => child.kind !== "document" && child.kind !== "attribute"),
  };
}

class NameIndex {
  readonly #all: TreeNode[] = [];
  readonly #byLocal = new Map<string, TreeNode[]>();

  enter(node: TreeNode, { name, ns, local }: Pick<XmlElement, "name" | "ns" | "local">): TreeNode {
    node.name = name;
    node.ns = ns;
    const namesakes = this.#byLocal.get(local);
    node.local = namesakes?.[0]?.local ?? interned(local);
    this.#all.push(node);
    if (!namesakes?.push(node)) this.#byLocal.set(local, [node]);
    return node;
  }

  named(local: string | undefined): readonly TreeNode[] {
    return local === undefined ? this.#all : (this.#byLocal.get(local) ?? none);
  }
}

export function compareOrder(one: TreeNode, other: TreeNode): number {
  return one.tree.serial - other.tree.serial || one.order - other.order;
}

/** In document order, each once. Most paths give that unaided, and then the same array comes back. */
export function inDocumentOrder(nodes: readonly TreeNode[]): readonly TreeNode[] {
  const isSorted = nodes.every(
    (node, index) => index === 0 || compareOrder(nodes[index - 1] ?? node, node) < 0,
  );
  return isSorted ? nodes : [...new Set(nodes)].sort(compareOrder);
}

/** The index of the first of these nodes, which are of one tree and in order, that is not before `order`. */
export function indexFrom(nodes: readonly TreeNode[], order: number): number {
  let [low, high] = [0, nodes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((nodes[middle]?.order ?? 0) < order) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The serializer indents an element that has no file, and one that a rule makes must be written as it is. */
const constructed: SourceFile = { url: "", text: "" };

export function constructedElement(
  { name, ns, local }: XmlName,
  attributes: readonly XmlAttribute[],
  children: readonly XmlNode[],
  namespaces = noNamespaces,
): XmlElement {
  return copyElement(noElement, { name, ns, local, attributes, children, namespaces, file: constructed });
}

/** An element in the namespace of the standard functions, such as analyze-string() and json-to-xml() make. */
export function fnElement(local: string, children: readonly XmlNode[]): XmlElement {
  return constructedElement({ name: local, ns: FN, local }, [], children);
}

/** The node test that picks a child from its siblings in a path, before its position is added. */
export function stepName({ kind, ns, local }: TreeNode): string {
  if (kind === "element") return `Q{${ns}}${local}`;
  return kind === "instruction" ? `processing-instruction(${local})` : `${kind}()`;
}
