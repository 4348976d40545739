import type { SourceFile } from "../../diagnostics/location.js";
import type { Environment } from "../../load/environment.js";
import type { FilePool } from "../../load/file-pool.js";
import { remember } from "../../relaxng/remember.js";
import { decodeUri } from "../../xml/uri.js";

/** Two spellings of one URL differ only in what they escape. */
export const keyOfUrl = decodeUri;

/** A result, with the files that it was made from. */
export interface Tracked<Value> {
  readonly reads: Set<string>;
  readonly value: Promise<Value>;
}

/** The files of a workspace. What is open in the editor takes the place of what is on disk. */
export class WorkspaceFiles {
  readonly buffers = new Map<string, SourceFile>();
  readonly #environment: Environment;
  readonly #pool: FilePool = new Map();
  readonly #caches: Map<string, Tracked<unknown>>[] = [];

  constructor(environment: Environment) {
    this.#environment = environment;
  }

  /** An environment that notes in `reads` each file that is opened through it. */
  tracking(reads: Set<string>): Environment {
    return {
      host: this.#environment.host,
      pool: this.#pool,
      generated: async (url) => this.buffers.get(keyOfUrl(url))?.text,
      onRead: (url) => {
        reads.add(keyOfUrl(url));
        this.#environment.onRead?.(url);
      },
    };
  }

  /** A table whose results are dropped when a file that they were made from changes. */
  cache<Value>(): Cache<Value> {
    const entries = new Map<string, Tracked<Value>>();
    this.#caches.push(entries);
    return {
      entries,
      get: async (key, outer, make) => {
        const reads = new Set<string>();
        const entry =
          entries.get(key) ?? remember(entries, key, { reads, value: make(this.tracking(reads), reads) });
        try {
          return await entry.value;
        } finally {
          for (const url of entry.reads) outer.add(url);
        }
      },
    };
  }

  forget(url: string): void {
    const key = keyOfUrl(url);
    for (const [asked, { readFrom }] of this.#pool) if (keyOfUrl(readFrom) === key) this.#pool.delete(asked);
    for (const entries of this.#caches)
      for (const [name, { reads }] of entries) if (reads.has(key)) entries.delete(name);
  }

  /** Lets go of all that has been read and made. */
  clear(): void {
    this.#pool.clear();
    for (const entries of this.#caches) entries.clear();
  }

  /** The file that a URL was really read from, after the catalogs. */
  readFrom(url: string): string {
    return this.#pool.get(url)?.readFrom ?? url;
  }
}

export interface Cache<Value> {
  readonly entries: Map<string, Tracked<Value>>;
  /** Adds to `reads` the files that the result depends on. */
  get(
    key: string,
    reads: Set<string>,
    make: (environment: Environment, reads: Set<string>) => Promise<Value>,
  ): Promise<Value>;
}
