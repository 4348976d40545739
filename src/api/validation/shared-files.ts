import type { FilePool } from "../../load/file-pool.js";

/** A file that so many documents in a row have not asked for is let go. */
const patience = 8;

/** Keeps the files that the documents of one run include, so that what many of them share is read and parsed once. */
export class SharedFiles {
  readonly pool: FilePool = new Map();
  /** For each URL that was opened, the number of the last document that asked for it. */
  readonly #lastUse = new Map<string, number>();
  #documents = 0;

  noteUse(url: string): void {
    this.#lastUse.set(url, this.#documents);
  }

  /** Is called between two documents. */
  age(): void {
    this.#documents++;
    for (const [url, last] of this.#lastUse) if (this.#documents - last > patience) this.#lastUse.delete(url);
    for (const [url, { readFrom }] of this.pool) if (!this.#lastUse.has(readFrom)) this.pool.delete(url);
  }
}
