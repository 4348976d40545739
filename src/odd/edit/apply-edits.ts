import type { SourceFile } from "../../diagnostics/location.js";
import type { Splice } from "../../xml/splice.js";
import type { XmlElement } from "../../xml/tree.js";
import type { UnifiedOdd } from "../unify/unify.js";
import type { DraftElement } from "./draft-element.js";
import { DraftWriter } from "./draft-writer.js";
import { includeAttribute, leaveOutAttribute, setUsage } from "./edit-attributes.js";
import type { ChildPlace } from "./edit-content.js";
import { allowChild, extendPattern, makeChildOptional, restoreContent } from "./edit-content.js";
import {
  addRoot,
  exceptNamespaces,
  includeModule,
  includeSpec,
  joinClass,
  leaveClass,
  leaveOutModule,
  leaveOutSpec,
} from "./edit-selections.js";
import { addValues, closeValues, removeValues } from "./edit-values.js";
import { markupOf } from "./layout.js";
import { OddDraft } from "./odd-draft.js";
import type { OddEdit } from "./odd-edit.js";

/** This is the change to one file. Its splices are in order, and do not overlap. */
export interface FileChange {
  readonly file: SourceFile;
  readonly splices: readonly Splice[];
}

/** These are edits in a form that can be made by hand, without amending any declaration. */
export interface Pasting {
  /** These lines go at the end of the schemaSpec. */
  readonly lines: string;
  readonly takenOut: readonly XmlElement[];
  readonly changes: readonly FileChange[];
}

/**
 * Returns the smallest changes to an ODD's files that make the edits, in their order. It amends the declarations that
 * are there. It counters one that must not be edited from the schemaSpec, and fails as "uneditable" if nothing can.
 */
export function applyEdits(odd: UnifiedOdd, edits: readonly OddEdit[]): FileChange[] {
  return changesOf(drafted(new OddDraft(odd, false), edits));
}

/** Returns the edits as lines to paste and elements to take out. It fails as "uneditable" if they have no such form. */
export function asPasting(odd: UnifiedOdd, edits: readonly OddEdit[]): Pasting {
  const draft = drafted(new OddDraft(odd, true), edits);
  const layout = { ...new DraftWriter().layoutIn(odd.customization.at), newline: "\n", step: "  " };
  const removedIn = ({ original, isRemoved, isChanged, slots }: DraftElement): XmlElement[] =>
    isRemoved && original ? [original] : isChanged ? slots.flatMap(removedIn) : [];
  return {
    lines: draft.schemaSpec.children
      .filter(({ original }) => !original)
      .map((each) => markupOf(each, layout))
      .join("\n"),
    takenOut: draft.roots.flatMap(removedIn),
    changes: changesOf(draft),
  };
}

/** Maps each of the edits that adds a child to a content model to the place that the child gets there. */
export function placesOfChildren(
  odd: UnifiedOdd,
  edits: readonly OddEdit[],
): Map<OddEdit, ChildPlace | undefined> {
  const draft = new OddDraft(odd, false);
  const places = new Map<OddEdit, ChildPlace | undefined>();
  for (const edit of edits) {
    if (edit.kind === "allowChild") places.set(edit, allowChild(draft, edit));
    else apply(draft, edit);
  }
  return places;
}

function drafted(draft: OddDraft, edits: readonly OddEdit[]): OddDraft {
  for (const edit of edits) apply(draft, edit);
  return draft;
}

function apply(draft: OddDraft, edit: OddEdit): unknown {
  switch (edit.kind) {
    case "includeModule":
      return includeModule(draft, edit);
    case "leaveOutModule":
      return leaveOutModule(draft, edit);
    case "includeSpec":
      return includeSpec(draft, edit);
    case "leaveOutSpec":
      return leaveOutSpec(draft, edit);
    case "addRoot":
      return addRoot(draft, edit);
    case "exceptNamespaces":
      return exceptNamespaces(draft, edit);
    case "joinClass":
      return joinClass(draft, edit);
    case "leaveClass":
      return leaveClass(draft, edit);
    case "includeAttribute":
      return includeAttribute(draft, edit);
    case "leaveOutAttribute":
      return leaveOutAttribute(draft, edit);
    case "requireAttribute":
    case "makeAttributeOptional":
      return setUsage(draft, edit);
    case "addValues":
      return addValues(draft, edit);
    case "removeValues":
      return removeValues(draft, edit);
    case "closeValues":
      return closeValues(draft, edit);
    case "allowChild":
      return allowChild(draft, edit);
    case "makeChildOptional":
      return makeChildOptional(draft, edit);
    case "restoreContent":
      return restoreContent(draft, edit);
    case "extendPattern":
      return extendPattern(draft, edit);
    default:
      return edit satisfies never;
  }
}

function changesOf({ roots }: OddDraft): FileChange[] {
  const writer = new DraftWriter();
  for (const root of roots) writer.write(root);

  const { replacements } = writer;
  const files = new Map(replacements.map(({ at: { file } }) => [file.url, file]));
  return [...files.values()].map((file) => ({
    file,
    splices: replacements
      .filter(({ at }) => at.file.url === file.url)
      .map(({ at, length, text }) => ({ offset: at.offset, length, text }))
      .sort((one, other) => one.offset - other.offset || one.length - other.length),
  }));
}
