import { XML } from "../../xml/namespaces.js";
import type { AttDef } from "../specs.js";
import { attDefsOf, liveItems, membershipsOf, passes } from "../specs.js";
import type { DraftElement } from "./draft-element.js";
import { copyOf, tei } from "./draft-element.js";
import { admit } from "./edit-selections.js";
import type { OddDraft } from "./odd-draft.js";
import type { AttributeName, EditOf, SpecName } from "./odd-edit.js";

/** Returns the attDefs and attRefs in a spec or a list, at every depth. */
function itemsIn(parent: DraftElement): DraftElement[] {
  return parent.children.flatMap((child) =>
    child.local === "attList" ? itemsIn(child) : ["attDef", "attRef"].includes(child.local) ? child : [],
  );
}

/** Returns the attDefs and attRefs that the customization has for an attribute of a spec, in order. */
function itemsFor(draft: OddDraft, { owner, attribute }: AttributeName, local: string): DraftElement[] {
  return draft
    .declarationsInForce(owner)
    .flatMap(itemsIn)
    .filter((each) => each.local === local && (each.word("ident") ?? each.word("name")) === attribute);
}

export function attDefsFor(draft: OddDraft, name: AttributeName): DraftElement[] {
  return itemsFor(draft, name, "attDef");
}

function addItem(draft: OddDraft, owner: SpecName, item: DraftElement): DraftElement {
  const declaration = draft.amendable(owner);
  const list = declaration.named("attList").at(-1);
  if (!list) return draft.addChild(declaration, tei("attList")).append(item);

  const isLocked = [list, ...list.descendants].some((each) => !draft.canAmend(each));
  if (isLocked) return draft.declareSpec(owner, "change").append(tei("attList")).append(item);
  // A further item of a choice would exclude the others, so the choice becomes one item of a plain list.
  return (list.word("org") === "choice" ? declaration.wrap([list], tei("attList")) : list).append(item);
}

export function definitionOf(draft: OddDraft, { owner, attribute }: AttributeName): AttDef {
  return (
    draft.attribute(owner, attribute)?.definition ??
    draft.fail(`"${owner.ident}" has no attribute "${attribute}".`)
  );
}

/** Returns the attDef that takes further changes to an attribute. It is new if the last one cannot be amended. */
export function amendableAttDef(draft: OddDraft, name: AttributeName): DraftElement {
  const last = attDefsFor(draft, name).at(-1);
  if (last && last.mode !== "delete" && [last, ...last.descendants].every((each) => draft.canAmend(each)))
    return last;
  return addItem(draft, name.owner, attDefFor(definitionOf(draft, name), "change"));
}

function attDefFor({ ident, name }: AttDef, mode: string): DraftElement {
  return tei("attDef", { ident, ns: (name.ns !== XML && name.ns) || undefined, mode });
}

export function includeAttribute(draft: OddDraft, edit: EditOf<"includeAttribute">): void {
  const { owner, attribute, from, ns } = edit;
  if (draft.attribute(owner, attribute)) return;

  for (const deletion of attDefsFor(draft, edit).filter(({ mode }) => mode === "delete"))
    draft.undoDeletion(deletion);
  const isOffered = attDefsOf(draft.offered(owner)?.attList).some(({ ident }) => ident === attribute);
  for (const reference of owner.kind === "class" && isOffered ? draft.references("class", owner.ident) : [])
    if (!passes(draft.filterOf(reference), attribute) && draft.canAmend(reference))
      admit(reference, attribute);
  if (draft.attribute(owner, attribute)) return;

  const lent = from === undefined ? undefined : draft.attribute({ kind: "class", ident: from }, attribute);
  if (lent && lent.definition.usage !== "req") {
    addItem(draft, owner, tei("attRef", { class: from, name: attribute }));
    return;
  }

  const model = lent?.definition ?? definitionInSources(draft, edit);
  const definition = model ? optionalCopyOf(model) : tei("attDef", { ident: attribute, ns, mode: "add" });
  // A change of an attribute that the spec lacks has no effect, and would contradict the declaration.
  for (const idle of attDefsFor(draft, edit))
    if (idle.mode === "change" && idle.children.length === 0 && draft.canRemove(idle)) draft.remove(idle);
  addItem(draft, owner, definition);
}

/** Returns the definition that the sources of the chain give an attribute, in the spec itself or in its classes. */
function definitionInSources(draft: OddDraft, { owner, attribute }: AttributeName): AttDef | undefined {
  const lineage = new Map([[owner.ident, owner]]);
  for (const name of lineage.values()) {
    for (const version of [draft.spec(name) ?? [], draft.versionsOf(name)].flat()) {
      const found = attDefsOf(version.attList).find(
        ({ ident, mode }) => ident === attribute && mode === "add",
      );
      if (found) return found;
      for (const { key } of membershipsOf(version)) lineage.set(key, { kind: "class", ident: key });
    }
  }
  return undefined;
}

function optionalCopyOf(model: AttDef): DraftElement {
  const { datatype, valList } = model;
  const copy = attDefFor(model, "add");
  if (datatype) copy.append(copyOf(datatype.at));

  const items = liveItems(valList).map(({ ident }) => tei("valItem", { ident }));
  if (items.length > 0 && (valList?.type === "closed" || valList?.type === "semi"))
    copy.append(tei("valList", { type: valList.type }, ...items));
  return copy;
}

export function leaveOutAttribute(draft: OddDraft, edit: EditOf<"leaveOutAttribute">): void {
  const { owner, attribute } = edit;
  const isAddition = ({ local, mode }: DraftElement): boolean =>
    local === "attRef" || (mode ?? "add") === "add";
  for (const item of [...itemsFor(draft, edit, "attRef"), ...attDefsFor(draft, edit)])
    if (isAddition(item) && draft.canAmend(item) && draft.canRemove(item)) draft.remove(item);

  const left = draft.attribute(owner, attribute);
  const last = attDefsFor(draft, edit).at(-1);
  if (left && last && draft.canAmend(last)) last.set("mode", "delete");
  else if (left) addItem(draft, owner, attDefFor(left.definition, "delete"));
  else if (last?.mode === "change" && draft.canRemove(last)) draft.remove(last);
}

export function setUsage(draft: OddDraft, edit: EditOf<"requireAttribute" | "makeAttributeOptional">): void {
  const isRequired = edit.kind === "requireAttribute";
  if ((definitionOf(draft, edit).usage === "req") !== isRequired)
    amendableAttDef(draft, edit).set("usage", isRequired ? "req" : "opt");
}
