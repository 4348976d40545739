import { statSync } from "node:fs";
import { join } from "node:path";
import { perform } from "../api/run.js";
import { schemaOrOdd } from "../api/schemas.js";
import { validateExamples } from "../api/validate-examples.js";
import { createValidator, type Verdict } from "../api/validator.js";
import { Diagnostics } from "../diagnostics/diagnostics.js";
import { nowhere } from "../diagnostics/location.js";
import { hasScheme } from "../xml/uri.js";
import { operandInput, takeInput, writeResult } from "./files.js";
import { apiOptions, type Command, UsageError } from "./flags.js";
import { plural, type Terminal } from "./terminal.js";

export const run: Command = async (operands, flags, terminal) => {
  const [input, ...names] = takeInput(operands, flags, "a schema or an ODD", Number.POSITIVE_INFINITY);
  const options = apiOptions(flags, terminal);
  const documents: { file: string; valid: boolean }[] = [];
  let examples: Verdict[] = [];

  const isCorrect = await terminal.attempt(async () => {
    const { schema, warnings } = await perform(options, async (work) => ({
      schema: await schemaOrOdd(input, options, work),
    }));
    const validator = await createValidator(schema, { ...options, schematron: flags.schematron });
    terminal.report(warnings);

    if (flags.examples) {
      if (!schema.generated)
        throw new UsageError("--examples needs an ODD, because a RELAX NG schema has no examples");
      examples = validateExamples(schema.generated.generation.odd, schema.checked);
      terminal.report(
        examples.flatMap(({ diagnostics }) =>
          diagnostics.map((each) => (flags.strict ? { ...each, severity: "error" as const } : each)),
        ),
      );
    }

    const files = await findDocuments(names, terminal);
    for (const file of files) {
      terminal.progress(`Validating ${documents.length + 1} of ${files.length}: ${file}`);
      const { valid, diagnostics } = await validator.validate(operandInput(file));
      terminal.report(diagnostics);
      documents.push({ file, valid });
    }
    terminal.progress("");
  });

  if (flags.format === "json") {
    const counted = flags.examples && {
      examples: { valid: examples.filter(({ valid }) => valid).length, total: examples.length },
    };
    writeResult(undefined, terminal.takeJson({ valid: !process.exitCode, documents, ...counted }));
  } else if (isCorrect) {
    const counts = [
      ...(names.length > 0 ? [count(documents, "document")] : []),
      ...(flags.examples ? [count(examples, "example")] : []),
    ];
    writeResult(undefined, `${counts.join("\n") || "The schema is correct."}\n`);
  }
};

function count(verdicts: readonly { readonly valid: boolean }[], noun: string): string {
  const valid = verdicts.filter((verdict) => verdict.valid).length;
  return `${plural(verdicts.length, noun)}: ${valid} valid, ${verdicts.length - valid} invalid`;
}

/** Files as they are, the XML files within folders, and what globs match. */
async function findDocuments(names: readonly string[], terminal: Terminal): Promise<string[]> {
  const files = new Set<string>();
  const diagnostics = new Diagnostics();
  for (const name of names) {
    const status = statSync(name, { throwIfNoEntry: false });
    if (status ? !status.isDirectory() : hasScheme(name) || !/[*?[{]/.test(name)) {
      files.add(name);
      continue;
    }

    const { glob } = await import("tinyglobby");
    const inFolder = async (): Promise<string[]> =>
      (
        await glob("**/*.{xml,tei,mei}", {
          cwd: name,
          caseSensitiveMatch: false,
          ignore: ["**/node_modules"],
        })
      ).map((file) => join(name, file));
    const found = status
      ? await inFolder()
      : await glob(process.platform === "win32" ? name.replaceAll("\\", "/") : name);
    if (found.length === 0) diagnostics.error("unreadable", nowhere, `no XML file is found for "${name}".`);
    for (const file of found.sort()) files.add(file);
  }
  terminal.report(diagnostics.all);
  return [...files];
}
