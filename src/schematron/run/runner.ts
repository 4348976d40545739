import { type Diagnostic, Diagnostics, Odd2rngError } from "../../diagnostics/diagnostics.js";
import type { Loader } from "../../load/loader.js";
import type { XmlDocument } from "../../xml/tree.js";
import { nodesWithin, reachOf } from "../../xpath/compile/match.js";
import type { Evaluation } from "../../xpath/context.js";
import { Tree } from "../../xpath/data/nodes.js";
import { Unsupported } from "../../xpath/errors.js";
import { byName, cannotRun, faultsOf, RuleChecker } from "../check-rules.js";
import type { Assertion, RuleReport } from "../finding.js";
import type { Check, Fault, Pattern, Phase, Rules, Variable } from "../rules.js";
import { DirectPattern } from "./direct.js";
import { Reporter } from "./findings.js";
import { Globals } from "./globals.js";
import { ParsedFiles, SideFiles } from "./side-files.js";
import type { SaxonPatterns } from "./with-saxon.js";

/** XSLT that leaves the meaning of XPath and the document as they are. */
const inert =
  /^(key|function|include|import|template|output|decimal-format|accumulator|attribute-set|mode|preserve-space)$/;

/** Runs the rules of one phase on any number of documents. */
export class RuleRunner {
  /** Why some rules cannot be run on any document. */
  readonly faults: readonly Diagnostic[];
  readonly #rules: Rules;
  readonly #variables: ReadonlyMap<string, Variable>;
  /** The faults that may keep any pattern from running. */
  readonly #general: readonly Fault[];
  readonly #patterns = new Map<Pattern, DirectPattern | readonly Fault[]>();
  readonly #isAllXslt: boolean;
  readonly #assertions = new Map<Check, Assertion>();
  readonly #parsed = new ParsedFiles();
  #withSaxon: Promise<SaxonPatterns> | undefined;

  /** Without a phase, every pattern runs. */
  constructor(rules: Rules, phase: Phase | undefined) {
    const variables = byName([...rules.variables, ...(phase?.variables ?? [])]);
    const active = rules.patterns.filter(({ id = "" }) => phase?.patterns.includes(id) ?? true);
    const checker = new RuleChecker(rules, variables);
    const globals = new Globals(rules, variables);
    for (const pattern of active) {
      const faults = checker.ofPattern(pattern);
      this.#patterns.set(pattern, faults.length > 0 ? faults : new DirectPattern(pattern, globals));
    }

    this.#rules = rules;
    this.#variables = new Map([...variables].filter(([, each]) => checker.ofVariable(each).length === 0));
    this.#general = [...faultsOf(rules, variables, []), ...(phase?.faults ?? [])];
    this.#isAllXslt = !rules.xslt.every(({ local }) => inert.test(local));
    this.faults = asDiagnostics([
      ...this.#general,
      ...[...this.#patterns.values()].flatMap((each) => (each instanceof DirectPattern ? [] : each)),
    ]);
  }

  /** The faults that only Saxon-JS can find. Otherwise they are found when a document first needs the pattern. */
  async compileAll(loader: Loader): Promise<Diagnostic[]> {
    const patterns = this.#needingSaxon();
    if (!loader.host.xslt) return notRun(patterns, "warning");
    const faults = patterns.length > 0 ? await (await this.#saxon()).faults(patterns, loader) : [];
    return faults.flatMap(asUnrunnable);
  }

  async run(document: XmlDocument, loader: Loader): Promise<RuleReport> {
    const tree = new Tree(document, 0);
    const evaluation: Evaluation = {
      resources: new SideFiles(tree, this.#parsed, loader),
      primary: tree.root,
      current: tree.root,
      values: new Map(),
      memos: new Set(),
    };
    const reporter = new Reporter(loader.diagnostics, this.#assertions);
    const handedOver: Pattern[] = [];
    const faults = [...this.#general];
    const outcomes = new Map<Pattern, Awaited<ReturnType<DirectPattern["run"]>> | Odd2rngError>();
    try {
      for (const [pattern, direct] of this.#patterns) {
        if (!(direct instanceof DirectPattern)) faults.push(...(mayApply(pattern, tree) ? direct : []));
        else {
          const outcome = this.#isAllXslt ? undefined : await direct.run(evaluation).catch(unlessUnsupported);
          if (outcome) outcomes.set(pattern, outcome);
          else handedOver.push(pattern);
        }
      }
      if (!loader.host.xslt)
        loader.diagnostics.add(
          notRun(
            handedOver.filter((pattern) => mayApply(pattern, tree)),
            "error",
          ),
        );
      else if (handedOver.length > 0)
        for (const [pattern, outcome] of await (await this.#saxon()).run(handedOver, evaluation, loader))
          outcomes.set(pattern, outcome);
    } finally {
      for (const memo of evaluation.memos) memo.forget();
    }

    loader.diagnostics.add(asDiagnostics(faults));
    for (const pattern of this.#patterns.keys()) {
      const outcome = outcomes.get(pattern);
      if (outcome instanceof Odd2rngError) loader.diagnostics.add(asUnrunnable(outcome));
      else if (outcome) reporter.add(pattern, outcome);
    }
    return reporter.report;
  }

  #needingSaxon(): Pattern[] {
    return [...this.#patterns].flatMap(([pattern, direct]) =>
      direct instanceof DirectPattern && (this.#isAllXslt || !direct.isSupported) ? [pattern] : [],
    );
  }

  #saxon(): Promise<SaxonPatterns> {
    this.#withSaxon ??= import("./with-saxon.js").then(
      ({ SaxonPatterns }) => new SaxonPatterns(this.#rules, this.#variables, this.#needingSaxon()),
    );
    return this.#withSaxon;
  }
}

function unlessUnsupported(thrown: unknown): undefined {
  // A key that needs itself overflows the stack here, and Saxon-JS has a proper error for it.
  if (thrown instanceof Unsupported || thrown instanceof RangeError) return undefined;
  throw thrown;
}

/** A pattern that cannot run takes nothing from the verdict on a document that has none of its contexts. */
function mayApply({ documents, faults, rules }: Pattern, tree: Tree): boolean {
  if (documents || faults.length > 0) return true;
  return rules.some(({ context }) => nodesWithin(reachOf(context.syntax), tree).length > 0);
}

function notRun(patterns: readonly Pattern[], severity: "warning" | "error"): Diagnostic[] {
  const diagnostics = new Diagnostics();
  const message =
    "these rules need XSLT, which cannot be run here, so a document that they apply to has no verdict from them. The command can run them.";
  for (const { rules, at } of patterns)
    diagnostics.report(severity, "unrun-xslt", rules[0]?.at ?? at, message);
  return diagnostics.all;
}

function asDiagnostics(faults: readonly Fault[]): Diagnostic[] {
  const diagnostics = new Diagnostics();
  for (const { at, message } of faults) diagnostics.error("unrunnable-rule", at, cannotRun(message));
  return diagnostics.all;
}

function asUnrunnable({ diagnostics }: Odd2rngError): Diagnostic[] {
  return diagnostics.map((each) => ({ ...each, message: cannotRun(each.message).text }));
}
