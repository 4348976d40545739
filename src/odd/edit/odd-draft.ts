import { Diagnostics, fail } from "../../diagnostics/diagnostics.js";
import { isSamePlace } from "../../diagnostics/location.js";
import { appendTo, memoised } from "../../relaxng/remember.js";
import type { XmlElement } from "../../xml/tree.js";
import { readSpec, specKinds } from "../read/read-specs.js";
import { readFilter } from "../read/read-values.js";
import type { NameFilter, Spec, SpecKind } from "../specs.js";
import { kindNames, passes } from "../specs.js";
import type { Attribute } from "../unify/attribute-uses.js";
import { versionsBehind } from "../unify/chain.js";
import { mergeSpec } from "../unify/merge.js";
import { AttributeResolver } from "../unify/resolve-attributes.js";
import { narrowAttributes } from "../unify/select.js";
import type { UnifiedOdd } from "../unify/unify.js";
import type { DraftElement } from "./draft-element.js";
import { draftOf, tei } from "./draft-element.js";
import { lockFinder } from "./locks.js";
import type { SpecName } from "./odd-edit.js";

/** ODD's content models want the children of a spec or an attDef in this order, with any other child after these. */
const childOrder = [
  ["altIdent", "equiv", "gloss", "desc"],
  ["classes", "datatype"],
  ["content"],
  ["valList"],
  ["constraintSpec", "defaultVal"],
  ["attList"],
];

/** These elements only hold changes, so one that has lost its last child has no effect. */
const holders = ["attList", "classes", "valList", "attDef", ...specKinds.keys()];

/**
 * A draft is a customization as the edits so far have left it. It answers what the specs now are, so that each edit
 * builds on the edits before it.
 */
export class OddDraft {
  readonly odd: UnifiedOdd;
  readonly schemaSpec: DraftElement;
  /** These are the schemaSpec, and the specGrps outside it. Every other draft element descends from one of them. */
  readonly roots: DraftElement[];
  /** If this is true, no declaration is amended. New ones are added, and those that cannot be countered are removed. */
  readonly onlyAdds: boolean;
  readonly #references: DraftElement[] = [];
  readonly #specs = new Map<string, DraftElement[]>();
  readonly #lockOf: (element: XmlElement) => string | undefined;
  /** The faults of the ODD have been reported by its compile, so those that are met again here are never shown. */
  readonly #ignored = new Diagnostics();

  constructor(odd: UnifiedOdd, onlyAdds: boolean) {
    const { at, groups, declarations } = odd.customization;
    this.odd = odd;
    this.onlyAdds = onlyAdds;
    this.#lockOf = lockFinder(odd);
    this.schemaSpec = draftOf(at);

    const drafts = new Map([[at, this.schemaSpec]]);
    for (const group of groups) {
      const draft = drafts.get(group) ?? draftOf(group);
      drafts.set(group, draft);
      for (const child of draft.slots) if (child.original) drafts.set(child.original, child);
    }
    this.roots = [...drafts.values()].filter(({ parent }) => !parent);
    for (const declaration of declarations) this.#register(drafts.get(declaration) ?? draftOf(declaration));
  }

  #register(declaration: DraftElement): void {
    const kind = specKinds.get(declaration.local);
    if (kind) appendTo(this.#specs, `${kind} ${declaration.word("ident")}`, declaration);
    else if (declaration.local.endsWith("Ref")) this.#references.push(declaration);
  }

