import type { OddOptions, SchemaOptions } from "../api/options.js";
import type { Flags } from "./flags.js";
import type { Terminal } from "./terminal.js";

export type Command = (operands: readonly string[], flags: Flags, terminal: Terminal) => Promise<void>;

export function apiOptions(flags: Flags, terminal: Terminal): OddOptions & SchemaOptions {
  return {
    source: flags.source ?? flags.localsource,
    schema: flags.schema,
    lang: flags.lang,
    catalogs: flags.catalog,
    offline: flags.offline,
    cacheDir: flags.cache === false ? false : undefined,
    maxFileBytes: flags.maxFileSize && flags.maxFileSize * 2 ** 20,
    strict: flags.strict,
    ignore: flags.ignore,
    xslt: flags.xslt,
    params: flags.param,
    codemirror: flags.codemirror === "5" ? 5 : 6,
    baseUri: flags.baseUri,
    defaultBaseUri: flags.defaultBaseUri,
    onProgress: (event) => terminal.downloading(event),
    onMessage: (text) => terminal.note(text),
  };
}
