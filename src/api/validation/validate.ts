import { type Diagnostic, Diagnostics, identityOf, settled } from "../../diagnostics/diagnostics.js";
import type { Input } from "../../load/input.js";
import type { Environment } from "../../load/loader.js";
import { annotation } from "../../output/reports/github.js";
import { svrlReport } from "../../output/reports/svrl.js";
import { isFinding } from "../../schematron/finding.js";
import { decodeUri, relativeUri } from "../../xml/uri.js";
import { perform } from "../run.js";
import type { Checker } from "./checker.js";
import { validateExamples } from "./examples.js";
import type { DocumentOptions } from "./options.js";
import { resultsOf } from "./schedule.js";
import { openCheckers, Session } from "./session.js";
import { countByRule, type RuleCount } from "./summary.js";
import { type Verdict, verdictOf } from "./verdict.js";

export interface ValidateOptions extends DocumentOptions {
  /** How many threads validate. By default that follows from the amount of work. */
  readonly jobs?: number;
  /** Also validate the egXML examples of each ODD. */
  readonly examples?: boolean;
  /** Told of each diagnostic as soon as those before it are known. A fault of a schema comes once. */
  readonly onDiagnostics?: (diagnostics: readonly Diagnostic[]) => void;
  /** Told of each document's verdict, in their order. */
  readonly onVerdict?: (verdict: Verdict, index: number) => void;
}

export interface Report {
  /** No schema, example or document has an error. */
  readonly valid: boolean;
  /** Those of the schemas. */
  readonly diagnostics: readonly Diagnostic[];
  readonly documents: readonly Verdict[];
  /** Undefined unless they are asked for and there is an ODD. */
  readonly examples: readonly Verdict[] | undefined;
  readonly rules: readonly RuleCount[];
  /** The report in the format that is asked for, if one is. */
  readonly text: string | undefined;
}

export async function validate(
  given: Environment,
  schemas: readonly Input[],
  documents: readonly Input[],
  options: ValidateOptions,
): Promise<Report> {
  if (schemas.length === 0 && !options.xmlModel) throw new TypeError('give a schema, or set "xmlModel"');
  if (options.jobs !== undefined && !(Number.isInteger(options.jobs) && options.jobs > 0))
    throw new TypeError(`"jobs" must be a whole number above 0, not ${options.jobs}`);
  if (options.ruleTimeout !== undefined && !(options.ruleTimeout > 0))
    throw new TypeError(`"ruleTimeout" must be a number above 0, not ${options.ruleTimeout}`);

  const environment = { ...given, pool: given.pool ?? new Map() };
  const { checkers, opened } = await open(environment, schemas, documents.length === 0, options);
  const ofSchemas = new Diagnostics();
  const all: Diagnostic[] = [];
  const seen = new Set<string>();
  const tell = (diagnostics: readonly Diagnostic[]): void => {
    const fresh = diagnostics.filter(
      (each) => isFinding(each) || (!seen.has(identityOf(each)) && seen.add(identityOf(each))),
    );
    for (const each of fresh) all.push(each);
    options.onDiagnostics?.(fresh);
  };
  ofSchemas.add(opened);
  tell(ofSchemas.all);

  const examples = options.examples ? examplesOf(checkers, options) : undefined;
  const ofExamples = examples?.flatMap(({ diagnostics }) => diagnostics) ?? [];
  tell(ofExamples);

  const verdicts: Verdict[] = [];
  const parts: string[] = [];
  for await (const result of resultsOf(
    environment,
    schemas,
    documents,
    new Session(environment, checkers, options),
    options,
  )) {
    const verdict = verdictOf(result.diagnostics);
    ofSchemas.add(result.ofSchemas);
    tell([...result.ofSchemas, ...result.diagnostics]);
    parts.push(result.svrl);
    options.onVerdict?.(verdict, verdicts.length);
    verdicts.push(verdict);
  }

  const prefixes = new Map(checkers.flatMap(({ schema }) => [...(schema.rules?.prefixes ?? [])]));
  const folder = options.defaultBaseUri ?? environment.host.urlOfPath("./");
  const writers = {
    svrl: () => svrlReport(parts, [...ofSchemas.all, ...ofExamples], prefixes, options.phase),
    github: () => all.map((each) => annotation(each, decodeUri(relativeUri(each.url, folder)))).join(""),
  };
  const { valid } = verdictOf(all);
  const text = options.format && writers[options.format]();
  return {
    valid,
    diagnostics: ofSchemas.all,
    documents: verdicts,
    examples,
    rules: countByRule(verdicts),
    text,
  };
}

/** A rule that cannot be run is an error, and no reason to stop. With no document to need them, all are compiled now. */
async function open(
  environment: Environment,
  schemas: readonly Input[],
  isAlone: boolean,
  options: DocumentOptions,
) {
  const { checkers, faults, warnings, notes } = await perform(environment, options, async (run) => {
    const checkers = await openCheckers(schemas, options, run);
    const faults = [];
    for (const { runner } of checkers)
      if (runner) faults.push(...runner.faults, ...(isAlone ? await runner.compileAll(run.loader) : []));
    return { checkers, faults };
  });
  return { checkers, opened: [...warnings, ...notes, ...faults] };
}

function examplesOf(checkers: readonly Checker[], options: DocumentOptions): Verdict[] | undefined {
  const odds = checkers.flatMap(({ schema: { flat } }) =>
    flat?.generated ? [{ ...flat, generated: flat.generated }] : [],
  );
  if (odds.length === 0) return undefined;

  const verdicts = odds.flatMap(({ generated, checked }) =>
    validateExamples(generated.generation.odd, checked),
  );
  return verdicts.map(({ diagnostics }) => verdictOf(settled(diagnostics, options)));
}
