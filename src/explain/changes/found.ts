import type { Change, Witness } from "../../output/reports/changes.js";
import type { Mismatch } from "../../relaxng/validate/mismatch.js";
import type { Finding } from "../../schematron/finding.js";
import type { Cause } from "./causes.js";

/** A change, before it has its number. */
export interface Found extends Pick<Change, "kind" | "effect" | "mayBreak" | "message" | "elements"> {
  readonly causes: readonly Cause[];
  readonly witnesses: readonly Omit<Witness, "name">[];
  /** Whether it is why the new schema finds this fault. */
  explains(fault: Mismatch | Finding): boolean;
}
