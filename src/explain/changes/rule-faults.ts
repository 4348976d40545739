import type { Diagnostics, Position } from "../../diagnostics/diagnostics.js";
import type { Location } from "../../diagnostics/location.js";
import type { PlacedCheck } from "../../schematron/compare/placed-checks.js";
import type { Assertion } from "../../schematron/finding.js";
import { expressionsOf } from "../../schematron/rules.js";
import type { TextFault } from "./found.js";

/** Returns a key that a check shares with the assertion of each of its findings, and with no other. */
export function keyOfCheck({ at, rule, pattern, check }: PlacedCheck, diagnostics: Diagnostics): string {
  const written = { context: rule.context.written, pattern: pattern.id, test: check?.test.written ?? "" };
  return keyOfAssertion({ ...diagnostics.place(at), ...written });
}

export function keyOfAssertion(
  assertion: Position & Pick<Assertion, "context" | "pattern" | "test">,
): string {
  const { url, line, column, context, pattern, test } = assertion;
  return JSON.stringify([url, line, column, context, pattern, test]);
}

/** Tells whether a text's fault is a finding of a check, or a failure to run that check. */
export function isFaultOf(placed: PlacedCheck, fault: TextFault, diagnostics: Diagnostics): boolean {
  if ("assertion" in fault) return keyOfAssertion(fault.assertion) === keyOfCheck(placed, diagnostics);

  const { check, context, documents, faults } = placed;
  const parts = [placed, context, documents ?? [], faults, check ? expressionsOf(check) : []].flat();
  return failsAt(
    parts.map(({ at }) => at),
    fault,
    diagnostics,
  );
}

export function failsAt(places: readonly Location[], fault: TextFault, diagnostics: Diagnostics): boolean {
  if (!("failure" in fault)) return false;
  const { url, line, column } = fault.failure;
  return places
    .map((at) => diagnostics.place(at))
    .some((at) => at.url === url && at.line === line && at.column === column);
}
