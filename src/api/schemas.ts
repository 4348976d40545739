import { urlOfPathOrUrl } from "../host/node/local-handlers.js";
import type { Input } from "../load/input.js";
import type { Completions, SchemaInfo } from "../output/completions.js";
import { suitLibxml2 } from "../output/rng/libxml2-compat.js";
import { readGrammar } from "../relaxng/read/read-grammar.js";
import { takeEmbedded } from "../schematron/read/blocks.js";
import { rebased } from "../schematron/rebase.js";
import { type CompiledOdd, compileOdd } from "./compile-odd.js";
import { type FlatSchema, flatten, isRelaxNg } from "./flat-schema.js";
import {
  type CompileOptions,
  type InlineOptions,
  type OddOptions,
  oddFormats,
  type SchemaOptions,
  schemaFormats,
} from "./options.js";
import { completionsOf, finish, finishOdd, renderOdd, renderSchema } from "./render.js";
import { perform, type Remarks, type Run, type RunOptions } from "./run.js";
import type { ValidatorOptions } from "./validation/options.js";
import type { Validator } from "./validation/validator.js";

export interface Schema extends Remarks {
  /** The result in the format that `to` names; RELAX NG in XML syntax by default. */
  readonly text: string;
  /** A validator for any number of documents. It reads them with the options that the schema was made with. */
  validator(options?: ValidatorOptions): Promise<Validator>;
}

/** Compiles a TEI ODD. */
export async function compile(input: Input, options: CompileOptions = {}): Promise<Schema> {
  const to = knownFormat(options.to, oddFormats);
  return perform(options, async (run) => {
    const compiled = await compileOdd(await run.read(input), options, run, to === "odd" ? "prose" : "schema");
    const finished = await finishOdd(compiled, options, run);
    return {
      text: await renderOdd(compiled, finished, to, options, run),
      validator: validatorFor(finished.schema, options),
    };
  });
}

/** Flattens a RELAX NG schema into one file. */
export async function inline(input: Input, options: InlineOptions = {}): Promise<Schema> {
  const to = knownFormat(options.to, schemaFormats);
  return perform(options, async (run) => {
    const flat = await flatten(await run.read(input), run.loader);
    const url =
      options.outputUri === undefined ? flat.grammar.at.file.url : urlOfPathOrUrl(options.outputUri);
    const finished = await finish(placed(flat, url, options.libxml2Compat !== false, run), options, run, url);
    return {
      text: await renderSchema(finished, to, options),
      validator: validatorFor(finished.text === undefined ? flat : finished.schema, options),
    };
  });
}

/** The schema as it must be written at `url`. */
function placed(flat: FlatSchema, url: string, suitsLibxml2: boolean, { diagnostics }: Run): FlatSchema {
  if (!flat.document) return flat;

  const hasRules = takeEmbedded(flat.document.root).block !== undefined;
  const root = hasRules ? rebased(flat.document.root, url) : flat.document.root;
  const grammar = hasRules ? readGrammar(root, diagnostics) : flat.grammar;
  return { ...flat, grammar, document: { ...flat.document, root: suitsLibxml2 ? suitLibxml2(root) : root } };
}

export type CompletionOptions = OddOptions & SchemaOptions;

/** What CodeMirror needs to complete XML, from an ODD or a RELAX NG schema. */
export function completions(
  input: Input,
  options: CompletionOptions & { readonly codemirror: 5 },
): Promise<SchemaInfo>;
export function completions(
  input: Input,
  options?: CompletionOptions & { readonly codemirror?: 6 },
): Promise<Completions>;
export async function completions(
  input: Input,
  options: CompletionOptions = {},
): Promise<Completions | SchemaInfo> {
  const { found } = await perform(options, async (run) => {
    const { schema } = await finish(await schemaOrOdd(input, options, run), options, run);
    return { found: await completionsOf(schema, options.codemirror) };
  });
  return found;
}

export async function schemaOrOdd(
  input: Input,
  options: OddOptions,
  run: Run,
): Promise<FlatSchema & Partial<CompiledOdd>> {
  const document = await run.read(input);
  return isRelaxNg(document.root) ? flatten(document, run.loader) : compileOdd(document, options, run);
}

function validatorFor(schema: FlatSchema, options: RunOptions): Schema["validator"] {
  return async (own = {}) =>
    (await import("./validation/validator.js")).createValidator(schema, { ...options, ...own });
}

function knownFormat<Format extends string>(
  to: Format | "rng" | undefined,
  formats: readonly Format[],
): Format | "rng" {
  if (to === undefined || formats.some((format) => format === to)) return to ?? "rng";
  throw new TypeError(`"to" must be one of ${formats.join(", ")}, not "${to}"`);
}
