import { canonicalize, writeCanonicalStylesheet } from "../api/canonicalize.js";
import { operandInput, outputUriFor, refuseToOverwrite, takeInput, writeResult } from "./files.js";
import { apiOptions, type Command, UsageError } from "./flags.js";

export const run: Command = async (operands, flags, terminal) => {
  const [odd, document] = takeInput(operands, flags, "an ODD", 1);
  if (document === undefined && !flags.stylesheet)
    throw new UsageError("name a document, or use --stylesheet");

  const options = { ...apiOptions(flags, terminal), outputUri: outputUriFor(flags.output) };
  refuseToOverwrite(flags.output, operands);
  const result =
    document === undefined || flags.stylesheet
      ? await writeCanonicalStylesheet(odd, options)
      : await canonicalize(odd, operandInput(document), options);
  terminal.remark(result);
  writeResult(flags.output, result.text);
};
