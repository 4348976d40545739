import type { Location } from "../../diagnostics/location.js";
import { text } from "../../xml/tree.js";
import { resolveUri } from "../../xml/uri.js";
import { collapse } from "../../xml/white-space.js";
import { compilePattern, type Matches, nodesWithin, type Reach, reachOf } from "../../xpath/compile/match.js";
import { type Binding, type Evaluate, type Evaluation, focusOn, withCurrent } from "../../xpath/context.js";
import type { Tree, TreeNode } from "../../xpath/data/nodes.js";
import { isNode, type Sequence, stringOf } from "../../xpath/data/values.js";
import { unsupported, XPathError } from "../../xpath/errors.js";
import type { Check, Expression, Part, Pattern, Rule } from "../rules.js";
import type { Globals, Setting } from "./globals.js";
import { emptyOutcome, type Failure, type Hit, type Outcome } from "./outcome.js";
import { loading } from "./side-files.js";

type Judge = (evaluation: Evaluation) => Hit | undefined;

interface CompiledRule {
  readonly rule: Rule;
  readonly reach: readonly Reach[];
  readonly matches: Matches;
  readonly checks: readonly { readonly at: Location; readonly judge: Judge }[];
}

/** A pattern that runs on our own tree. It throws Unsupported if a document takes it where only Saxon-JS can go. */
export class DirectPattern {
  /** False if some part of it is known to need Saxon-JS. */
  isSupported = true;
  readonly #pattern: Pattern;
  readonly #globals: Globals;
  readonly #rules: readonly CompiledRule[];
  readonly #documents: Evaluate | undefined;

  constructor(pattern: Pattern, globals: Globals) {
    const setting = {
      locals: new Map(),
      onUnsupported: () => {
        this.isSupported = false;
      },
    };
    this.#pattern = pattern;
    this.#globals = globals;
    this.#rules = pattern.rules.map((rule) => this.#rule(rule, setting));
    this.#documents = pattern.documents && this.#value(pattern.documents, setting);
  }

  async run(evaluation: Evaluation): Promise<Outcome> {
    const outcome = emptyOutcome();
    const trees = this.#documents
      ? await loading(() => this.#subordinates(evaluation, outcome))
      : [evaluation.primary.tree];
    for (const tree of trees) {
      const taken = new Set<TreeNode>();
      for (const compiled of this.#rules) {
        const nodes = nodesWithin(compiled.reach, tree);
        const claims = !this.#pattern.triesEveryRule && compiled !== this.#rules.at(-1);
        // After a file is loaded, the work goes on from the node that needed it.
        let next = 0;
        const tryAll = (): void => {
          for (let node = nodes[next]; node; node = nodes[++next])
            if (!taken.has(node) && tryRule(compiled, withCurrent(evaluation, node), outcome) && claims)
              taken.add(node);
        };
        if (nodes.length > 0) await loading(tryAll);
      }
    }
    return outcome;
  }

  /** ISO Schematron 5.4.10: their addresses are relative to the document that is validated. */
  #subordinates(evaluation: Evaluation, { failures }: Outcome): Tree[] {
    const { primary, resources } = evaluation;
    const { at } = this.#pattern.documents ?? this.#pattern;
    const found: Failure[] = [];
    const references =
      attempt(() => this.#documents?.(focusOn(primary), evaluation), at, undefined, found) ?? [];
    const urls = references
      .map((each) => collapse(stringOf(each)))
      .map((each) => resolveUri(each, primary.base) ?? each);
    const roots = [...new Set(urls)].flatMap(
      (url) => attempt(() => resources.documents([url], at), at, undefined, found) ?? [],
    );
    failures.push(...found);
    return roots.map(({ tree }) => tree);
  }

  #value(expression: Expression, setting: Setting): Evaluate {
    return this.#globals.compilerFor(expression, setting).value(expression.syntax);
  }

