import type { Loader } from "../load/loader.js";

export interface WriterOptions {
  /** The version of CodeMirror that completions are for. */
  readonly codemirror?: 5 | 6;
  /** Make one self-contained `index.html`, in place of a site. */
  readonly singlePage?: boolean;
  /** CSS that goes after the built-in style. */
  readonly css?: string;
}

/** What a writer is given, besides what it writes. */
export interface Job {
  /** Where the result will be kept. */
  readonly url: string;
  readonly options: WriterOptions;
  readonly loader: Loader;
}

/** By their names. All go into one folder. */
export type SiteFiles = ReadonlyMap<string, string | Uint8Array>;
