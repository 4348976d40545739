import type { ExplanationToApply } from "../api/explain.js";
import { explainToApply, parseQuestion, questionForms } from "../api/explain.js";
import type { FileChange, Hunk } from "../api/file-changes.js";
import { hunksOf } from "../api/file-changes.js";
import { commonEnds } from "../diagnostics/common-ends.js";
import { fail } from "../diagnostics/diagnostics.js";
import { printable } from "../diagnostics/format.js";
import { nowhere } from "../diagnostics/location.js";
import { nodeHost } from "../host/node/host.js";
import { isUrl, shortNameOf } from "../host/node/paths.js";
import { carryOut } from "./carry-out.js";
import type { Command } from "./command.js";
import { apiOptions } from "./command.js";
import { takeInput } from "./files.js";
import type { Flags } from "./flags.js";
import { UsageError } from "./flags.js";
import { planChanges } from "./plan-changes.js";
import { printMessage, printReport } from "./streams.js";

/** A line that is longer than this is shown only around the place where it changes. */
const longestLine = 200;
const shownAround = 40;

export const run: Command = async (operands, flags, terminal) => {
  const [input, question] = takeInput(operands, flags, "an ODD", 1);
  if (question === undefined || !parseQuestion(question))
    throw new UsageError(`ask a question, with XML names: ${questionForms}`);
  if (flags.apply) refuseAllButFiles(operands[0] ?? "", flags);

  const isJson = flags.format === "json";
  const explanation = await explainToApply(
    { host: nodeHost },
    input,
    question,
    apiOptions(flags, terminal),
    isJson,
  );
  const { warnings, notes, changes, isCompiled, ...answer } = explanation;
  terminal.remark({ warnings, notes });

  let applied = false;
  if (flags.apply && !answer.allowed)
    await terminal.attempt(async () => {
      if (changes.length === 0)
        fail("no-remedy", nowhere, "there is no remedy to apply, so no file is changed.");
      if (isCompiled)
        fail(
          "uneditable",
          nowhere,
          "this is a compiled ODD, so it is not changed. Apply this to the ODD that it was made from.",
        );
      await carryOut(planChanges(changes));
      applied = true;
    });

  if (isJson)
    return printReport(
      process.stdout,
      terminal.takeJson({ ...answer, ...(flags.apply && { applied }) }),
      "json",
    );
  printMessage(process.stdout, `${reportOf(explanation, applied).map(printable).join("\n")}\n`);
};

function refuseAllButFiles(name: string, { stdin, baseUri }: Flags): void {
  if (stdin || name === "-")
    throw new UsageError("--apply changes the ODD's file, so it cannot take standard input");
  if (isUrl(name) && !/^file:/i.test(name))
    throw new UsageError("--apply changes the ODD's file, so it cannot take a URL. Download the ODD first");
  if (baseUri !== undefined)
    throw new UsageError("--apply changes the ODD's file, so it cannot take --base-uri");
}

function reportOf(explanation: ExplanationToApply, isApplied: boolean): string[] {
  const { allowed, message, steps, objections, fix, whyNoFix, changes } = explanation;
  const placed = (each: (typeof steps)[number]): string =>
    `  ${shortNameOf(each.url)}:${each.line}: ${each.message}`;
  const caveat =
    objections.length > 0 ? ["A Schematron rule may still object:", ...objections.map(placed)] : [];
  const lines = [`${allowed ? "Yes" : "No"}: ${message}`, ...steps.map(placed)];
  if (whyNoFix) lines.push(`There is no remedy: ${whyNoFix}`);
  if (!fix) return [...lines, ...caveat];

  lines.push(`To allow it, ${fix.message}:`, ...changes.flatMap(linesOf));
  if (fix.alsoAllows.length > 0) lines.push(`This also allows ${fix.alsoAllows.join("; ")}.`);
  const files = changes.map(({ file }) => shortNameOf(file.url)).join(", ");
  return [
    ...lines,
    ...fix.notes,
    ...caveat,
    `Every valid text stays valid. ${isApplied ? `Changed ${files}.` : "No file has been changed."}`,
  ];
}

function linesOf(change: FileChange): string[] {
  return hunksOf(change).flatMap((hunk) => {
    const { line, removed, added } = shortened(hunk);
    const shown = [...removed, ...added].map((each) => each.replaceAll("\t", "  "));
    const margin = Math.min(...shown.filter((each) => each.trim()).map((each) => each.search(/\S/)));
    return [
      `  ${shortNameOf(change.file.url)}:${line}`,
      ...shown.map((each, index) => `  ${index < removed.length ? "-" : "+"} ${each.slice(margin)}`),
    ];
  });
}

/** Cuts the common start and end off a long line that is changed, as the one line of some ODDs is. */
function shortened(hunk: Hunk): Hunk {
  const { line, removed, added } = hunk;
  const [old = ""] = removed;
  const [fresh = ""] = added;
  if (removed.length !== 1 || added.length !== 1 || old.length <= longestLine) return hunk;

  const { start, end } = commonEnds(old, fresh);
  const cut = (text: string): string =>
    (start > shownAround ? "…" : "") +
    text.slice(Math.max(0, start - shownAround), text.length - end + shownAround) +
    (end > shownAround ? "…" : "");
  return { line, removed: [cut(old)], added: [cut(fresh)] };
}
