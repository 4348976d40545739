import { limits } from "../diagnostics/limits.js";
import { resolveUri } from "../xml/uri.js";
import type { Host } from "./host.js";

/** Thrown through untrusted rules when their time is over. */
export class OutOfTime extends Error {}

export interface ConfinementOptions {
  /**
   * The rules may read anything below these folders, and below the folders that hold these files. The URL of a folder
   * ends in a slash.
   */
  readonly places: readonly (string | undefined)[];
  readonly seconds?: number | undefined;
  /** Whether a file may be downloaded, as the parts of a schema may be while it is read. */
  readonly mayDownload?: boolean;
}

/** The server that a `file:` URL names, as `file://server/share` or `file:////server/share`. It is empty for a local file. */
function serverOf(url: string | undefined): string {
  return /^file:\/\/(?:\/{2,})?([^/]*)/i.exec(url ?? "")?.[1]?.toLowerCase() ?? "";
}

/** The bounds of untrusted rules: the folders below which they may read, and the time that they may take. */
export class Confinement {
  readonly seconds: number;
  readonly mayDownload: boolean;
  readonly #host: Host;
  readonly #places: ConfinementOptions["places"];
  #folders: readonly string[] | undefined;
  #deadline: number | undefined;

  constructor(host: Host, { places, seconds = limits.ruleSeconds, mayDownload = false }: ConfinementOptions) {
    this.#host = host;
    this.#places = places;
    this.seconds = seconds;
    this.mayDownload = mayDownload;
  }

  /** Whether a file or a folder lies below one of the folders, once every link on the way is followed. */
  allows(url: string): boolean {
    // On Windows, merely looking at a file of another server opens a connection to it.
    if (serverOf(url) && !this.#places.some((place) => serverOf(place) === serverOf(url))) return false;

    this.#folders ??= this.#places.flatMap((place) => (place && this.#real(resolveUri(".", place))) || []);
    const real = this.#real(url);
    return (
      real !== undefined && this.#folders.some((folder) => `${real}/`.startsWith(folder.replace(/\/?$/, "/")))
    );
  }

  /** Throws OutOfTime if the time is over. The clock starts at the first call. Gives the milliseconds that are left. */
  checkTime(): number {
    this.#deadline ??= performance.now() + this.seconds * 1000;
    const left = this.#deadline - performance.now();
    if (left <= 0) throw new OutOfTime();
    return left;
  }

  /** Does synchronous work. If the time runs out, the host breaks it off, even within a regular expression. */
  inTime<Result>(work: () => Result): Result {
    const left = this.checkTime();
    const finished = this.#host.interruptAfter ? this.#host.interruptAfter(left, work) : { result: work() };
    if (!finished) throw new OutOfTime();
    return finished.result;
  }

  #real(url: string | undefined): string | undefined {
    return url?.startsWith("file:") && this.#host.realUrl ? this.#host.realUrl(url) : url;
  }
}
