import type { Diagnostic } from "../diagnostics/diagnostics.js";
import type { SourceFile } from "../diagnostics/location.js";
import type { CompileChanged } from "../explain/remedies/find-remedy.js";
import type { Environment } from "../load/environment.js";
import { splicedText } from "../xml/splice.js";
import { compileOdd } from "./compile-odd.js";
import type { OddOptions } from "./options.js";
import { perform } from "./run.js";

/** An edit moves the lines of a file, so a warning is known by its words and not by its place. */
const wordsOf = ({ fault, message }: Diagnostic): string => `${fault} ${message}`;

/**
 * Returns a function that compiles an ODD with changes to its files, in memory. `main` is the ODD's own file, and
 * `known` lists its present diagnostics. The files that are not changed come from the environment's pool.
 */
export function compilerOfChanges(
  environment: Environment,
  main: SourceFile,
  known: readonly Diagnostic[],
  given: OddOptions,
): CompileChanged {
  const options = { ...given, strict: false, baseUri: main.url };
  const pool = new Map(environment.pool);

  return async (changes) => {
    const texts = new Map(changes.map(({ file, splices }) => [file.url, splicedText(file.text, splices)]));
    const generated = async (url: string) => texts.get(url) ?? environment.generated?.(url);
    const forgetChanged = (): void => {
      for (const url of texts.keys()) pool.delete(url);
    };

    forgetChanged();
    const { schema, warnings } = await perform({ ...environment, pool, generated }, options, async (run) => ({
      schema: await compileOdd(await run.read({ text: texts.get(main.url) ?? main.text }), options, run),
    })).finally(forgetChanged);

    const countIn = (all: readonly Diagnostic[], one: Diagnostic): number =>
      all.filter((each) => wordsOf(each) === wordsOf(one)).length;
    return { schema, newWarnings: warnings.filter((each) => countIn(warnings, each) > countIn(known, each)) };
  };
}
