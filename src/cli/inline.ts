import { inline } from "../api/schemas.js";
import { formatFor, outputUriFor, refuseToOverwrite, takeInput, writeResult } from "./files.js";
import { apiOptions, type Command, UsageError } from "./flags.js";
import { displayName } from "./terminal.js";

export const run: Command = async (operands, flags, terminal) => {
  const [input, output = flags.output] = takeInput(operands, flags, "a schema", flags.output ? 0 : 1);
  const to = formatFor(flags, output);
  if (to === "sch" || to === "odd")
    throw new UsageError(`a schema cannot be written as ${to}. Use --to rng, rnc or completions`);

  const read: string[] = [];
  const options = apiOptions(flags, terminal, { onRead: (url) => read.push(url) });
  const { text, ...remarks } = await inline(input, {
    ...options,
    to,
    libxml2Compat: flags.libxml2Compat,
    outputUri: outputUriFor(output),
  });
  terminal.remark(remarks);
  refuseToOverwrite(output, read.map(displayName));
  writeResult(output, text);
};
