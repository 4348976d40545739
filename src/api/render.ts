import { embedRules } from "../compile/rules/embed-rules.js";
import { fail } from "../diagnostics/diagnostics.js";
import { urlOfPathOrUrl } from "../host/node/local-handlers.js";
import type { Completions, SchemaInfo } from "../output/completions.js";
import { schematronSchema } from "../output/sch.js";
import { serialize } from "../xml/serialize.js";
import { documentOf } from "../xml/tree.js";
import type { CompiledOdd } from "./compile-odd.js";
import { type FlatSchema, schemaText } from "./flat-schema.js";
import type { OddFormat, OutputOptions, SchemaFormat, SchemaOptions } from "./options.js";
import type { PostProcessed } from "./post-process.js";
import type { Run } from "./run.js";

/** A schema after any post-processing. */
export type Finished = Pick<PostProcessed, "schema"> & Partial<PostProcessed>;

/** `url` is where the schema is taken to be. */
export async function finish(
  schema: FlatSchema,
  options: SchemaOptions,
  run: Run,
  url = schema.grammar.at.file.url,
): Promise<Finished> {
  if (!options.xslt?.length && !options.postProcessors?.length) return { schema };
  return (await import("./post-process.js")).postProcess(schema, url, options, run);
}

export async function completionsOf(
  { checked }: FlatSchema,
  codemirror: 5 | 6 | undefined,
): Promise<Completions | SchemaInfo> {
  const { toCodeMirror5, toCodeMirror6 } = await import("../output/completions.js");
  return codemirror === 5 ? toCodeMirror5(checked) : toCodeMirror6(checked);
}

export async function renderSchema(
  { schema, text, reportedBy }: Finished,
  to: SchemaFormat,
  options: SchemaOptions,
): Promise<string> {
  if (to === "rng") return text ?? schemaText(schema);
  if (reportedBy)
    fail(
      "xslt",
      reportedBy,
      `this stylesheet writes a report and not a schema, so its result cannot be turned into ${to}.`,
    );
  if (to === "completions") return `${JSON.stringify(await completionsOf(schema, options.codemirror))}\n`;
  return (await import("../output/rnc/write-compact.js")).grammarToCompact(schema.grammar, schema.comments);
}

function outputUrlOf({ generated }: CompiledOdd, { outputUri }: OutputOptions): string {
  return outputUri === undefined
    ? generated.generation.odd.customization.document.root.file.url
    : urlOfPathOrUrl(outputUri);
}

/** The schema with its rules embedded, for the place where it will be kept, and then post-processed. */
export function finishOdd(
  compiled: CompiledOdd,
  options: SchemaOptions & OutputOptions,
  run: Run,
): Promise<Finished> {
  const url = outputUrlOf(compiled, options);
  return finish(
    { ...compiled, grammar: embedRules(compiled.generated, compiled.rules, url) },
    options,
    run,
    url,
  );
}

/** Post-processing applies to the RELAX NG schema, and so not to the Schematron or the compiled ODD. */
export async function renderOdd(
  compiled: CompiledOdd,
  finished: Finished,
  to: OddFormat,
  options: SchemaOptions & OutputOptions,
  { diagnostics }: Run,
): Promise<string> {
  const { generated, rules, comments, sourceNotes } = compiled;
  const url = outputUrlOf(compiled, options);
  if (to === "sch") {
    for (const { at, message } of sourceNotes) diagnostics.note("schematron", at, message);
    return serialize(
      documentOf(schematronSchema(rules, generated.generation.odd.customization.ident, url), comments),
    );
  }
  if (to !== "odd") return renderSchema(finished, to, options);

  const { compiledOdd } = await import("../output/odd/write-odd.js");
  return serialize(compiledOdd(generated.generation, url));
}
