import type { TagMemory } from "../xml/stream.js";
import type { Catalog } from "./catalog.js";
import type { Confinement } from "./confinement.js";
import type { FilePool, Resource } from "./file-pool.js";
import type { Host } from "./host.js";
import type { Ledger } from "./ledger.js";
import type { KnownDtds } from "./prolog.js";
import type { DownloadProgress, UrlHandler } from "./url-handler.js";

export interface LoadOptions {
  /** Used in place of the built-in ones; the first that can handle a URL fetches it. */
  readonly handlers?: readonly UrlHandler[];
  /** Paths or URLs of OASIS XML catalogs. */
  readonly catalogs?: readonly string[];
  /** Never open a connection. */
  readonly offline?: boolean;
  /** The cache folder, or false for no cache. */
  readonly cacheDir?: string | false;
  /** The largest file that is read, in bytes. */
  readonly maxFileBytes?: number;
  readonly onProgress?: (event: DownloadProgress) => void;
  /** Given the text of each xsl:message. */
  readonly onMessage?: (text: string) => void;
}

/** Where a run takes place: its host, and what a front end shares between runs or watches in one. */
export interface Environment {
  readonly host: Host;
  readonly pool?: FilePool | undefined;
  /** Those read so far, by URL. */
  readonly catalogs?: Map<string, Catalog | undefined>;
  readonly dtds?: KnownDtds;
  readonly refresh?: boolean;
  /** Is set for the work of untrusted rules, which run on our own evaluator alone. */
  readonly confinement?: Confinement | undefined;
  /** Is set while a schema with untrusted rules is read, and holds for the files that those rules include. */
  readonly ruleIncludes?: Confinement | undefined;
  /** Is set while texts are read, and not schemas. What they include is then read as they are. */
  readonly tagMemory?: TagMemory;
  /** Is set if the run is to record all that it reads. */
  readonly ledger?: Ledger | undefined;
  /** Told of every URL that is opened, whether or not it can be read. */
  readonly onRead?: (url: string) => void;
  /** Told of each file that is fetched, before it is parsed. It may throw, to keep the file from being parsed. */
  readonly onFetched?: ((resource: Resource) => void) | undefined;
  /** The content of a file that the caller is itself about to write, such as a compiled ODD in a chain. */
  readonly generated?: (url: string) => Promise<string | Uint8Array | undefined>;
}
