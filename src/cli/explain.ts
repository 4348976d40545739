import { explain, parseQuestion, questionForms } from "../api/explain.js";
import type { Position } from "../diagnostics/diagnostics.js";
import { printable } from "../diagnostics/format.js";
import { nodeHost } from "../host/node/host.js";
import { shortNameOf } from "../host/node/paths.js";
import type { Command } from "./command.js";
import { apiOptions } from "./command.js";
import { takeInput } from "./files.js";
import { UsageError } from "./flags.js";
import { printMessage, printReport } from "./streams.js";

export const run: Command = async (operands, flags, terminal) => {
  const [input, question] = takeInput(operands, flags, "an ODD", 1);
  if (question === undefined || !parseQuestion(question))
    throw new UsageError(`ask a question: ${questionForms}`);

  const { warnings, notes, ...answer } = await explain(
    { host: nodeHost },
    input,
    question,
    apiOptions(flags, terminal),
  );
  terminal.remark({ warnings, notes });
  if (flags.format === "json") return printReport(process.stdout, terminal.takeJson(answer), "json");

  const place = ({ url, line }: Position): string => `${shortNameOf(url)}:${line}`;
  const remedies = answer.remedies.flatMap(({ message, lines, at }, index) => [
    `${index === 0 ? "To allow it," : "Also"} ${message}${at ? `: ${place(at)}` : lines ? ":" : "."}`,
    ...(lines?.split("\n").map((line) => `  ${line}`) ?? []),
  ]);
  const report = [
    `${answer.allowed ? "Yes" : "No"}: ${answer.message}`,
    ...answer.steps.map((step) => `  ${place(step)}: ${step.message}`),
    ...remedies,
  ];
  printMessage(process.stdout, `${report.map(printable).join("\n")}\n`);
};
