import type { OddOptions } from "../options.js";

export interface ValidatorOptions {
  /** Whether to run the schema's Schematron. True by default. */
  readonly schematron?: boolean;
  /** The Schematron phase, or `#ALL`. By default, the schema's `defaultPhase`. */
  readonly phase?: string;
}

export interface DocumentOptions extends OddOptions, ValidatorOptions {
  /** Also use the schemas that each document names by `xml-model`. */
  readonly xmlModel?: boolean;
  /** Let the rules of those schemas read any file, download, run on Saxon-JS and take any time. */
  readonly trustRules?: boolean;
  /** The seconds that the untrusted rules of each schema may take on each document. The default is 20. */
  readonly ruleTimeout?: number;
  /** The path or URL of the folder below which untrusted rules may read. By default, the current folder. */
  readonly projectFolder?: string;
  /** The format of the report's `text`. */
  readonly format?: "svrl" | "github";
}
