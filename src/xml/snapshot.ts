import type { SourceFile } from "../diagnostics/location.js";
import type { Namespaces, ParsedDocument, XmlAttribute, XmlElement, XmlName, XmlNode } from "./tree.js";

/**
 * A parsed document as flat arrays, from which each element is decoded when it is first looked at. A run reads
 * a small part of a TEI source, and so pays for only that part.
 *
 * An element's record in `cells` is: name, scope, offset, end, attribute count, child count; then name, start and
 * length for each attribute; then kind, start and length for each child. Starts and lengths point into `strings`,
 * except that the start of a child element is the index of its record.
 */
export interface Snapshot {
  readonly tables: SnapshotTables;
  readonly cells: Uint32Array;
  readonly strings: string;
}

export interface SnapshotTables {
  readonly names: readonly XmlName[];
  readonly scopes: readonly { readonly base: string; readonly bindings: readonly [string, string][] }[];
  readonly root: number;
  readonly before: readonly XmlNode[];
  readonly after: readonly XmlNode[];
  readonly usesXInclude: boolean;
}

const headerCells = 6;
const kinds = ["element", "text", "comment", "instruction"] as const;

export function takeSnapshot({ root, before, after, usesXInclude }: ParsedDocument): Snapshot {
  const names: XmlName[] = [];
  const nameIndex = new Map<string, Map<string, number>>();
  const scopes: SnapshotTables["scopes"][number][] = [];
  const scopeIndex = new Map<Namespaces, Map<string, number>>();
  const cells: number[] = [];
  const strings: string[] = [];
  const stringStarts = new Map<string, number>();
  let length = 0;

  const indexOfName = ({ name, ns, local }: XmlName): number =>
    intern(nameIndex, ns, name, () => names.push({ name, ns, local }) - 1);

  const startOfString = (value: string): number => {
    // Only short strings recur often enough to be worth sharing.
    const isShort = value.length < 24;
    const known = isShort ? stringStarts.get(value) : undefined;
    if (known !== undefined) return known;

    if (isShort) stringStarts.set(value, length);
    strings.push(value);
    length += value.length;
    return length - value.length;
  };

  const pack = (element: XmlElement): number => {
    const { attributes, children, namespaces, base } = element;
    const records = children.map((child) => (child.kind === "element" ? pack(child) : 0));
    const scope = intern(
      scopeIndex,
      namespaces,
      base,
      () => scopes.push({ base, bindings: [...namespaces] }) - 1,
    );
    const start = cells.length;

    cells.push(indexOfName(element), scope, element.offset, element.end, attributes.length, children.length);
    for (const each of attributes)
      cells.push(indexOfName(each), startOfString(each.value), each.value.length);
    children.forEach((child, index) => {
      const value =
        child.kind === "element"
          ? ""
          : child.kind === "instruction"
            ? `${child.target} ${child.value}`
            : child.value;
      cells.push(
        kinds.indexOf(child.kind),
        value ? startOfString(value) : (records[index] ?? 0),
        value.length,
      );
    });
    return start;
  };

  const tables = { names, scopes, root: pack(root), before, after, usesXInclude };
  return { tables, cells: Uint32Array.from(cells), strings: strings.join("") };
}

function intern<Key>(
  index: Map<Key, Map<string, number>>,
  first: Key,
  second: string,
  add: () => number,
): number {
  const inner = index.get(first) ?? new Map<string, number>();
  const found = inner.get(second) ?? add();
  index.set(first, inner.set(second, found));
  return found;
}

export function openSnapshot({ tables, cells, strings }: Snapshot, file: SourceFile): ParsedDocument {
  const scopes = tables.scopes.map(({ base, bindings }) => ({ base, namespaces: new Map(bindings) }));
  const { before, after, usesXInclude, names } = tables;
  return {
    root: new PackedElement({ cells, strings, names, scopes, file }, tables.root),
    before,
    after,
    usesXInclude,
  };
}

interface Store {
  readonly cells: Uint32Array;
  readonly strings: string;
  readonly names: readonly XmlName[];
  readonly scopes: readonly { readonly base: string; readonly namespaces: Namespaces }[];
  readonly file: SourceFile;
}

function at<Item>(items: ArrayLike<Item>, index: number): Item {
  const item = items[index];
  if (item === undefined) throw new Error("the snapshot is damaged");
  return item;
}

class PackedElement implements XmlElement {
  readonly kind = "element";
  readonly name: string;
  readonly ns: string;
  readonly local: string;
  readonly #store: Store;
  readonly #record: number;
  #attributes: XmlAttribute[] | undefined;
  #children: XmlNode[] | undefined;

  constructor(store: Store, record: number) {
    const { name, ns, local } = at(store.names, store.cells[record] ?? 0);
    this.name = name;
    this.ns = ns;
    this.local = local;
    this.#store = store;
    this.#record = record;
  }

  get file(): SourceFile {
    return this.#store.file;
  }

  get namespaces(): Namespaces {
    return at(this.#store.scopes, this.#cell(1)).namespaces;
  }

  get base(): string {
    return at(this.#store.scopes, this.#cell(1)).base;
  }

  get offset(): number {
    return this.#cell(2);
  }

  get end(): number {
    return this.#cell(3);
  }

  get attributes(): readonly XmlAttribute[] {
    if (!this.#attributes) {
      this.#attributes = [];
      for (let index = headerCells, left = this.#cell(4); left > 0; index += 3, left--) {
        const { name, ns, local } = at(this.#store.names, this.#cell(index));
        this.#attributes.push({ name, ns, local, value: this.#string(index) });
      }
    }
    return this.#attributes;
  }

  get children(): readonly XmlNode[] {
    if (!this.#children) {
      this.#children = [];
      for (let index = headerCells + 3 * this.#cell(4), left = this.#cell(5); left > 0; index += 3, left--) {
        this.#children.push(this.#child(index));
      }
    }
    return this.#children;
  }

  #cell(index: number): number {
    return this.#store.cells[this.#record + index] ?? 0;
  }

  #string(index: number): string {
    const start = this.#cell(index + 1);
    return this.#store.strings.slice(start, start + this.#cell(index + 2));
  }

  #child(index: number): XmlNode {
    const kind = kinds[this.#cell(index)] ?? "text";
    if (kind === "element") return new PackedElement(this.#store, this.#cell(index + 1));

    const value = this.#string(index);
    if (kind !== "instruction") return { kind, value };
    return { kind, target: value.slice(0, value.indexOf(" ")), value: value.slice(value.indexOf(" ") + 1) };
  }
}
