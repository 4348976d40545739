import { XML } from "../../xml/namespaces.js";
import { textOf, type XmlDocument, type XmlElement, type XmlNode } from "../../xml/tree.js";
import { collapse } from "../../xml/white-space.js";
import type { NodeKind, NodeTest } from "../syntax/syntax.js";

const none: readonly TreeNode[] = [];

/** A node of XPath's data model. */
export class TreeNode {
  readonly tree: Tree;
  readonly kind: NodeKind;
  readonly parent: TreeNode | undefined;
  /** The element that it is, or that holds it. For the document and what is outside the root, the root. */
  readonly element: XmlElement;
  /** Its place in document order, and that of the last node within it. */
  readonly order: number;
  last: number;
  name = "";
  ns = "";
  local = "";
  /** That of a leaf. */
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
    const only = this.children.length === 1 ? this.children[0] : undefined;
    return only?.kind === "text" ? only.value : textOf(this.element);
  }

  get base(): string {
    const owner = this.kind === "element" ? this : this.parent;
    return owner?.kind === "element" ? owner.element.base : this.tree.url;
  }

  passes({ kind, ns, local }: NodeTest): boolean {
    return (
      (local === undefined || local === this.local) &&
      (kind === undefined || kind === this.kind) &&
      (ns === undefined || ns === this.ns)
    );
  }
}

/** A document, with its nodes listed by kind and by name, so that a search need not walk it. */
export class Tree {
  readonly url: string;
  /** Orders the trees of one evaluation, and tells their nodes apart. */
  readonly serial: number;
  readonly source: XmlDocument;
  readonly root: TreeNode;
  readonly #nodes: TreeNode[] = [];
  readonly #elements = new NameIndex();
  readonly #attributes = new NameIndex();
  #ids: Map<string, TreeNode> | undefined;
  #count = 0;

  constructor(source: XmlDocument, serial: number) {
    const { before, root, after } = source;
    this.url = root.file.url;
    this.serial = serial;
    this.source = source;
    this.root = this.#add("document", undefined, root);
    this.#fill(this.root, [...before, root, ...after]);
  }

  /** In document order, all that pass the test, and perhaps more. There are attributes only if it asks for them. */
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
        .flatMap(({ ns, value, parent }) =>
          ns === XML && parent ? [[collapse(value), parent] as const] : [],
        )
        .reverse(),
    );
    return this.#ids.get(id);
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
      else if (source.kind === "element") children.push(this.#element(source, parent));
      else if (source.kind !== "text" || source.value) {
        const leaf = this.#add(source.kind, parent, parent.element);
        leaf.value = source.value;
        if (source.kind === "instruction") leaf.name = leaf.local = source.target;
        children.push(leaf);
      }
    }
    // The copy has no room to spare.
    if (children.length > 0) parent.children = children.slice();
    parent.last = this.#count - 1;
  }

  #element(source: XmlElement, parent: TreeNode): TreeNode {
    const node = this.#elements.enter(this.#add("element", parent, source), source);
    if (source.attributes.length > 0) {
      node.attributes = source.attributes.map((each) => {
        const attribute = this.#attributes.enter(this.#add("attribute", node, source), each);
        attribute.value = each.value;
        return attribute;
      });
    }
    this.#fill(node, source.children);
    return node;
  }
}

class NameIndex {
  readonly #all: TreeNode[] = [];
  readonly #byLocal = new Map<string, TreeNode[]>();

  enter(node: TreeNode, { name, ns, local }: Pick<XmlElement, "name" | "ns" | "local">): TreeNode {
    node.name = name;
    node.ns = ns;
    node.local = local;
    this.#all.push(node);
    if (!this.#byLocal.get(local)?.push(node)) this.#byLocal.set(local, [node]);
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
