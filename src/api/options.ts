import type { Strictness } from "../diagnostics/diagnostics.js";
import type { LoadOptions } from "../load/environment.js";
import type { InputOptions } from "../load/input.js";
import type { OddFormat, SchemaFormat } from "../output/formats.js";
import type { WriterOptions } from "../output/job.js";
import type { XmlDocument } from "../xml/tree.js";

export type { Environment } from "../load/environment.js";
export type { Input, StatedInput } from "../load/input.js";
export { releaseOf } from "../load/tei-releases.js";
export type { DownloadProgress, UrlHandler } from "../load/url-handler.js";
export {
  formatOfExtension,
  isSchemaFormat,
  type OddFormat,
  oddFormats,
  schemaFormats,
} from "../output/formats.js";
export { generatorMark } from "../output/generator-mark.js";

export interface CommonOptions extends LoadOptions, InputOptions, Strictness {}

export interface OddOptions extends CommonOptions {
  /** The source when the ODD names none: a path, a URL or `tei:x.y.z`. */
  readonly source?: string;
  /** The ident of the schemaSpec, when there are several. */
  readonly schema?: string;
  /** The language of descriptions; else the ODD's docLang, else English. */
  readonly lang?: string;
}

/** Changes a flattened schema. Its result is checked like any other schema. */
export type PostProcessor = (schema: XmlDocument) => XmlDocument | Promise<XmlDocument>;

export interface SchemaOptions extends Pick<WriterOptions, "codemirror"> {
  /** Run in order, before any XSLT. */
  readonly postProcessors?: readonly PostProcessor[];
  /** Stylesheets to run in order: paths, URLs, or the names of those that ship with odd2rng. */
  readonly xslt?: readonly string[];
  readonly params?: Readonly<Record<string, string>>;
}

export const shippedStylesheets = ["strip-annotations", "drop-schematron", "report"];

export interface OutputOptions {
  /** The path or URL where the result will be kept, so that its relative links hold. By default, beside the input. */
  readonly outputUri?: string;
}

export interface CompileOptions extends OddOptions, SchemaOptions, OutputOptions {
  readonly to?: OddFormat;
}

export interface InlineOptions extends CommonOptions, SchemaOptions, OutputOptions {
  readonly to?: SchemaFormat;
  /** Spell out datatypeLibrary where libxml2 needs it. True by default. */
  readonly libxml2Compat?: boolean;
}
