import { prefetch } from "../api/prefetch.js";
import { nodeHost } from "../host/node/host.js";
import { apiOptions, type Command } from "./command.js";
import { operandInput } from "./files.js";
import { UsageError } from "./flags.js";

export const run: Command = async (operands, flags, terminal) => {
  if (flags.cache === false) throw new UsageError("fetch fills the cache, so it does not go with --no-cache");

  for (const name of operands) {
    await terminal.attempt(async () => {
      const { urls, ...remarks } = await prefetch(
        { host: nodeHost },
        operandInput(name),
        apiOptions(flags, terminal),
      );
      terminal.remark(remarks);
      terminal.note([...urls].map((url) => `cached ${url}`).join("\n") || `${name} needs no download`);
    });
  }
};
