import { prefetch } from "../api/prefetch.js";
import { readCopy, remoteUrlOf } from "../api/read-copy.js";
import { fail } from "../diagnostics/diagnostics.js";
import { nowhere } from "../diagnostics/location.js";
import { defaultCacheDir } from "../host/node/disk-cache.js";
import { nodeHost } from "../host/node/host.js";
import { storeAsDownload } from "../host/node/http-handler.js";
import { apiOptions, type Command } from "./command.js";
import { operandInput } from "./files.js";
import { type Flags, UsageError } from "./flags.js";
import type { Terminal } from "./terminal.js";

export const run: Command = async (operands, flags, terminal) => {
  if (flags.cache === false) throw new UsageError("fetch fills the cache, so it does not go with --no-cache");
  if (flags.from !== undefined) return fetchFromCopy(operands, flags.from, flags, terminal);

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

async function fetchFromCopy(
  operands: readonly string[],
  copy: string,
  flags: Flags,
  terminal: Terminal,
): Promise<void> {
  const [name = "", second] = operands;
  const url = remoteUrlOf(name);
  if (url === undefined || second !== undefined)
    throw new UsageError("--from goes with one release, such as tei:4.11.0, or with one http or https URL");

  const { content, ...remarks } = await readCopy({ host: nodeHost }, url, copy, apiOptions(flags, terminal));
  terminal.remark(remarks);
  if (!storeAsDownload(defaultCacheDir(), url, content))
    fail(
      "unwritable",
      nowhere,
      `cannot write to the cache, ${defaultCacheDir()}. It may be full or read-only. Name another folder in ODD2RNG_CACHE_DIR.`,
    );
  terminal.note(`cached ${url}`);
}
