import { isAbsolute, relative } from "node:path";
import { type Diagnostic, Odd2rngError } from "../diagnostics/diagnostics.js";
import { formatDiagnostic, printable } from "../diagnostics/format.js";
import { shortName } from "../diagnostics/location.js";
import { pathOfUrl } from "../load/local-handlers.js";
import type { DownloadProgress } from "../load/url-handler.js";
import type { Flags } from "./flags.js";

/** A local file by its path, relative where that is no longer; anything else by its URL. */
export function displayName(url: string): string {
  if (!url.startsWith("file:")) return url;
  try {
    const path = pathOfUrl(url);
    const near = relative(".", path);
    return near && near.length <= path.length && !isAbsolute(near) ? near : path;
  } catch {
    return url;
  }
}

function asJson({ severity, code, message, url, line, column, sourceLine }: Diagnostic): object {
  return {
    severity,
    code,
    message: withPaths(message),
    file: displayName(url),
    url,
    line,
    column,
    sourceLine: sourceLine.slice(0, 1000),
  };
}

function withPaths(message: string): string {
  return message.replace(/file:\/\/\/\S*[^\s:.,]/g, displayName);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Standard error, and the exit status. */
export class Terminal {
  readonly #flags: Flags;
  #pending: Diagnostic[] | undefined = [];
  #showsProgress = false;

  constructor(flags: Flags) {
    this.#flags = flags;
  }

  report(diagnostics: readonly Diagnostic[]): void {
    if (diagnostics.some(({ severity }) => severity === "error")) process.exitCode = 1;
    if (this.#flags.format === "json") this.#pending = (this.#pending ?? []).concat(diagnostics);
    else
      this.#write(
        diagnostics
          .map((found) =>
            formatDiagnostic({ ...found, message: withPaths(found.message) }, displayName(found.url)),
          )
          .join(""),
      );
  }

  /** Does some work, and reports the fault in the input that stops it. Tells whether it got through. */
  async attempt(work: () => Promise<void>): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (thrown) {
      if (!(thrown instanceof Odd2rngError)) throw thrown;
      this.report(thrown.diagnostics);
      if (this.#flags.traceback) this.#write(`${thrown.stack}\n`);
      return false;
    }
  }

  /** The diagnostics so far, as one line of JSON. */
  takeJson(more: object = {}): string {
    const diagnostics = (this.#pending ?? []).map(asJson);
    this.#pending = undefined;
    return `${JSON.stringify({ ...more, diagnostics })}\n`;
  }

  /** Ends a run. With --format json that writes its diagnostics, unless the command has put them in its result. */
  flush(): void {
    if (this.#flags.format === "json" && this.#pending) this.#write(this.takeJson());
    this.#pending = [];
  }

  note(text: string): void {
    if (this.#flags.format !== "json") this.#write(`${text.split("\n").map(printable).join("\n")}\n`);
  }

  /** One line that is written over, on a terminal only. */
  progress(text: string): void {
    if ((!text && !this.#showsProgress) || !process.stderr.isTTY) return;
    process.stderr.write(`\r\x1b[K${printable(text).slice(0, (process.stderr.columns || 80) - 1)}`);
    this.#showsProgress = text !== "";
  }

  downloading({ url, received, total, done }: DownloadProgress): void {
    const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);
    this.progress(
      done
        ? ""
        : `Downloading ${shortName(url)}: ${megabytes(received)}${total ? ` of ${megabytes(total)}` : ""} MB`,
    );
  }

  #write(text: string): void {
    if (!text) return;
    this.progress("");
    process.stderr.write(text);
  }
}
