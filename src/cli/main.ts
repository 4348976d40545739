import { CommanderError } from "commander";
import { messageOf } from "../diagnostics/diagnostics.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { commandNames, createProgram } from "./arguments.js";
import { UsageError } from "./flags.js";
import { Terminal } from "./terminal.js";

async function main(words: readonly string[]): Promise<void> {
  const program = createProgram(async (load, operands, flags) => {
    const terminal = new Terminal(flags);
    await terminal.attempt(async () => (await load()).run(operands, flags, terminal));
    terminal.flush();
  });

  try {
    if (words.length === 0) program.help({ error: true });
    await program.parseAsync(words, { from: "user" });
  } catch (thrown) {
    if (thrown instanceof CommanderError) process.exitCode = thrown.exitCode === 0 ? 0 : 2;
    else if (thrown instanceof UsageError) {
      const [first = ""] = words;
      const { text } = didYouMean(
        `${thrown.message}.`,
        first,
        commandNames.includes(first) ? [] : commandNames,
      );
      process.stderr.write(`error: ${text}\n(add --help for usage)\n`);
      process.exitCode = 2;
    } else {
      const detail =
        words.includes("--traceback") && thrown instanceof Error
          ? `\n${thrown.stack}`
          : " Add --traceback for details.";
      process.stderr.write(`odd2rng: error: an unexpected fault: ${messageOf(thrown)}.${detail}\n`);
      process.exitCode = 1;
    }
  }
}

void main(process.argv.slice(2));
