import type { Location } from "../../diagnostics/location.js";
import type { XmlNode } from "../../xml/tree.js";
import type { TreeNode } from "../../xpath/data/nodes.js";
import type { Check, Rule } from "../rules.js";

/** A failed assert or a successful report. */
export interface Hit {
  readonly rule: Rule;
  readonly check: Check;
  /** The subject, if there is one, and else the context. */
  readonly node: TreeNode;
  readonly message: string;
  /** The content of each of the check's details. */
  readonly details: readonly (readonly XmlNode[])[];
}

/** An error in evaluating a rule. */
export interface Failure {
  readonly at: Location;
  readonly node: TreeNode | undefined;
  readonly message: string;
  /** XSLT takes an error in matching a pattern for no match, so the rule's verdict stands. */
  readonly isInContext: boolean;
}

/** What one pattern made of one document. */
export interface Outcome {
  readonly fired: Set<Rule>;
  readonly hits: Hit[];
  readonly failures: Failure[];
}

export function emptyOutcome(): Outcome {
  return { fired: new Set(), hits: [], failures: [] };
}
