import { endianness } from "node:os";
import type { SourceFile } from "../diagnostics/location.js";
import { sourceFile } from "../xml/parse.js";
import { openSnapshot, type SnapshotTables, takeSnapshot } from "../xml/snapshot.js";
import type { ParsedDocument } from "../xml/tree.js";
import { DiskCache, digest } from "./disk-cache.js";
import { ownVersion } from "./own-package.js";

/** Below this, parsing is as quick as the cache. */
const worthCachingBytes = 32 * 1024;
const format = 1;

interface Header {
  /** Covers the file's bytes and the program that parsed them. */
  readonly stamp: string;
  readonly tables: SnapshotTables;
  readonly cellCount: number;
}

/** Parsed documents on disk, one for each URL. */
export class SnapshotCache {
  readonly #disk: DiskCache<Header>;
  readonly #version: string;

  constructor(cacheDir: string, version = ownVersion()) {
    this.#disk = new DiskCache(cacheDir, "parsed");
    this.#version = `${format} ${version} ${endianness()}`;
  }

  static suits(content: string | Uint8Array): boolean {
    return content.length >= worthCachingBytes;
  }

  read(url: string, content: string | Uint8Array): ParsedDocument | undefined {
    const entry = this.#disk.read(url);
    if (entry?.header.stamp !== digest(this.#version, content)) return undefined;

    const { header, body } = entry;
    const cells = new Uint32Array(header.cellCount);
    body.copy(new Uint8Array(cells.buffer));
    const strings = body.toString("utf16le", cells.byteLength);
    return openSnapshot({ tables: header.tables, cells, strings }, lazyFile(url, content));
  }

  write(url: string, content: string | Uint8Array, document: ParsedDocument): void {
    const { tables, cells, strings } = takeSnapshot(document);
    const header = { stamp: digest(this.#version, content), tables, cellCount: cells.length };
    this.#disk.write(url, header, new Uint8Array(cells.buffer), Buffer.from(strings, "utf16le"));
  }
}

/** Only a diagnostic needs the text. */
function lazyFile(url: string, content: string | Uint8Array): SourceFile {
  let text: string | undefined;
  return {
    url,
    get text() {
      text ??= sourceFile(content, url).text;
      return text;
    },
  };
}
