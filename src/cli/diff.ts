import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Diff } from "../api/diff.js";
import { changesReport, diff, witnessMark } from "../api/diff.js";
import type { Position } from "../diagnostics/diagnostics.js";
import { nowhere } from "../diagnostics/location.js";
import { displayName, shortNameOf } from "../host/node/paths.js";
import { walkFolder } from "../host/node/walk-folder.js";
import type { Command } from "./command.js";
import { apiOptions } from "./command.js";
import { operandInput, takeInput } from "./files.js";
import { findDocuments } from "./find-documents.js";
import { UsageError } from "./flags.js";
import { type Plan, planFurtherFile } from "./plan.js";
import { ReadFiles } from "./read-files.js";
import { printMessage, printReport } from "./streams.js";
import { writePlan } from "./write-output.js";

export const run: Command = async (operands, flags, terminal) => {
  const { oldSource, newSource, format, failOn, schematron, witnesses } = flags;
  const [old, second] = takeInput(operands, flags, "the old schema and the new", 1);
  if (second === undefined && oldSource === undefined && newSource === undefined)
    throw new UsageError("name two schemas, or one ODD with --old-source or --new-source");

  const read = new ReadFiles();
  const texts = flags.texts && (await findDocuments(flags.texts, nowhere, terminal, flags)).map(operandInput);
  const options = { ...apiOptions(flags, terminal), oldSource, newSource, schematron, texts };
  const { warnings, notes, ...result } = await diff(
    read.environment,
    old,
    second === undefined ? old : operandInput(second),
    options,
  );
  terminal.remark({ warnings, notes });

  const { changes } = result;
  if (witnesses !== undefined) await writePlan(planWitnesses(witnesses, changes), read);
  if (changes.some(({ mayBreak }) => failOn === "change" || (failOn && mayBreak))) process.exitCode = 1;
  if (format !== "json")
    return printMessage(
      process.stdout,
      changesReport(result, format === "markdown" ? format : "text", shortNameOf),
    );

  const withFile = <Placed extends Position>(each: Placed) => ({ file: displayName(each.url), ...each });
  const listed = changes.map((change) => ({
    ...change,
    causes: change.causes.map(withFile),
    witnesses: change.witnesses.map(({ text: _, ...witness }) => witness),
    texts: change.texts.map(withFile),
  }));
  printReport(process.stdout, terminal.takeJson({ changes: listed, texts: result.texts }), "json");
};

/** The witnesses of an earlier run go, since their numbers would now name other changes. */
function planWitnesses(folder: string, changes: Diff["changes"]): Plan {
  const witnesses = changes.flatMap((change) => change.witnesses);
  const names = new Set(witnesses.map(({ name }) => name));
  const remove = walkFolder(folder, () => false)
    .filter(({ kind, name }) => kind === "file" && /^only-(old|new)-\d+\.xml$/.test(name) && !names.has(name))
    .map(({ name }) => join(folder, name))
    .filter((path) => readFileSync(path, "latin1").slice(0, 200).includes(witnessMark));
  const advice = "Move it, or name another folder.";
  const write = witnesses.flatMap(({ name, text }) =>
    planFurtherFile(join(folder, name), text, advice, witnessMark),
  );
  return { folders: [folder], write, remove };
}
