import { docs, isOnePage } from "../api/docs.js";
import { apiOptions, type Command } from "./command.js";
import { takeInput } from "./files.js";
import { UsageError } from "./flags.js";
import { ReadFiles } from "./read-files.js";
import { planDocs } from "./site-folder.js";
import { print } from "./streams.js";
import { writePlan } from "./write-output.js";

export const run: Command = async (operands, flags, terminal) => {
  const { output } = flags;
  const [input] = takeInput(operands, flags, "an ODD");
  if (output === undefined) throw new UsageError("name a folder, or a page that ends in .html, with -o");

  const read = new ReadFiles();
  const options = { ...apiOptions(flags, terminal), singlePage: output === "-" || isOnePage(output) };
  const { files, ...remarks } = await docs(read.environment, input, options, flags.css);
  terminal.remark(remarks);
  if (output === "-") return print(process.stdout, String(files.get("index.html")));

  await writePlan(planDocs(output, files), read);
};
