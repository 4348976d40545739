import type { Environment } from "../api/options.js";
import { nodeHost } from "../host/node/host.js";
import { displayName, identityOfFile } from "../host/node/paths.js";
import { UsageError } from "./flags.js";

/** Notes every file that a run reads, so that its result replaces none of them. */
export class ReadFiles {
  readonly outer: Environment;
  /** A run must use this environment, which is the outer one but for the noting. */
  readonly environment: Environment;
  readonly #inputs = new Set([identityOfFile(0)]);
  readonly #unidentified = new Set<string>();

  constructor(outer: Environment = { host: nodeHost }) {
    const onRead = (url: string): void => {
      this.#unidentified.add(url);
      outer.onRead?.(url);
    };
    this.outer = outer;
    this.environment = { ...outer, onRead };
  }

  /** Gives the first of the paths that is an input. Standard input counts, since the shell may have opened a file for it. */
  firstAmong(paths: readonly string[]): string | undefined {
    if (paths.length === 0) return undefined;

    for (const url of this.#unidentified)
      if (url.startsWith("file:")) this.#inputs.add(identityOfFile(displayName(url)));
    this.#unidentified.clear();
    this.#inputs.delete(undefined);
    return paths.find((path) => this.#inputs.has(identityOfFile(path)));
  }

  refuseToOverwrite(paths: readonly string[]): void {
    const input = this.firstAmong(paths);
    if (input !== undefined) throw new UsageError(`the output ${input} is also an input. Name another file`);
  }
}
