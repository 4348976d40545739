import { endianness } from "node:os";
import type { SourceFile } from "../../diagnostics/location.js";
import type { Parts, Resource } from "../../load/file-pool.js";
import type { CachedDocument, DerivedCache } from "../../load/host.js";
import { sourceFile } from "../../xml/parse.js";
import { openSnapshot, type Snapshot, type SnapshotTables, takeSnapshot } from "../../xml/snapshot.js";
import type { ParsedDocument } from "../../xml/tree.js";
import { type CacheEntry, DiskCache, digest } from "./disk-cache.js";
import { ownVersion, requireOwn } from "./own-package.js";

/** Below this, parsing is as quick as the cache. */
const worthCachingBytes = 32 * 1024;
const format = 4;

interface Header {
  /** Stands for the file's bytes and for the program that parsed them. */
  readonly stamp: string;
  readonly parts: Parts;
  readonly tables: SnapshotTables;
  readonly cellCount: number;
  readonly narrowLength: number;
}

/** Parsed documents, one for each URL and view, and compiled stylesheets, on disk. */
export class NodeCache implements DerivedCache {
  readonly #disk: DiskCache<Header>;
  readonly #stylesheets: DiskCache<string>;
  #version: string | undefined;

  constructor(cacheDir: string) {
    this.#disk = new DiskCache(cacheDir, "parsed");
    this.#stylesheets = new DiskCache(cacheDir, "stylesheets");
  }

  readStylesheet(key: string): string | undefined {
    const entry = this.#stylesheets.read(key);
    return entry?.header === compilerVersion() ? entry.body.toString() : undefined;
  }

  writeStylesheet(key: string, compiled: string): void {
    this.#stylesheets.write(key, compilerVersion(), Buffer.from(compiled));
  }

  suits(resource: Resource): boolean {
    return resource.identity !== undefined || resource.content.length >= worthCachingBytes;
  }

  readDocument(resource: Resource, view: string): CachedDocument | undefined {
    const entry = this.#disk.read(`${view} ${resource.url}`);
    if (!entry || entry.header.stamp !== this.#stamp(resource)) return undefined;

    const open = (parts: readonly Resource[]): ParsedDocument =>
      openSnapshot(snapshotIn(entry), [resource, ...parts].map(unreadFile));
    return { parts: entry.header.parts, open };
  }

  writeDocument(resource: Resource, view: string, document: ParsedDocument, parts: Parts): void {
    const {
      tables,
      cells,
      strings: [narrow, wide],
    } = takeSnapshot(document);
    const header = {
      stamp: this.#stamp(resource),
      parts,
      tables,
      cellCount: cells.length,
      narrowLength: narrow.length,
    };
    const body = [new Uint8Array(cells.buffer), Buffer.from(narrow, "latin1"), Buffer.from(wide, "utf16le")];
    this.#disk.write(`${view} ${resource.url}`, header, ...body);
  }

  #stamp(resource: Resource): string {
    this.#version ??= `${format} ${ownVersion()} ${endianness()}`;
    return `${this.#version} ${resource.identity ?? digest(resource.content)}`;
  }
}

function snapshotIn({ header, body }: CacheEntry<Header>): Snapshot {
  const aligned = body.byteOffset % 4 === 0 ? body : Uint8Array.from(body);
  const cells = new Uint32Array(aligned.buffer, aligned.byteOffset, header.cellCount);
  const wideStart = cells.byteLength + header.narrowLength;
  const narrow = body.toString("latin1", cells.byteLength, wideStart);
  return { tables: header.tables, cells, strings: [narrow, body.toString("utf16le", wideStart)] };
}

/** Only a diagnostic needs the text. */
function unreadFile(resource: Resource): SourceFile {
  let text: string | undefined;
  return {
    url: resource.url,
    get text() {
      text ??= sourceFile(resource.content, resource.url).text;
      return text;
    },
  };
}

function compilerVersion(): string {
  return `${ownVersion()} ${requireOwn("xslt3/package.json").version}`;
}
