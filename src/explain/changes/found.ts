import type { Diagnostic } from "../../diagnostics/diagnostics.js";
import type { Pointer } from "../../diagnostics/message.js";
import type { Change, Witness } from "../../output/reports/changes.js";
import type { Mismatch } from "../../relaxng/validate/mismatch.js";
import type { Finding } from "../../schematron/finding.js";
import type { XmlAttribute, XmlElement } from "../../xml/tree.js";
import type { Version } from "./compared.js";

export interface Cause extends Pointer {
  readonly version: Version;
  /** This is true if the cause is a declaration that removes something. The text then describes the removal. */
  readonly isRemoval?: boolean;
}

/** This is an ID that is used twice, or a reference to an ID that no element has. */
export interface IdFault {
  readonly fault: "duplicate-id" | "unknown-id";
  readonly owner: XmlElement;
  readonly attribute: XmlAttribute;
}

/** A rule failure is the error of a rule that cannot be run on a text. The error is placed in the schema. */
export interface RuleFailure {
  readonly failure: Diagnostic;
}

export type TextFault = Mismatch | IdFault | Finding | RuleFailure;

/** This is a change that has been found, but not yet numbered. */
export interface Found
  extends Pick<Change, "kind" | "effect" | "mayBreak" | "message" | "before" | "after" | "elements"> {
  readonly causes: readonly Cause[];
  readonly witnesses: readonly Omit<Witness, "name">[];
  /** Tests whether this change is the reason why the new schema reports the fault. */
  explains(fault: TextFault): boolean;
}
