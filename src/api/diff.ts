import { fail, positionOf } from "../diagnostics/diagnostics.js";
import { findChanges } from "../explain/changes/find-changes.js";
import { compareRules, rulesToCompare } from "../explain/changes/rule-differences.js";
import type { Compiled } from "../explain/routes.js";
import type { Environment } from "../load/environment.js";
import type { Input } from "../load/input.js";
import type { Change, Changes } from "../output/reports/changes.js";
import { flatten, isRelaxNg, reportUnknownLibrary } from "../relaxng/flat-schema.js";
import { SCH } from "../xml/namespaces.js";
import type { XmlDocument } from "../xml/tree.js";
import { compileOdd } from "./compile-odd.js";
import { tryTexts } from "./diff-texts.js";
import type { OddOptions } from "./options.js";
import type { Remarks, Run } from "./run.js";
import { perform } from "./run.js";
import type { OpenSchema } from "./validation/open-schema.js";
import { withRules } from "./validation/open-schema.js";

export { witnessMark } from "../explain/changes/evidence.js";
export { changesReport } from "../output/reports/changes.js";

export interface DiffOptions extends OddOptions {
  /** Overrides the source that the old ODD names. It is a path, a URL or `tei:x.y.z`. */
  readonly oldSource?: string;
  readonly newSource?: string;
  /** Says whether Schematron rules are compared too. The default is true. */
  readonly schematron?: boolean;
  /** These documents are validated under both schemas, to find the ones that a change breaks. */
  readonly texts?: readonly Input[];
}

export interface Diff extends Changes, Remarks {}

type ComparedSchema = OpenSchema & { readonly flat: Compiled };

export function diff(given: Environment, old: Input, fresh: Input, options: DiffOptions): Promise<Diff> {
  const environment = { ...given, pool: given.pool ?? new Map() };
  return perform(environment, options, async (run) => {
    const first = await run.read(old);
    const before = await open(first, options.oldSource, options, run);
    const after = await open(
      fresh === old ? first : await run.read(fresh, true, { ...options, baseUri: undefined }),
      options.newSource,
      options,
      run,
    );
    const { diagnostics } = run;
    const placed = ({ rules, flat }: ComparedSchema) =>
      rulesToCompare(rules, flat.checked.simple, run.loader);
    const rules = compareRules(await placed(before), await placed(after));
    const found = findChanges(before.flat, after.flat, rules, diagnostics);
    const tried =
      options.texts && (await tryTexts(options.texts, [before, after], found, rules.pairs, environment, run));

    const changes = found.map(
      ({ causes, witnesses, explains: _, ...change }, index): Change => ({
        ...change,
        causes: causes.map(({ version, text, at, isRemoval = false }) => ({
          side: version,
          message: text,
          isRemoval,
          ...positionOf(diagnostics.place(at)),
        })),
        witnesses: witnesses.map((witness) => ({
          name: `only-${witness.validUnder}-${index + 1}.xml`,
          ...witness,
        })),
        texts: tried?.byChange[index] ?? [],
      }),
    );
    return { changes, texts: tried?.summary };
  });
}

async function open(
  document: XmlDocument,
  source: string | undefined,
  options: DiffOptions,
  run: Run,
): Promise<ComparedSchema> {
  const { root } = document;
  const wantsRules = options.schematron !== false;
  if (root.ns === SCH)
    fail("not-an-odd", root, "this is a Schematron schema. Each side must be an ODD or a RELAX NG schema.");
  if (isRelaxNg(root) && source !== undefined)
    run.diagnostics.warning(
      "unused-source",
      root,
      "this is a RELAX NG schema, which has no source to replace.",
    );

  const flat = isRelaxNg(root)
    ? await flatten(document, run.loader)
    : await compileOdd(document, { ...options, forcedSource: source }, run);
  if (!flat.grammar.start)
    fail("no-start", flat.grammar.at, "the grammar has no start, so it accepts no document.");
  reportUnknownLibrary(flat.checked, "error", run.diagnostics);
  run.diagnostics.throwIfFailed();
  return { ...(await withRules({ ...flat, sourceNotes: [] }, wantsRules, run)), flat };
}