  /** Says why an element must not be edited, or returns undefined if it may be. */
  lockOn({ original, parent }: DraftElement): string | undefined {
    return (original && this.#lockOf(original)) || (parent?.parent && this.lockOn(parent));
  }

  canAmend(element: DraftElement): boolean {
    return !element.original || (!this.onlyAdds && !this.lockOn(element));
  }

  /** Tells whether an element can be taken out. The root of an included file cannot, since the file must have one. */
  canRemove(element: DraftElement): boolean {
    const { original, parent } = element;
    return !original || (!this.lockOn(element) && parent?.original?.file === original.file);
  }

  /** Fails, because an edit would have to change an element that must stay as it is. */
  refuse(element: DraftElement): never {
    const reason = this.lockOn(element) ?? "would have to be changed";
    this.fail(`this ${element.local} ${reason}, and nothing in the schemaSpec can undo it.`, element);
  }

  fail(message: string, element?: DraftElement): never {
    fail("uneditable", element?.original ?? this.odd.customization.at, message);
  }

  /** Adds a selection after the schemaSpec's last one, or a spec at its end, where it is applied last. */
  declare(declaration: DraftElement): DraftElement {
    const { schemaSpec } = this;
    if (this.lockOn(schemaSpec)) this.refuse(schemaSpec);

    const isSelection = !specKinds.has(declaration.local) && !this.onlyAdds;
    const previous = isSelection && schemaSpec.slots.findLast((each) => this.#references.includes(each));
    this.#register(declaration);
    return previous ? schemaSpec.insertAfter(previous, declaration) : schemaSpec.append(declaration);
  }

  /** Removes an element, and each ancestor that is then left without a purpose. */
  remove(element: DraftElement): void {
    element.remove();
    const { parent } = element;
    if (!parent || parent.children.length > 0 || !holders.includes(parent.local)) return;

    const saysMore = [...parent.values.keys()].some(
      (name) =>
        !["ident", "mode", "module", "org"].includes(name) &&
        !(name === "type" && parent.local === "classSpec"),
    );
    const isIdle = parent.local === "attList" || (parent.mode === "change" && !saysMore);
    if (isIdle && this.canAmend(parent) && this.canRemove(parent)) this.remove(parent);
  }

  /**
   * Undoes a declaration in delete mode, and tells whether that was possible. One that has children, or that something
   * may point to, becomes a change, so that nothing of the author's is lost.
   */
  undoDeletion(deletion: DraftElement): boolean {
    const isBare = deletion.children.length === 0 && !deletion.values.has("xml:id");
    if (this.canRemove(deletion) && (isBare || this.onlyAdds)) this.remove(deletion);
    else if (this.canAmend(deletion)) deletion.set("mode", "change");
    else return false;
    return true;
  }

  /** Returns the moduleRefs, or the references to single specs, that have a key. */
  references(kind: SpecKind | "module", key?: string): DraftElement[] {
    return this.#references.filter(
      (each) =>
        !each.isRemoved && each.local === `${kind}Ref` && (key === undefined || each.word("key") === key),
    );
  }

  filterOf(reference: DraftElement): NameFilter {
    return readFilter(reference.toElement(), this.#ignored);
  }

  /** Returns the references that bring a spec into the schema. */
  selecting(name: SpecName): DraftElement[] {
    const module = this.offered(name)?.module;
    const modules = (module === undefined ? [] : this.references("module", module)).filter(
      (each) =>
        this.isOfferedBy(each, name) && (name.kind !== "element" || passes(this.filterOf(each), name.ident)),
    );
    return [...modules, ...this.references(name.kind, name.ident)];
  }

  /** Tells whether the source that a moduleRef selects from has a spec. */
  isOfferedBy({ original }: DraftElement, { kind, ident }: SpecName): boolean {
    const { customization, sources } = this.odd;
    const url = customization.selections.find(({ at }) => at === original)?.source?.url;
    const source = url === undefined ? sources[0] : sources.find((each) => each.url === url);
    return source?.entries.some((each) => each.ident === ident && each.kind === kind) ?? false;
  }

  /** Returns each version of a spec in the sources of the chain, nearest first. */
  versionsOf({ kind, ident }: SpecName): readonly Spec[] {
    return this.#versions(`${kind} ${ident}`);
  }

  readonly #versions = memoised((key: string) => {
    const [kind, ident = ""] = key.split(" ");
    const wanted = [...specKinds.values()].find((each) => each === kind);
    return versionsBehind(this.odd, ident, wanted, this.#ignored).map(({ spec }) => spec);
  });

  /** Returns a spec as the customization gets it from a source. */
  offered(name: SpecName): Spec | undefined {
    const compiled = this.#compiled(name);
    return compiled ? this.odd.originals.get(compiled) : this.versionsOf(name)[0];
  }

  #compiled({ kind, ident, ns = this.odd.ns }: SpecName): Spec | undefined {
    const namesakes = this.odd.specs.named(ident, kind);
    return namesakes.find((each) => (each.ns ?? this.odd.ns) === ns) ?? namesakes[0];
  }

