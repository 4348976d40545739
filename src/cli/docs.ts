import { compileOdd } from "../api/compile-odd.js";
import { renderDocs } from "../api/docs.js";
import { perform } from "../api/run.js";
import { carryOut, refuseToOverwrite, takeInput, writeResult } from "./files.js";
import { apiOptions, type Command, UsageError } from "./flags.js";
import { isOnePage, planDocs, readCss } from "./site-folder.js";

export const run: Command = async (operands, flags, terminal) => {
  const { output } = flags;
  const [input] = takeInput(operands, flags, "an ODD");
  if (output === undefined) throw new UsageError("name a folder, or a page that ends in .html, with -o");
  refuseToOverwrite(output, operands);

  const options = apiOptions(flags, terminal);
  const { files, ...remarks } = await perform(options, async (work) => {
    const site = { singlePage: isOnePage(output), css: await readCss(flags.css ?? [], work.loader) };
    return {
      files: await renderDocs(await compileOdd(await work.read(input), options, work, "prose"), site, work),
    };
  });
  terminal.remark(remarks);

  if (output === "-") writeResult(output, String(files.get("index.html")));
  else carryOut(planDocs(output, files));
};
