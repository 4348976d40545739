import type { Change, Witness } from "../../output/reports/changes.js";
import type { Mismatch } from "../../relaxng/validate/mismatch.js";
import type { Finding } from "../../schematron/finding.js";
import type { Cause } from "./causes.js";

/** This is a change that has been found, but not yet numbered. */
export interface Found
  extends Pick<Change, "kind" | "effect" | "mayBreak" | "message" | "before" | "after" | "elements"> {
  readonly causes: readonly Cause[];
  readonly witnesses: readonly Omit<Witness, "name">[];
  /** Tests whether this change is the reason why the new schema reports the fault. */
  explains(fault: Mismatch | Finding): boolean;
}