  #hasNamesakes({ kind, ident }: SpecName): boolean {
    return this.odd.specs.named(ident, kind).length > 1;
  }

  /** Returns the customization's own declarations of a spec, in the order in which they apply. */
  declarationsOf(name: SpecName): DraftElement[] {
    const all = (this.#specs.get(`${name.kind} ${name.ident}`) ?? []).filter(({ isRemoved }) => !isRemoved);
    const compiled = this.#compiled(name);
    if (!compiled) return all;

    const rankOf = ({ original }: DraftElement): number =>
      original ? compiled.history.findIndex(({ at }) => isSamePlace(at, original)) : compiled.history.length;
    const isMeant = (each: DraftElement): boolean =>
      each.original ? rankOf(each) >= 0 : each.word("ns") === (compiled.ns ?? this.odd.ns);
    return (this.#hasNamesakes(name) ? all.filter(isMeant) : all).sort(
      (one, other) => rankOf(one) - rankOf(other),
    );
  }

  /** Returns those declarations of a spec that no later one has replaced. */
  declarationsInForce(name: SpecName): DraftElement[] {
    const all = this.declarationsOf(name);
    return all.slice(
      Math.max(
        0,
        all.findLastIndex(({ mode }) => mode !== "change"),
      ),
    );
  }

  /** Returns the declaration of a spec that takes further changes. It is new if the last one cannot be amended. */
  amendable(name: SpecName): DraftElement {
    const last = this.declarationsOf(name).at(-1);
    return last && this.canAmend(last) ? last : this.declareSpec(name, "change");
  }

  declareSpec(name: SpecName, mode: "change" | "delete"): DraftElement {
    const { kind, ident } = name;
    const ns = this.#hasNamesakes(name) ? (this.#compiled(name)?.ns ?? this.odd.ns) : undefined;
    return this.declare(tei(`${kind}Spec`, { ident, type: this.spec(name)?.type, ns, mode }));
  }

  /** Adds a child to a spec or an attDef, at the place that ODD has for it. */
  addChild(parent: DraftElement, child: DraftElement): DraftElement {
    const rankOf = ({ local }: DraftElement): number => {
      // An attDef has its valList after its constraints and its default, and a spec has it before.
      if (local === "valList" && parent.local === "attDef") return childOrder.length - 1;
      const rank = childOrder.findIndex((names) => names.includes(local));
      return rank < 0 ? childOrder.length : rank;
    };
    return parent.insertAfter(
      parent.slots.findLast((each) => rankOf(each) <= rankOf(child)),
      child,
    );
  }

  /** Returns a spec as it now stands, or undefined if the schema lacks it. */
  spec(name: SpecName): Spec | undefined {
    const { author } = this.odd.customization;
    let spec = this.selecting(name).length > 0 ? this.offered(name) : undefined;
    for (const reference of name.kind === "class" ? this.references("class", name.ident) : []) {
      const filter = { kind: name.kind, key: name.ident, at: reference.toElement(), source: undefined };
      spec &&= narrowAttributes(spec, { ...filter, ...this.filterOf(reference) }, author, this.#ignored);
    }

    for (const declaration of this.declarationsOf(name)) {
      const own = this.#read(declaration.toElement());
      if (own.mode === "change") spec &&= mergeSpec(spec, own, this.#ignored);
      else if (own.mode === "delete") spec = undefined;
      else if (own.mode === "add" || spec) spec = { ...own, type: own.type ?? spec?.type };
    }
    return spec;
  }

  readonly #read = memoised((at: XmlElement) =>
    readSpec(at, specKinds.get(at.local) ?? "element", {
      author: this.odd.customization.author,
      diagnostics: this.#ignored,
    }),
  );

  /** Returns a spec as it now stands, and fails if the schema lacks it. */
  existing(name: SpecName): Spec {
    return this.spec(name) ?? this.fail(`the schema has no ${kindNames[name.kind]} "${name.ident}".`);
  }

  /** Returns an attribute as a spec now has it, whether it is the spec's own or inherited. */
  attribute(owner: SpecName, ident: string): Attribute | undefined {
    const find = memoised((key: string) => this.spec({ kind: "class", ident: key }));
    const { all } = new AttributeResolver({ find }, this.#ignored).of(this.existing(owner));
    return all.find(({ definition }) => definition.ident === ident);
  }
}
