import type { Diagnostic } from "../../diagnostics/diagnostics.js";
import type { Assertion } from "../../schematron/finding.js";
import { isFinding } from "../../schematron/finding.js";
import type { Verdict } from "./verdict.js";

/** How often one assert or report gave a finding. */
export interface RuleCount extends Pick<Diagnostic, "severity"> {
  readonly assertion: Assertion;
  /** That of its first finding. */
  readonly message: string;
  readonly findings: number;
  readonly documents: number;
}

/** The most frequent comes first. */
export function countByRule(verdicts: readonly Verdict[]): RuleCount[] {
  const counts = new Map<string, RuleCount>();
  for (const { diagnostics } of verdicts) {
    const seen = new Set<string>();
    for (const { assertion, severity, message } of diagnostics.filter(isFinding)) {
      const key = [
        assertion.url,
        assertion.line,
        assertion.column,
        assertion.pattern,
        assertion.context,
      ].join(" ");
      const count = counts.get(key) ?? { assertion, severity, message, findings: 0, documents: 0 };
      counts.set(key, {
        ...count,
        findings: count.findings + 1,
        documents: count.documents + Number(!seen.has(key)),
      });
      seen.add(key);
    }
  }
  return [...counts.values()].sort((one, other) => other.findings - one.findings);
}
