import { dirname, join } from "node:path";
import type { Schema } from "../api/schemas.js";
import type { Plan } from "./files.js";
import { carryOut, isStandardOutput, refuseForeignFile, writeResult } from "./files.js";
import { UsageError } from "./flags.js";
import type { ReadFiles } from "./read-files.js";

/** What to write so that `output` holds a schema. A file beside it that is the user's own is never replaced. */
export function planSchema(
  output: string,
  { text, companions = new Map() }: Pick<Schema, "text" | "companions">,
): Plan {
  const beside = [...companions].map(([name, content]) => [join(dirname(output), name), content] as const);
  for (const [path, content] of beside)
    refuseForeignFile(path, content, "Move it, or give the output another name.");
  return { write: new Map([...beside, [output, text]]), remove: [] };
}

export function writeSchema(
  output: string | undefined,
  schema: Pick<Schema, "text" | "companions">,
  read: ReadFiles,
  onlyIfChanged = false,
): void {
  if (!schema.companions?.size && !onlyIfChanged) {
    read.refuseToOverwrite(output);
    writeResult(output, schema.text);
    return;
  }
  if (isStandardOutput(output))
    throw new UsageError(
      `this schema is ${(schema.companions?.size ?? 0) + 1} files, one for each namespace. Name the main one with -o`,
    );

  const plan = planSchema(output, schema);
  for (const path of plan.write.keys()) read.refuseToOverwrite(path);
  carryOut(plan);
}
