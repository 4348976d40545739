import type { OddFormat } from "../api/options.js";
import type { FaultName } from "../diagnostics/codes.js";

/** A shard is one of `count` shares of the documents. The first shard has the index 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** Holds the options of all commands, under the names that commander gives them. */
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
  readonly ignore?: FaultName[];
  readonly fold?: boolean;
  readonly format?: "text" | "json" | "github" | "svrl" | "markdown";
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
  readonly shard?: Shard;
  readonly xmlModel?: boolean;
  readonly trustRules?: boolean;
  readonly css?: string[];
  readonly stylesheet?: boolean;
  readonly watch?: boolean;
  readonly check?: boolean;
  readonly config?: string;
  readonly ruleTimeout?: number;
  readonly port?: number;
  readonly oldSource?: string;
  readonly newSource?: string;
  readonly witnesses?: string;
  readonly texts?: string[];
  readonly from?: string;
  readonly apply?: boolean;
  readonly failOn?: "narrowing" | "change";
}

/** Signals a wrong command line. The process then ends with exit status 2. */
export class UsageError extends Error {}
