import { compile } from "../api/schemas.js";
import type { LoadHooks } from "../load/loader.js";
import {
  formatFor,
  holds,
  isStandardOutput,
  outputUriFor,
  refuseToOverwrite,
  takeInput,
  writeResult,
} from "./files.js";
import { apiOptions, type Command, UsageError } from "./flags.js";
import { displayName } from "./terminal.js";

export const run: Command = async (operands, flags, terminal) => {
  const { output } = flags;
  const [input] = takeInput(operands, flags, "an ODD");
  const to = formatFor(flags, output);
  if (flags.xslt && (to === "sch" || to === "odd"))
    throw new UsageError(`--xslt changes the RELAX NG schema, so it does not go with --to ${to}`);

  const once = async (hooks: LoadHooks): Promise<void> => {
    const read: string[] = [];
    const onRead = (url: string): void => {
      read.push(url);
      hooks.onRead?.(url);
    };
    const { text, ...remarks } = await compile(input, {
      ...apiOptions(flags, terminal, { ...hooks, onRead }),
      to,
      outputUri: outputUriFor(output),
    });
    terminal.remark(remarks);
    refuseToOverwrite(output, output ? read.map(displayName) : []);
    if (!(flags.watch && output && holds(output, text))) writeResult(output, text);
  };
  if (!flags.watch) return once({});

  if (isStandardOutput(output) || flags.stdin || operands[0] === "-")
    throw new UsageError("--watch needs an ODD in a file, and -o");
  return (await import("./watch.js")).watch(once, terminal);
};
