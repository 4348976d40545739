import { readFileSync, rmSync, statSync } from "node:fs";
import { extname } from "node:path";
import {
  formatOfExtension,
  generatorMark,
  type Input,
  type OddFormat,
  type StatedInput,
} from "../api/options.js";
import { fail, messageOf } from "../diagnostics/diagnostics.js";
import { nowhere } from "../diagnostics/location.js";
import { isUrl, urlOfPath } from "../host/node/paths.js";
import type { StagedFile } from "../host/node/replace-file.js";
import { stageFile } from "../host/node/replace-file.js";
import { type Flags, UsageError } from "./flags.js";

export function formatFor(flags: Flags, output: string | undefined): OddFormat {
  return flags.to ?? formatOfExtension(extname(output ?? "")) ?? "rng";
}

/** An operand is a path or a URL, and never XML text. */
export function operandInput(name: string): StatedInput {
  if (name === "-") return { stream: process.stdin };
  return isUrl(name) ? { url: name } : { path: name };
}

/** The input, which --stdin takes the place of, and the operands after it. */
export function takeInput(
  operands: readonly string[],
  flags: Flags,
  what: string,
  mostAfter = 0,
): [Input, ...string[]] {
  const [first, ...rest] = flags.stdin ? ["-", ...operands] : operands;
  if (first === undefined) throw new UsageError(`name ${what}, or use --stdin`);
  if (rest.length > mostAfter) throw new UsageError(`"${rest[mostAfter]}" is one argument too many`);
  return [operandInput(first), ...rest];
}

function bytesOf(content: string | Uint8Array): Uint8Array {
  return typeof content === "string" ? Buffer.from(content) : content;
}

export function holds(path: string, content: string | Uint8Array): boolean {
  try {
    return statSync(path).isFile() && readFileSync(path).equals(bytesOf(content));
  } catch {
    return false;
  }
}

/** For a file that the user has not named. */
export function refuseForeignFile(path: string, content: string | Uint8Array, advice: string): void {
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status || holds(path, content)) return;
  if (!status.isFile() || !readFileSync(path, "latin1").slice(0, 100).includes(generatorMark))
    fail("foreign-page", nowhere, `${path} was not made by odd2rng, and would be overwritten. ${advice}`);
}

/** All are written beside their places first, so that a failure leaves every one as it was. */
function writeFiles(files: readonly (readonly [string, string | Uint8Array])[]): void {
  const staged: StagedFile[] = [];
  let current = "";
  try {
    for (const [path, content] of files) {
      current = path;
      staged.push(stageFile(path, content));
    }
    for (const file of staged) file.commit();
  } catch (thrown) {
    for (const file of staged) file.discard();
    fail(
      "unwritable",
      nowhere,
      `cannot write ${current}: ${messageOf(thrown).replace(/^\w+: |, \w+ '.*/g, "")}.`,
    );
  }
}

/** The files that should exist, with their content, and those that no longer should. */
export interface Plan {
  readonly write: ReadonlyMap<string, string | Uint8Array>;
  readonly remove: readonly string[];
}

function staleIn({ write }: Plan): (readonly [string, Uint8Array])[] {
  const encoded = [...write].map(([path, content]) => [path, bytesOf(content)] as const);
  return encoded.filter(([path, content]) => !holds(path, content));
}

/** The files that would be changed or removed. */
export function touchedBy(plan: Plan): string[] {
  return [...plan.remove, ...staleIn(plan).map(([path]) => path)];
}

/** Touches only what differs, and tells how many files that was. Removal comes first, for names that differ only in case. */
export function carryOut(plan: Plan): number {
  for (const path of plan.remove) rmSync(path, { force: true });
  const stale = staleIn(plan);
  writeFiles(stale);
  return plan.remove.length + stale.length;
}

export function isStandardOutput(output: string | undefined): output is undefined | "-" {
  return output === undefined || output === "-";
}

export function writeResult(output: string | undefined, text: string): void {
  if (!isStandardOutput(output)) {
    writeFiles([[output, text]]);
    return;
  }

  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") process.exit();
    process.stderr.write(`odd2rng: error: cannot write the result: ${error.message}\n`);
    process.exit(1);
  });
  process.stdout.write(text);
}

/** What relative links in a result are relative to. Standard output is taken to go into the current folder. */
export function outputUriFor(output: string | undefined): string {
  return urlOfPath(isStandardOutput(output) ? "output" : output);
}
