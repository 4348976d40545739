import { type Environment, isSchemaFormat } from "../api/options.js";
import { compile } from "../api/schemas.js";
import { checkExtension } from "./check-extension.js";
import { apiOptions, type Command } from "./command.js";
import { formatFor, isStandardOutput, outputUriFor, takeInput } from "./files.js";
import { UsageError } from "./flags.js";
import { ReadFiles } from "./read-files.js";
import { writeResult } from "./write-output.js";

export const run: Command = async (operands, flags, terminal) => {
  const { output } = flags;
  const [input] = takeInput(operands, flags, "an ODD");
  const to = formatFor(flags, output);
  if (flags.xslt && !isSchemaFormat(to))
    throw new UsageError(`--xslt changes the RELAX NG schema, so it does not go with --to ${to}`);

  const once = async (environment?: Environment): Promise<void> => {
    const read = new ReadFiles(environment);
    const options = { ...apiOptions(flags, terminal), to, outputUri: outputUriFor(output) };
    const schema = await compile(read.environment, input, options);
    terminal.remark(schema);
    checkExtension(output, schema.text, flags, terminal);
    await writeResult(output, schema, read, flags.watch);
  };
  if (!flags.watch) return once();

  if (isStandardOutput(output) || flags.stdin || operands[0] === "-")
    throw new UsageError("--watch needs an ODD in a file, and -o");
  return (await import("./watch.js")).watch(once, terminal);
};
