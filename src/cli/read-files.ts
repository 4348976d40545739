import { type BigIntStats, fstatSync, statSync } from "node:fs";
import type { Environment } from "../api/options.js";
import { nodeHost } from "../host/node/host.js";
import { displayName, pathOfUrl } from "../host/node/paths.js";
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

  /** Standard input counts, since the shell may have opened a file for it. */
  includes(path: string | undefined, alsoNamed?: string): boolean {
    const target = path && identityOf(() => statSync(path, { bigint: true }));
    if (!target) return false;

    const urls = [...this.#urls].filter((url) => url.startsWith("file:"));
    const statuses = [
      () => fstatSync(0, { bigint: true }),
      () => statSync(displayName(alsoNamed ?? ""), { bigint: true }),
      ...urls.map((url) => () => statSync(pathOfUrl(url), { bigint: true })),
    ];
    return statuses.some((each) => identityOf(each) === target);
  }

  refuseToOverwrite(output: string | undefined, alsoNamed?: string): void {
    if (this.includes(output, alsoNamed))
      throw new UsageError(`the output ${output} is also an input. Name another file`);
  }
}

/** The same for all the names that links give one file. */
function identityOf(getStatus: () => BigIntStats): string | undefined {
  try {
    const status = getStatus();
    return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
  } catch {
    return undefined;
  }
}
