import { isSchemaFormat, schemaFormats } from "../api/options.js";
import { inline } from "../api/schemas.js";
import { checkExtension } from "./check-extension.js";
import { apiOptions, type Command } from "./command.js";
import { formatFor, outputUriFor, takeInput } from "./files.js";
import { UsageError } from "./flags.js";
import { ReadFiles } from "./read-files.js";
import { writeResult } from "./write-output.js";

export const run: Command = async (operands, flags, terminal) => {
  const [input, output = flags.output] = takeInput(operands, flags, "a schema", flags.output ? 0 : 1);
  const to = formatFor(flags, output);
  if (!isSchemaFormat(to))
    throw new UsageError(
      `a schema cannot be written as ${to}. Use --to with one of ${schemaFormats.join(", ")}`,
    );

  const read = new ReadFiles();
  const options = {
    ...apiOptions(flags, terminal),
    to,
    libxml2Compat: flags.libxml2Compat,
    outputUri: outputUriFor(output),
  };
  const schema = await inline(read.environment, input, options);
  terminal.remark(schema);
  checkExtension(output, schema.text, flags, terminal);
  await writeResult(output, schema, read);
};
