import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Diff } from "../api/diff.js";
import { changesReport, diff, witnessMark } from "../api/diff.js";
import type { Position } from "../diagnostics/diagnostics.js";
import { nowhere } from "../diagnostics/location.js";
import { displayName, shortNameOf } from "../host/node/paths.js";
import type { Command } from "./command.js";
import { apiOptions } from "./command.js";
import type { Plan } from "./files.js";
import { carryOut, operandInput, takeInput, touchedBy, writeResult } from "./files.js";
import { findDocuments } from "./find-documents.js";
import { UsageError } from "./flags.js";
import { ReadFiles } from "./read-files.js";

export const run: Command = async (operands, flags, terminal) => {
  const { oldSource, newSource, format, failOn, schematron, witnesses } = flags;
  const [old, second] = takeInput(operands, flags, "the old schema and the new", 1);
  if (second === undefined && oldSource === undefined && newSource === undefined)
    throw new UsageError("name two schemas, or one ODD with --old-source or --new-source");

  const read = new ReadFiles();
  const texts = flags.texts && (await findDocuments(flags.texts, nowhere, terminal)).map(operandInput);
  const options = { ...apiOptions(flags, terminal), oldSource, newSource, schematron, texts };
  const { warnings, notes, ...result } = await diff(
    read.environment,
    old,
    second === undefined ? old : operandInput(second),
    options,
  );
  terminal.remark({ warnings, notes });

  const { changes } = result;
  if (witnesses !== undefined) {
    const plan = planWitnesses(witnesses, changes);
    for (const path of touchedBy(plan)) read.refuseToOverwrite(path);
    carryOut(plan);
  }
  if (changes.some(({ mayBreak }) => failOn === "change" || (failOn && mayBreak))) process.exitCode = 1;
  if (format !== "json")
    return writeResult(
      undefined,
      changesReport(result, format === "markdown" ? format : "text", shortNameOf),
    );

  const withFile = <Placed extends Position>(each: Placed) => ({ file: displayName(each.url), ...each });
  const listed = changes.map((change) => ({
    ...change,
    causes: change.causes.map(withFile),
    witnesses: change.witnesses.map(({ text: _, ...witness }) => witness),
    texts: change.texts.map(withFile),
  }));
  writeResult(undefined, terminal.takeJson({ changes: listed, texts: result.texts }));
};

/** The witnesses of an earlier run go, since their numbers would now name other changes. */
function planWitnesses(folder: string, changes: Diff["changes"]): Plan {
  const write = new Map(
    changes.flatMap((change) => change.witnesses).map(({ name, text }) => [join(folder, name), text]),
  );
  const present = statSync(folder, { throwIfNoEntry: false })?.isDirectory()
    ? readdirSync(folder, { withFileTypes: true })
    : [];
  const remove = present
    .filter((entry) => entry.isFile() && /^only-(old|new)-\d+\.xml$/.test(entry.name))
    .map(({ name }) => join(folder, name))
    .filter((path) => !write.has(path) && readFileSync(path, "latin1").slice(0, 200).includes(witnessMark));
  return { write, remove };
}
