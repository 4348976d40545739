import type { ParsedDocument } from "../xml/tree.js";

export interface Resource {
  /** The resource's own URL, and so its base: a catalog does not change it, and a redirect does. */
  readonly url: string;
  readonly content: string | Uint8Array;
}

export interface PooledFile extends Resource {
  /** The URL that was really opened, after the catalogs. */
  readonly readFrom: string;
  document?: ParsedDocument;
}

/** What has been read and parsed, by the URL that was asked for. Several runs can share one. */
export type FilePool = Map<string, PooledFile>;
