import {
  type Diagnostic,
  Diagnostics,
  inFileOrder,
  messageOf,
  settled,
} from "../../diagnostics/diagnostics.js";
import { startOf } from "../../diagnostics/location.js";
import type { Resource } from "../../load/file-pool.js";
import type { Input, InputOptions } from "../../load/input.js";
import { stated } from "../../load/input.js";
import type { Environment } from "../../load/loader.js";
import { Loader } from "../../load/loader.js";
import { svrlOfDocument } from "../../output/reports/svrl.js";
import type { RuleReport } from "../../schematron/finding.js";
import type { XmlDocument } from "../../xml/tree.js";
import { Run } from "../run.js";
import { Checker, checkPhase } from "./checker.js";
import { NamedSchemas } from "./named-schemas.js";
import { openSchema } from "./open-schema.js";
import type { DocumentOptions } from "./options.js";
import { checkOwnRules } from "./own-rules.js";
import { forUntrustedRules } from "./trust.js";
import type { Result } from "./verdict.js";

/** The checkers for the schemas that the user names. A file that is named twice counts once. */
export async function openCheckers(
  schemas: readonly Input[],
  options: DocumentOptions,
  run: Run,
): Promise<Checker[]> {
  const checkers = new Map<unknown, Checker>();
  for (const [index, input] of schemas.entries()) {
    // A base URI is that of the first schema, which may come from standard input.
    const document = await run.read(input, true, index === 0 ? options : { ...options, baseUri: undefined });
    if (checkers.has(document.root.file)) continue;
    const schema = await openSchema(document, options, options.schematron !== false, run);
    checkers.set(document.root.file, new Checker(schema, options, run.diagnostics));
  }

  const opened = [...checkers.values()].map(({ schema }) => schema);
  checkOwnRules(opened, run.diagnostics);
  if (opened[0] && !options.xmlModel && options.schematron !== false)
    checkPhase(options.phase, opened, opened[0].at, run.diagnostics);
  return [...checkers.values()];
}

/** A document is so large that validating it might exhaust the memory. */
export class TooHeavy extends Error {}

/** Validates documents, one at a time, against the given schemas and those that they name. */
export class Session {
  readonly #environment: Environment;
  readonly #given: readonly Checker[];
  readonly #named: NamedSchemas | undefined;
  readonly #options: DocumentOptions;
  #bytesLeft = Infinity;

  constructor(environment: Environment, given: readonly Checker[], options: DocumentOptions) {
    this.#given = given;
    this.#named = options.xmlModel ? new NamedSchemas(environment, options) : undefined;
    const onFetched = (resource: Resource): void => {
      if (this.#bytesLeft === Infinity) return;
      this.#bytesLeft -= resource.content.length;
      if (this.#bytesLeft < 0) throw new TooHeavy();
    };
    // What a document includes is let go with it, and the catalogs and DTDs are parsed once.
    this.#environment = { ...environment, pool: undefined, catalogs: new Map(), dtds: new Map(), onFetched };
    this.#options = { ...options, baseUri: undefined };
  }

  /** Throws `TooHeavy` as soon as the document and what it includes come to more than `mostBytes`. */
  async validate(input: Input, inputOptions?: InputOptions, mostBytes = Infinity): Promise<Result> {
    this.#bytesLeft = mostBytes;
    // V8 keeps something of each spread this large until a full collection, which a long run would show.
    const options = inputOptions ? { ...this.#options, ...inputOptions } : this.#options;
    const run = new Run(this.#environment, options);
    const ofSchemas: Diagnostic[] = [];
    const reports: RuleReport[] = [];
    let url: string | undefined;

    await run.attempt(async () => {
      const document = await run.read(input, false);
      this.#bytesLeft = Infinity;
      url = document.root.file.url;
      for (const [checker, loader] of await this.#checkersFor(document, run, ofSchemas)) {
        const report = await checker.check(document, loader);
        if (report) reports.push(report);
      }
    });

    const findings = reports.flatMap((report) => report.findings);
    const diagnostics = inFileOrder([...run.diagnostics.all, ...settled(findings, options)]);
    const patterns = reports.flatMap((report) => report.patterns);
    const svrl =
      options.format === "svrl"
        ? svrlOfDocument(url ?? diagnostics[0]?.url ?? "", patterns, findings, diagnostics)
        : "";
    return { diagnostics, ofSchemas, svrl };
  }

  /** The result for a document whose validation broke off. */
  failure(document: Input, thrown: unknown): Result {
    const given = stated(document);
    const url =
      "path" in given
        ? this.#environment.host.urlOfPath(given.path)
        : "url" in given
          ? String(given.url)
          : "";
    const diagnostics = new Diagnostics();
    diagnostics.error(
      "unfinished",
      startOf(url),
      `the work on this document stopped, so it has no verdict: ${messageOf(thrown)}.`,
    );
    return {
      diagnostics: diagnostics.all,
      ofSchemas: [],
      svrl: svrlOfDocument(url, [], [], diagnostics.all),
    };
  }

  async #checkersFor(
    document: XmlDocument,
    run: Run,
    fresh: Diagnostic[],
  ): Promise<(readonly [Checker, Loader])[]> {
    const given = this.#given.map((checker) => [checker, run.loader] as const);
    if (!this.#named) return given;

    const { phase, schematron } = this.#options;
    const urls = this.#given.map(({ schema }) => schema.at.file.url);
    const named = await this.#named.checkersFor(document, urls, run.diagnostics, fresh);
    const schemas = [...this.#given, ...named].map(({ schema }) => schema);
    if (schemas.length > 0 && schematron !== false)
      checkPhase(phase, schemas, document.root, run.diagnostics);

    // A stranger's document chooses these rules, and they could send away whatever they can read.
    const loaderFor = ({ schema }: Checker): Loader => {
      const files = [schema.at.file.url, document.root.file.url];
      return new Loader(
        forUntrustedRules(this.#environment, this.#options, files),
        run.options,
        run.diagnostics,
      );
    };
    return [...given, ...named.map((checker) => [checker, loaderFor(checker)] as const)];
  }
}
