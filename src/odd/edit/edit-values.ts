import { Diagnostics } from "../../diagnostics/diagnostics.js";
import { meansAnyName } from "../means-any-name.js";
import { readValList } from "../read/read-content.js";
import { liveItems } from "../specs.js";
import { amendsList } from "../unify/merge.js";
import type { DraftElement } from "./draft-element.js";
import { copyOf, rng, tei } from "./draft-element.js";
import { amendableAttDef, attDefsFor, definitionOf } from "./edit-attributes.js";
import type { OddDraft } from "./odd-draft.js";
import type { AttributeName, EditOf } from "./odd-edit.js";

type ValuesEdit = EditOf<"addValues" | "removeValues" | "closeValues">;

function listedValues(draft: OddDraft, name: AttributeName): string[] {
  return liveItems(definitionOf(draft, name).valList).map(({ ident }) => ident);
}

/**
 * Changes the items of a valList. Whether a list amends an earlier one can depend on its items, so the list gets a mode
 * if it would otherwise change its meaning.
 */
function changeItems(draft: OddDraft, list: DraftElement, change: () => void): void {
  const reading = { author: draft.odd.customization.author, diagnostics: new Diagnostics() };
  const amends = (): boolean => amendsList(readValList(list.toElement(), reading));
  const amended = amends();
  change();
  if (!list.isRemoved && amends() !== amended) list.set("mode", amended ? "change" : "replace");
}

/** Removes from the customization's own lists each item that `isMeant` picks. */
function removeItems(draft: OddDraft, edit: ValuesEdit, isMeant: (item: DraftElement) => boolean): void {
  for (const list of attDefsFor(draft, edit).flatMap((each) => each.named("valList"))) {
    const items = list
      .named("valItem")
      .filter((item) => edit.values.includes(item.values.get("ident") ?? "") && isMeant(item))
      .filter((item) => draft.canAmend(item) && draft.canRemove(item));
    if (items.length > 0)
      changeItems(draft, list, () => {
        for (const item of items) draft.remove(item);
      });
  }
}

/**
 * Gives an attribute's list more items, and a type. The list that is written amends the present one, if there is one.
 */
function writeList(
  draft: OddDraft,
  name: AttributeName,
  type: string | undefined,
  items: DraftElement[],
): void {
  const present = definitionOf(draft, name).valList;
  const hasList = present !== undefined && present.mode !== "delete";
  const attDef = amendableAttDef(draft, name);
  const [own] = attDef.named("valList");
  if (!own) {
    const mode = hasList ? "change" : attDef.mode === "change" ? "add" : undefined;
    draft.addChild(attDef, tei("valList", { type, mode }, ...items));
    return;
  }

  if (type !== present?.type || !hasList) own.set("type", type);
  if (own.mode === "delete") own.set("mode", "replace");
  const append = (): void => {
    for (const item of items) own.append(item);
  };
  if (liveItems(present).length > 0) changeItems(draft, own, append);
  else append();
}

/** Makes sure that a list has the edit's values, and the type. */
function completeList(draft: OddDraft, edit: ValuesEdit, type: string | undefined): void {
  removeItems(draft, edit, ({ mode }) => mode === "delete");
  const listed = listedValues(draft, edit);
  const missing = [...new Set(edit.values)].filter((value) => !listed.includes(value));
  const { valList } = definitionOf(draft, edit);
  const items = missing.map((ident) => tei("valItem", { ident }));
  if (items.length > 0 || valList?.mode === "delete" || valList?.type !== type)
    writeList(draft, edit, type, items);
}

/**
 * Adds values. A list that is not closed becomes semi-open, which allows them beside the datatype's values. Without a
 * datatype an open list stays open, because it allows any text.
 */
export function addValues(draft: OddDraft, edit: ValuesEdit): void {
  const { valList, datatype } = definitionOf(draft, edit);
  const type = valList?.mode === "delete" ? undefined : valList?.type;
  if (edit.values.length === 0) return;

  completeList(draft, edit, type === "closed" || !datatype ? type : "semi");
  if (type === "semi" || !datatype || !meansAnyName(definitionOf(draft, edit))) return;

  // Beside a semi-open list this old datatype would allow only names. Within a choice it keeps its meaning.
  const attDef = amendableAttDef(draft, edit);
  const own = attDef.named("datatype")[0] ?? draft.addChild(attDef, copyOf(datatype.at));
  if (own.children.length > 0) own.wrap(own.children, rng("choice"));
}

export function removeValues(draft: OddDraft, edit: ValuesEdit): void {
  removeItems(draft, edit, ({ mode }) => mode !== "delete");
  const items = listedValues(draft, edit)
    .filter((value) => edit.values.includes(value))
    .map((ident) => tei("valItem", { ident, mode: "delete" }));
  if (items.length > 0) writeList(draft, edit, definitionOf(draft, edit).valList?.type, items);
}

/** Closes a list. The values that stay keep their descriptions, since the list is amended and never replaced. */
export function closeValues(draft: OddDraft, edit: ValuesEdit): void {
  if (edit.values.length === 0) draft.fail(`a closed list for "${edit.attribute}" needs at least one value.`);

  completeList(draft, edit, "closed");
  const values = listedValues(draft, edit).filter((value) => !edit.values.includes(value));
  removeValues(draft, { ...edit, values });
}
