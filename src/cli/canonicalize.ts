import { canonicalize, writeCanonicalStylesheet } from "../api/canonicalize.js";
import { apiOptions, type Command } from "./command.js";
import { operandInput, outputUriFor, takeInput } from "./files.js";
import { UsageError } from "./flags.js";
import { ReadFiles } from "./read-files.js";
import { writeResult } from "./write-output.js";

export const run: Command = async (operands, flags, terminal) => {
  const [odd, document] = takeInput(operands, flags, "an ODD", 1);
  if (document === undefined && !flags.stylesheet)
    throw new UsageError("name a document, or use --stylesheet");

  const read = new ReadFiles();
  const options = { ...apiOptions(flags, terminal), outputUri: outputUriFor(flags.output) };
  const result =
    document === undefined || flags.stylesheet
      ? await writeCanonicalStylesheet(read.environment, odd, options)
      : await canonicalize(read.environment, odd, operandInput(document), options);
  terminal.remark(result);
  await writeResult(flags.output, result, read);
};