  #rule(rule: Rule, outer: Setting): CompiledRule {
    const { context } = rule;
    let setting = outer;
    const checks = rule.body.flatMap((statement) => {
      if (statement.kind === "variable") {
        const binding = lazily(this.#globals.valueOf(statement, setting));
        setting = { ...setting, locals: new Map(setting.locals).set(statement.name, binding) };
        return [];
      }
      if (statement.kind !== "xslt")
        return [{ at: statement.test.at, judge: this.#check(statement, rule, setting) }];
      setting.onUnsupported();
      return [{ at: statement.at, judge: unsupported }];
    });
    const matches = compilePattern(context.syntax, this.#globals.compilerFor(context, outer));
    return { rule, reach: reachOf(context.syntax), matches, checks };
  }

  #check(check: Check, rule: Rule, setting: Setting): Judge {
    const test = this.#globals.compilerFor(check.test, setting).test(check.test.syntax);
    const subject = check.subject && this.#value(check.subject, setting);
    const message = this.#text(check.message, setting);
    const details = check.details.map(({ parts }) => this.#text(parts, setting));
    return (evaluation) => {
      const { current } = evaluation;
      if (test(focusOn(current), evaluation) === (check.kind === "assert")) return undefined;

      const [named] = subject?.(focusOn(current), evaluation) ?? [];
      const node = isNode(named) && named.tree === current.tree ? named : current;
      return {
        rule,
        check,
        node,
        message: message(evaluation),
        details: details.map((each) => [text(each(evaluation))]),
      };
    };
  }

  #text(parts: readonly Part[], setting: Setting): (evaluation: Evaluation) => string {
    const pieces = parts.map((part): ((evaluation: Evaluation) => string) => {
      if (part.kind === "text") return () => part.value;
      if (part.kind === "xslt") {
        setting.onUnsupported();
        return unsupported;
      }
      const compiler = this.#globals.compilerFor(part.select, setting);
      const evaluate = compiler.value(part.select.syntax);
      return (evaluation) => {
        const value = evaluate(focusOn(evaluation.current), evaluation);
        return valueText(compiler.context.isCompatible ? value.slice(0, 1) : value);
      };
    });
    return (evaluation) => pieces.map((piece) => piece(evaluation)).join("");
  }
}

/** XSLT 3.0, 5.7.2: a space goes between items, but not between text nodes. */
function valueText(value: Sequence): string {
  const isText = (index: number): boolean => {
    const item = value[index];
    return isNode(item) && item.kind === "text";
  };
  return value
    .map((item, index) => (index === 0 || (isText(index) && isText(index - 1)) ? "" : " ") + stringOf(item))
    .join("");
}

/** A rule's variable is evaluated if it is used, as in Saxon, so one that would fail may be guarded by a test. */
function lazily(evaluate: Evaluate): Binding {
  const binding: Binding = {
    isSteady: false,
    read(evaluation) {
      const value = evaluation.values.get(binding) ?? evaluate(focusOn(evaluation.current), evaluation);
      evaluation.values.set(binding, value);
      return value;
    },
  };
  return binding;
}

function attempt<Result>(
  work: () => Result,
  at: Location,
  node: TreeNode | undefined,
  failures: Failure[],
  isMatching = false,
): Result | undefined {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof XPathError)) throw thrown;
    const isInContext = isMatching && !thrown.code.startsWith("FODC");
    failures.push({ at, node, message: `${thrown.message} (${thrown.code})`, isInContext });
    return undefined;
  }
}

/** Tells whether the rule matches the current node. */
function tryRule({ rule, matches, checks }: CompiledRule, outer: Evaluation, outcome: Outcome): boolean {
  const node = outer.current;
  if (!attempt(() => matches(node, outer), rule.context.at, node, outcome.failures, true)) return false;

  // Nothing is recorded until every check has what it needs, since the node is tried again after a load.
  const evaluation = withCurrent(outer, node, new Map());
  const failures: Failure[] = [];
  const hits = checks.map(({ at, judge }) => attempt(() => judge(evaluation), at, node, failures));
  for (const hit of hits) if (hit) outcome.hits.push(hit);
  outcome.failures.push(...failures);
  outcome.fired.add(rule);
  return true;
}
