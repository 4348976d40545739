import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import type { Location } from "../../diagnostics/location.js";
import { type PlacedCheck, textOfFault } from "../../schematron/compare/placed-checks.js";
import type { RuleFault } from "../../schematron/rules.js";
import { counted } from "./describe.js";
import type { Cause, Found } from "./found.js";
import { elementsMatchedBy } from "./rule-contexts.js";
import type { RuleComparison, RuleDifference } from "./rule-differences.js";
import { editsBetween, type RuleEdit } from "./rule-edits.js";
import { brief } from "./rule-excerpts.js";
import { failsAt, isFaultOf } from "./rule-faults.js";

interface EditedCheck extends RuleDifference {
  readonly edits: readonly RuleEdit[];
}

/** Turns the differences between two sets of rules into changes. */
export function ofRules({ differences, faults }: RuleComparison, diagnostics: Diagnostics): Found[] {
  const edited = differences.map((each) => ({
    ...each,
    edits: each.before && each.after ? editsBetween(each.before, each.after) : [],
  }));
  return [
    ...groupByEdit(edited).flatMap((group) => ofGroup(group, diagnostics)),
    ...faults.new.map((fault) => ofFault(fault, "new", diagnostics)),
    ...faults.old.map((fault) => ofFault(fault, "old", diagnostics)),
  ];
}

/**
 * Groups the checks that one edit has changed: those whose edits are at the same places, as with a variable or an
 * abstract pattern, and those that read alike, as the copies of a class's rule do.
 */
function groupByEdit(checks: readonly EditedCheck[]): EditedCheck[][] {
  const placeOf = ({ file, offset }: Location): string => `${file.url} ${offset}`;
  const groups = new Map<string, EditedCheck[]>();
  for (const each of checks) {
    const { before, after, edits } = each;
    const sides = [before, after];
    const places = edits.map((edit) => [
      edit.subject,
      edit.predicate,
      placeOf(edit.old.at),
      placeOf(edit.new.at),
    ]);
    const forms = edits.map((edit) => [edit.subject, edit.predicate, edit.old.written, edit.new.written]);
    const keys = [
      edits.length > 0 ? places : sides.map((side) => side && placeOf(side.at)),
      [sides.map((side) => side && wordsOf(side)), forms],
    ].map((key) => JSON.stringify(key));

    const group = keys.map((key) => groups.get(key)).find(Boolean) ?? [];
    group.push(each);
    for (const key of keys) if (!groups.has(key)) groups.set(key, group);
  }
  return [...new Set(groups.values())];
}

function wordsOf({ message, test, documents, context }: PlacedCheck): string {
  return message || (test ?? documents ?? context).written;
}

function ofGroup(group: readonly EditedCheck[], diagnostics: Diagnostics): Found[] {
  const first = group.find(({ narrows }) => narrows) ?? group[0];
  const shown = first?.after ?? first?.before;
  if (!first || !shown) return [];

  // A rule that has gone together with the only elements that it was for adds nothing to the report of those.
  if (group.every(({ after, moot }) => !after && moot)) return [];

  const { before, after, edits } = first;
  const narrows = group.some((each) => each.narrows);
  const widens = group.some((each) => each.widens);
  const affected = group.flatMap((each) => each.affected);
  const elements = [
    ...new Set(
      affected.flatMap(({ syntax, rule, isOpaque }) =>
        elementsMatchedBy(isOpaque ? rule.context.syntax : syntax),
      ),
    ),
  ].sort();
  const others =
    new Set(group.flatMap((each) => (each.before && each.after ? wordsOf(each.after) : []))).size - 1;

  const noun = (before ?? shown).severity === "warning" ? "warning" : "rule";
  const subject = `A ${noun} for ${counted(elements) || brief(shown.context.written, 40)}`;
  const predicate = before && after ? predicateOf(edits) : after ? `is new${faultIn(after)}` : "is gone";
  const more = others > 0 ? `, along with ${others} other${others === 1 ? "" : "s"}` : "";
  const reason = group.every(({ moot }) => moot) ? reasonOf(first) : "";
  const isHarmless = !narrows && !reason && edits.some(({ subject }) => subject === "its test");
  const was = before && formOf(before, edits, "old");
  const now = after && formOf(after, edits, "new");
  return [
    {
      kind: "rule",
      effect: !narrows ? "widening" : widens ? "both" : "narrowing",
      mayBreak: narrows,
      message: `${subject} ${predicate}${more}${isHarmless ? ", but cannot fire on a text that the old schema allows" : reason}: ${brief(wordsOf(shown), 70)}`,
      ...(was && { before: was }),
      ...(now && { after: now }),
      elements,
      causes: causesOf(first),
      witnesses: [],
      explains: (fault) => group.some((each) => each.after && isFaultOf(each.after, fault, diagnostics)),
    },
  ];
}

function predicateOf(edits: readonly RuleEdit[]): string {
  const subjects = [...new Set(edits.flatMap(({ subject, predicate }) => (predicate ? [] : subject)))];
  const changed = subjects.length > 0 ? [`is changed in ${subjects.join(" and ")}`] : [];
  return [...changed, ...edits.flatMap(({ predicate }) => predicate ?? [])].join(", and ") || "is changed";
}

function faultIn({ faults: [fault] }: PlacedCheck): string {
  return fault ? `, and cannot be run (${textOfFault(fault).replace(/\.$/, "")})` : "";
}

function reasonOf({ moot }: RuleDifference): string {
  if (!moot) return "";

  const { step, value } = moot.end;
  const { kind = "node", local } = step.test;
  const name = local === undefined ? `such ${kind}` : kind === "attribute" ? `@${local}` : `"${local}"`;
  const lacking = `the ${moot.version} schema allows no ${name}${value ? ` with the value "${value.wanted}"` : ""} there`;
  return moot.version === "old" ? `, but breaks no text, since ${lacking}` : `, and ${lacking} anyway`;
}

/** Returns one line that shows what a check has on one side: what was edited, or the test of a check that is alone. */
function formOf({ test, check }: PlacedCheck, edits: readonly RuleEdit[], version: "old" | "new"): string {
  if (edits.length === 0) return check && test ? brief(`${check.kind} ${test.written}`, 120) : "";

  const sides = edits.map((edit) => edit[version]).filter(({ written }) => written !== undefined);
  const labelled = sides.map(({ text, written }) =>
    sides.length > 1 ? `${text.replace(/^the /, "")}: ${written}` : written,
  );
  return [...new Set(labelled)].join("; ");
}

function causesOf({ before, after, edits }: EditedCheck): Cause[] {
  const causes = (["new", "old"] as const).flatMap((version): Cause[] => {
    const check = version === "new" ? after : before;
    if (edits.length === 0) return check ? [{ version, text: "the rule", at: check.at }] : [];
    return edits.map((edit) => ({ version, text: edit[version].text, at: edit[version].at }));
  });
  // The side on which the rule itself is named has nothing that differs, so it comes last.
  return causes.sort((one, other) => Number(one.text === "the rule") - Number(other.text === "the rule"));
}

function ofFault(fault: RuleFault, version: "old" | "new", diagnostics: Diagnostics): Found {
  const isNew = version === "new";
  return {
    kind: "rule",
    effect: isNew ? "narrowing" : "widening",
    mayBreak: isNew,
    message: `The rules ${isNew ? "now" : "no longer"} have a fault that fails validation: ${textOfFault(fault)}`,
    elements: [],
    causes: [{ version, text: "the fault", at: fault.at }],
    witnesses: [],
    explains: (each) => failsAt([fault.at], each, diagnostics),
  };
}
