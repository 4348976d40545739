import type { OddFormat, OddOptions, SchemaOptions } from "../api/options.js";
import { hooks } from "../api/run.js";
import type { LoadHooks } from "../load/loader.js";
import type { Terminal } from "./terminal.js";

/** The options of all commands, as commander names them. */
export interface Flags {
  readonly output?: string;
  readonly to?: OddFormat;
  readonly source?: string;
  readonly localsource?: string;
  readonly schema?: string;
  readonly lang?: string;
  readonly catalog?: string[];
  readonly offline?: boolean;
  readonly cache?: boolean;
  readonly maxFileSize?: number;
  readonly strict?: boolean;
  readonly format?: "text" | "json" | "github" | "svrl";
  readonly traceback?: boolean;
  readonly xslt?: string[];
  readonly param?: Record<string, string>;
  readonly codemirror?: "5" | "6";
  readonly stdin?: boolean;
  readonly baseUri?: string;
  readonly defaultBaseUri?: string;
  readonly libxml2Compat?: boolean;
  readonly schematron?: boolean;
  readonly examples?: boolean;
  readonly also?: string[];
  readonly phase?: string;
  readonly jobs?: number;
  readonly xmlModel?: boolean;
  readonly trustRules?: boolean;
  readonly css?: string[];
  readonly stylesheet?: boolean;
  readonly watch?: boolean;
  readonly check?: boolean;
  readonly config?: string;
}

/** Wrong usage, which ends with exit status 2. */
export class UsageError extends Error {}

export type Command = (operands: readonly string[], flags: Flags, terminal: Terminal) => Promise<void>;

export function apiOptions(
  flags: Flags,
  terminal: Terminal,
  loadHooks: LoadHooks = {},
): OddOptions & SchemaOptions & { [hooks]: LoadHooks } {
  return {
    source: flags.source ?? flags.localsource,
    schema: flags.schema,
    lang: flags.lang,
    catalogs: flags.catalog,
    offline: flags.offline,
    cacheDir: flags.cache === false ? false : undefined,
    maxFileBytes: flags.maxFileSize && flags.maxFileSize * 2 ** 20,
    strict: flags.strict,
    xslt: flags.xslt,
    params: flags.param,
    codemirror: flags.codemirror === "5" ? 5 : 6,
    baseUri: flags.baseUri,
    defaultBaseUri: flags.defaultBaseUri,
    onProgress: (event) => terminal.downloading(event),
    onMessage: (text) => terminal.note(text),
    [hooks]: loadHooks,
  };
}
