import { RNG, TEI } from "../../xml/namespaces.js";
import type { XmlElement } from "../../xml/tree.js";
import { copyElement, element, elementsOf, textOf } from "../../xml/tree.js";
import { collapse, tokens } from "../../xml/white-space.js";

type AttributeValues = Readonly<Record<string, string | undefined>>;

/**
 * A draft element is an element of an ODD as the edits so far have left it. It remembers the element that it was read
 * from, so that only the difference has to be written. A new element has no `original`.
 */
export class DraftElement {
  readonly ns: string;
  readonly local: string;
  readonly original: XmlElement | undefined;
  /** This map holds the values of the attributes, by their names as written. */
  readonly values = new Map<string, string>();
  parent: DraftElement | undefined;
  /** This is the text of a new element that has no children. */
  text = "";
  isRemoved = false;
  /** This is true if the element or one of its descendants differs from its original. */
  isChanged = false;
  #slots: DraftElement[] | undefined;
  #element: XmlElement | undefined;

  constructor(ns: string, local: string, original?: XmlElement) {
    this.ns = ns;
    this.local = local;
    this.original = original;
    this.#element = original;
    for (const { name, value } of original?.attributes ?? []) this.values.set(name, value);
  }

  /** These are the child elements, including those that have been removed. */
  get slots(): DraftElement[] {
    this.#slots ??= (this.original ? elementsOf(this.original) : []).map((child) =>
      Object.assign(draftOf(child), { parent: this }),
    );
    return this.#slots;
  }

  get children(): DraftElement[] {
    return this.slots.filter(({ isRemoved }) => !isRemoved);
  }

  get descendants(): DraftElement[] {
    return this.children.flatMap((child) => [child, ...child.descendants]);
  }

  get mode(): string | undefined {
    return this.word("mode");
  }

  named(local: string): DraftElement[] {
    return this.children.filter((child) => child.local === local);
  }

  word(name: string): string | undefined {
    const value = this.values.get(name);
    return value && collapse(value);
  }

  words(name: string): string[] | undefined {
    return this.values.has(name) ? tokens(this.values.get(name)) : undefined;
  }

  /** Sets an attribute, or removes it if the value is undefined. */
  set(name: string, value: string | undefined): void {
    if (value === undefined) this.values.delete(name);
    else this.values.set(name, value);
    this.#touch();
  }

  /** Adds a child after `previous`. Without `previous`, the child comes first. */
  insertAfter(previous: DraftElement | undefined, child: DraftElement): DraftElement {
    this.slots.splice(previous ? this.slots.indexOf(previous) + 1 : 0, 0, child);
    child.parent = this;
    this.#touch();
    return child;
  }

  append(child: DraftElement): DraftElement {
    return this.insertAfter(this.slots.at(-1), child);
  }

  /** Puts a new element in the place of some neighbouring children, and moves them into it. */
  wrap(children: readonly DraftElement[], wrapper: DraftElement): DraftElement {
    const [first] = children;
    this.slots.splice(first ? this.slots.indexOf(first) : 0, children.length, wrapper);
    wrapper.parent = this;
    for (const child of children) wrapper.append(child);
    return wrapper;
  }

  remove(): void {
    this.isRemoved = true;
    this.#touch();
  }

  /** Returns the element as it now stands, for the readers of specs. A changed element loses its text. */
  toElement(): XmlElement {
    this.#element ??= copyElement(
      element(
        this.ns,
        this.local,
        Object.fromEntries(this.values),
        this.children.map((child) => child.toElement()),
      ),
      this.original ? { namespaces: this.original.namespaces } : {},
    );
    return this.#element;
  }

  #touch(): void {
    this.isChanged = true;
    this.#element = undefined;
    if (this.parent) this.parent.#touch();
  }
}

export function draftOf(original: XmlElement): DraftElement {
  return new DraftElement(original.ns, original.local, original);
}

function made(ns: string, local: string, values: AttributeValues, children: readonly DraftElement[]) {
  const draft = new DraftElement(ns, local);
  for (const [name, value] of Object.entries(values)) draft.set(name, value);
  for (const child of children) draft.append(child);
  return draft;
}

export function tei(local: string, values: AttributeValues = {}, ...children: DraftElement[]): DraftElement {
  return made(TEI, local, values, children);
}

export function rng(local: string, values: AttributeValues = {}, ...children: DraftElement[]): DraftElement {
  return made(RNG, local, values, children);
}

/** Copies a content model or a datatype from elsewhere, without its documentation and identifiers. */
export function copyOf(original: XmlElement): DraftElement {
  const isStructure = ({ ns, local }: XmlElement): boolean =>
    ns === RNG || (ns === TEI && !["desc", "gloss", "remarks", "equiv"].includes(local));
  const children = elementsOf(original).filter(isStructure).map(copyOf);
  const copy = made(original.ns, original.local, {}, children);
  if (elementsOf(original).length === 0 && ["value", "param", "name", "altIdent"].includes(original.local))
    copy.text = textOf(original);

  for (const { name, value } of original.attributes.filter(({ ns }) => !ns)) {
    copy.set(name, value);
    // A value may be a prefixed name, whose prefix must be declared in the new place too.
    for (const [prefix, ns] of original.namespaces)
      if (prefix && tokens(value).some((word) => word.startsWith(`${prefix}:`)))
        copy.set(`xmlns:${prefix}`, ns);
  }
  return copy;
}
