import type { ParsedDocument } from "../xml/tree.js";
import { hasScheme, resolveUri } from "../xml/uri.js";
import type { Parts, Resource } from "./file-pool.js";
import type { ResultStore } from "./result-store.js";
import type { UrlHandler } from "./url-handler.js";
import type { XsltEngine } from "./xslt-engine.js";

/** All that the compiler needs of the platform that it runs on. */
export interface Host {
  /** A relative path is taken from the folder that has the URL `folder`, or else from the current one. */
  urlOfPath(path: string, folder?: string): string;
  /** The URL of the folder that counts as the user's project where none is named, if there is such a folder. */
  projectFolder(): string | undefined;
  /** A `file:` URL with every link resolved. Gives undefined for a device, a pipe, or a link that leads nowhere. */
  realUrl?(url: string): string | undefined;
  /** Does synchronous work, and breaks it off after so many milliseconds. Gives undefined if it did. */
  interruptAfter?<Result>(milliseconds: number, work: () => Result): { readonly result: Result } | undefined;
  /** How much memory each thread may use. To go beyond it ends a helper, but in the main thread it ends the process. */
  heapBytes?(): number;
  /** Whether so much memory is in use that work which goes on asking for more would end the process. */
  isShortOfMemory?(): boolean;
  /** For files, HTTP and packages, where the caller gives none of their own. */
  handlers(): readonly UrlHandler[];
  /** The XML catalogs that the platform names. */
  catalogs(): readonly string[];
  defaultCacheDir(): string | undefined;
  cacheIn?(dir: string): DerivedCache;
  /** A file of the package itself, by its path there. */
  shipped(path: string): { readonly url: string; readonly text: string };
  /** SHA-256, in hexadecimal. */
  digest(content: string | Uint8Array): string;
  /** A host without it runs no stylesheet, and no rule that needs one. */
  xslt?(): Promise<XsltEngine>;
  threads(): Promise<Threading | undefined>;
}

/** What can be made again. Each entry is for one version of the program. */
export interface DerivedCache extends ResultStore {
  /** Whether a file is large enough to be worth keeping parsed. */
  suits(resource: Resource): boolean;
  /** The whole document has the empty view. */
  readDocument(resource: Resource, view: string): CachedDocument | undefined;
  writeDocument(resource: Resource, view: string, document: ParsedDocument, parts: Parts): void;
  readStylesheet(key: string): string | undefined;
  writeStylesheet(key: string, compiled: string): void;
}

export interface CachedDocument {
  readonly parts: Parts;
  /** Given the parts as they were read, whose text a diagnostic may need. */
  open(parts: readonly Resource[]): ParsedDocument;
}

export interface Threading {
  readonly cores: number;
  /** Zero for what cannot be measured. */
  sizeOfFile(path: string): number;
  /** A thread that validates. It starts at its first task, is given what `setup` makes, and then takes one task at a time. */
  thread<Task, Result>(setup: () => unknown): Thread<Task, Result>;
  /** Lets in what the threads have said, which work that never waits would keep out. */
  listen(): Promise<void>;
}

export interface Thread<Task, Result> {
  /** Rejects if the thread fails. Another takes its place. */
  run(task: Task): Promise<Result>;
  close(): Promise<void>;
}

export function urlOfPathOrUrl(name: string, host: Host, folder?: string): string {
  return (hasScheme(name) && resolveUri(name, "")) || host.urlOfPath(name, folder);
}
