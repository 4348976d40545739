import type { Diagnostic } from "../diagnostics/diagnostics.js";
import type { Input, InputOptions } from "../load/input.js";
import { checkIds } from "../relaxng/validate/ids.js";
import { RelaxNgValidator } from "../relaxng/validate/validator.js";
import { runRules } from "../schematron/run-rules.js";
import { embeddedSchematron, schematronToXslt } from "../schematron/to-xslt.js";
import type { Stylesheet } from "../xslt/stylesheet.js";
import { type FlatSchema, reportUnknownLibrary } from "./flat-schema.js";
import { perform, Run, type RunOptions } from "./run.js";

export interface ValidatorOptions {
  /** Whether to run the schema's Schematron. True by default. */
  readonly schematron?: boolean;
}

export interface Verdict {
  /** No diagnostic is an error. */
  readonly valid: boolean;
  readonly diagnostics: readonly Diagnostic[];
}

export interface Validator {
  /** A document that cannot be read or parsed is invalid, and does not throw. */
  validate(document: Input, options?: InputOptions): Promise<Verdict>;
}

export async function createValidator(
  schema: FlatSchema,
  options: RunOptions & ValidatorOptions,
): Promise<Validator> {
  const { rules } = await perform(options, async (run) => {
    reportUnknownLibrary(schema.checked, "error", run.diagnostics);
    if (!schema.grammar.start)
      run.diagnostics.error(
        "undefined-pattern",
        schema.grammar.at,
        "the grammar has no start, so no document can be validated against it.",
      );
    return { rules: options.schematron === false ? undefined : await compileRules(schema, run) };
  });
  const relaxNg = new RelaxNgValidator(schema.checked);
  const { idTypes } = schema.checked;

  return {
    async validate(input, inputOptions = {}) {
      const run = new Run({ ...options, baseUri: undefined, ...inputOptions });
      const { diagnostics } = run;
      await run.attempt(async () => {
        const document = await run.read(input, false);
        relaxNg.validate(document.root, (at, message) => diagnostics.error("invalid-document", at, message));
        if (idTypes?.size) checkIds(document.root, idTypes, diagnostics);
        if (rules) await runRules(rules, document, run.loader);
      });
      return verdictOf(diagnostics.all);
    },
  };
}

export function verdictOf(diagnostics: readonly Diagnostic[]): Verdict {
  return { valid: diagnostics.every(({ severity }) => severity !== "error"), diagnostics };
}

async function compileRules({ grammar }: FlatSchema, run: Run): Promise<Stylesheet | undefined> {
  const source = schematronToXslt(embeddedSchematron(grammar), grammar.at.file.url, grammar.at);
  if (!source) return undefined;

  const { Stylesheet } = await import("../xslt/stylesheet.js");
  return Stylesheet.open(source, await run.saxon(), run.loader);
}
