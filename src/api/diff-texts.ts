import type { Diagnostics, Position } from "../diagnostics/diagnostics.js";
import { positionOf } from "../diagnostics/diagnostics.js";
import type { Found } from "../explain/changes/found.js";
import { keyOfAssertion, keyOfCheck } from "../explain/changes/rule-faults.js";
import type { Environment } from "../load/environment.js";
import type { Input } from "../load/input.js";
import type { Change } from "../output/reports/changes.js";
import type { CheckPair } from "../schematron/compare/counterparts.js";
import { descendants, type XmlDocument } from "../xml/tree.js";
import { Run } from "./run.js";
import { faultsIn, type PlacedFault } from "./text-faults.js";
import { Checker } from "./validation/checker.js";
import type { OpenSchema } from "./validation/open-schema.js";
import { prepare } from "./validation/prepare.js";

/**
 * Validates each text under the old and the new schema. A text is broken if the new schema finds an error that the old
 * one does not. A new warning is listed under the change that explains it, but does not make the text broken.
 */
export async function tryTexts(
  texts: readonly Input[],
  schemas: readonly OpenSchema[],
  found: readonly Found[],
  pairs: readonly CheckPair[],
  environment: Environment,
  outer: Run,
) {
  const checkers = [];
  for (const schema of schemas)
    checkers.push(await Checker.of(prepare(schema, outer.diagnostics), {}, outer.diagnostics));
  const byChange = found.map((): Change["texts"][number][] => []);
  const broken: Position[] = [];
  const invalidBefore: string[] = [];
  const mended: string[] = [];
  const newFaults = newFaultFinder(pairs, outer.diagnostics);
  for (const text of texts) {
    const options = { ...outer.options, baseUri: undefined };
    const reading = new Run({ ...environment, pool: undefined }, options);
    const document = await reading.attempt(() => reading.read(text, false));
    // An unreadable text has no verdict under either schema. Its errors become warnings, so that the report is still
    // made.
    outer.diagnostics.add(
      reading.diagnostics.all.map((each) =>
        each.severity === "error" ? { ...each, severity: "warning" } : each,
      ),
    );
    if (!document) {
      if (!reading.diagnostics.all.some(({ code }) => code === "unreadable" || code === "unfinished"))
        invalidBefore.push(reading.diagnostics.all[0]?.url ?? "");
      continue;
    }

    const verdicts = [];
    for (const checker of checkers) {
      const run = new Run({ ...environment, pool: undefined }, options);
      verdicts.push(await faultsIn(document, checker, run, outer.diagnostics));
    }

    const [before = [], after = []] = verdicts;
    const fresh = newFaults(before, after);
    for (const [index, change] of found.entries()) {
      const explained = change.mayBreak ? fresh.filter(({ fault }) => fault && change.explains(fault)) : [];
      const first = explained.find(({ isError }) => isError) ?? explained[0];
      if (first)
        byChange[index]?.push({
          ...positionIn(document, first.at, outer.diagnostics),
          ...(!first.isError && { isWarning: true }),
        });
    }
    const error = fresh.find(({ isError }) => isError);
    if (error) broken.push(positionIn(document, error.at, outer.diagnostics));
    if (!before.some(({ isError }) => isError)) continue;

    invalidBefore.push(document.root.file.url);
    if (!after.some(({ isError }) => isError)) mended.push(document.root.file.url);
  }
  return { byChange, summary: { total: texts.length, broken, invalidBefore, mended } };
}

/** A fault in a file that a pattern's @documents opens is shown at the root of the text, so that the text is named. */
function positionIn({ root }: XmlDocument, at: Position, diagnostics: Diagnostics): Position {
  const isInText = at.url === root.file.url || descendants(root).some(({ file }) => file.url === at.url);
  return positionOf(isInText ? at : diagnostics.place(root));
}

/**
 * Returns a function that picks out the faults that a text has only under the new schema. A finding is not new if it is
 * only worded otherwise, and it is new if it was only a warning.
 */
function newFaultFinder(pairs: readonly CheckPair[], diagnostics: Diagnostics) {
  const [oldNames, newNames] = [new Map<string, string[]>(), new Map<string, string[]>()];
  const unchanged = new Set<string>();
  for (const [index, { before, after, isSame }] of pairs.entries()) {
    const name = `pair ${index}`;
    if (before) oldNames.set(keyOfCheck(before, diagnostics), [name, before.meaning]);
    if (after) newNames.set(keyOfCheck(after, diagnostics), [name, after.meaning]);
    if (isSame) unchanged.add(name);
  }

  const keysOf = ({ fault, name, at }: PlacedFault, names: ReadonlyMap<string, string[]>): string[] => {
    const ofCheck = fault && "assertion" in fault ? names.get(keyOfAssertion(fault.assertion)) : undefined;
    // An unchanged check fires on the same nodes, even if its @subject now places the findings elsewhere.
    return [name, ...(ofCheck ?? [])].map((each) =>
      unchanged.has(each) ? each : `${at.url} ${at.line} ${at.column} ${each}`,
    );
  };
  return (before: readonly PlacedFault[], after: readonly PlacedFault[]): PlacedFault[] => {
    const known = new Set(before.flatMap((each) => keysOf(each, oldNames)));
    const errors = new Set(before.flatMap((each) => (each.isError ? keysOf(each, oldNames) : [])));
    return after.filter(
      (each) => !keysOf(each, newNames).some((key) => (each.isError ? errors : known).has(key)),
    );
  };
}
