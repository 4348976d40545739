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
  /** Let the rules of those schemas download files and call JavaScript. */
  readonly trustRules?: boolean;
  /** The format of the report's `text`. */
  readonly format?: "svrl" | "github";
}
