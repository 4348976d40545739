import { schematronSchema } from "../compile/rules/write-rules.js";
import { fail } from "../diagnostics/diagnostics.js";
import { urlOfPathOrUrl } from "../load/local-handlers.js";
import type { Completions, SchemaInfo } from "../relaxng/completions.js";
import { serialize } from "../xml/serialize.js";
import { documentOf } from "../xml/tree.js";
import type { CompiledOdd } from "./compile-odd.js";
import { type FlatSchema, schemaText } from "./flat-schema.js";
import type { OddFormat, OutputOptions, SchemaFormat, SchemaOptions } from "./options.js";
import type { PostProcessed } from "./post-process.js";
import type { Run } from "./run.js";

/** A schema after any post-processing. */
export type Finished = Pick<PostProcessed, "schema"> & Partial<PostProcessed>;

export async function finish(schema: FlatSchema, options: SchemaOptions, run: Run): Promise<Finished> {
  if (!options.xslt?.length && !options.postProcessors?.length) return { schema };
  return (await import("./post-process.js")).postProcess(schema, options, run);
}

export async function completionsOf(
  { checked }: FlatSchema,
  codemirror: 5 | 6 | undefined,
): Promise<Completions | SchemaInfo> {
  const { toCodeMirror5, toCodeMirror6 } = await import("../relaxng/completions.js");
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
  return (await import("../relaxng/write-compact.js")).grammarToCompact(schema.grammar, schema.comments);
}

/** Post-processing applies to the RELAX NG schema, and so not to the Schematron or the compiled ODD. */
export async function renderOdd(
  compiled: CompiledOdd,
  finished: Finished,
  to: OddFormat,
  options: SchemaOptions & OutputOptions,
): Promise<string> {
  const { generation } = compiled.generated;
  const { ident, document } = generation.odd.customization;
  if (to === "sch") return serialize(documentOf(schematronSchema(compiled.rules, ident), compiled.comments));
  if (to !== "odd") return renderSchema(finished, to, options);

  const { compiledOdd } = await import("../odd/write-odd.js");
  return serialize(
    compiledOdd(
      generation,
      options.outputUri === undefined ? document.root.file.url : urlOfPathOrUrl(options.outputUri),
    ),
  );
}
