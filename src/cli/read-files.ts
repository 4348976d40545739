import { statSync } from "node:fs";
import type { Environment } from "../api/options.js";
import { nodeHost } from "../host/node/host.js";
import { displayName } from "../host/node/paths.js";
import { UsageError } from "./flags.js";

/** Notes every file that a run reads, so that its result replaces none of them. */
export class ReadFiles {
  readonly environment: Environment;
  readonly #urls = new Set<string>();

  constructor(outer: Environment = { host: nodeHost }) {
    const onRead = (url: string): void => {
      this.#urls.add(url);
      outer.onRead?.(url);
    };
    this.environment = { ...outer, onRead };
  }

  refuseToOverwrite(output: string | undefined, alsoNamed?: string): void {
    const target = output && identityOf(output);
    if (target && [...this.#urls, alsoNamed ?? ""].some((name) => identityOf(displayName(name)) === target))
      throw new UsageError(`the output ${output} is also an input. Name another file`);
  }
}

/** The same for all the names that links give one file. */
function identityOf(path: string): string | undefined {
  try {
    const status = statSync(path, { bigint: true });
    return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
  } catch {
    return undefined;
  }
}
