import { alternativesOf, emptySequence, isAnyDepth, type Syntax } from "../../xpath/syntax/syntax.js";
import type { Expression, Rule } from "../rules.js";
import { cannotFail } from "./cannot-fail.js";
import { fingerprintOf, type GlobalScope } from "./fingerprint.js";
import { covers, lastStepOf, mayOverlap } from "./match-patterns.js";

/** A selector stands for a set of nodes: as a rule, those that one alternative of a context matches. */
export interface Selector {
  readonly rule: Rule;
  /** This pattern matches every node of the set, and may match more. */
  readonly syntax: Syntax;
  readonly key: string;
  /** This is true if the set has all that `syntax` matches, so that the syntax alone shows what it includes. */
  readonly isExact: boolean;
  /** This is true if the set's nodes may give an error merely by being tried. No other set then stands in for it. */
  readonly isOpaque: boolean;
  /** These are the keys of earlier alternatives that may fail on these nodes. The whole context then does not match. */
  readonly blockers: readonly string[];
}

export function selectorsOf(rule: Rule, globals: GlobalScope): Selector[] {
  const alternatives = alternativesOf(rule.context.syntax)
    .map(withoutAnyDepth)
    .map((syntax) => ({
      syntax,
      key: fingerprintOf(withSyntax(rule.context, syntax), [], globals).key,
      mayFail: !cannotFail(syntax),
    }));
  const failing = new Set<(typeof alternatives)[number]>();
  return alternatives.map((each) => {
    const { syntax, key, mayFail } = each;
    const blockers = [...failing]
      .filter((one) => mayOverlap(triedBy(one.syntax), syntax))
      .map((one) => one.key);
    if (mayFail) failing.add(each);
    return { rule, syntax, key, isExact: !mayFail && blockers.length === 0, isOpaque: false, blockers };
  });
}

/** A leading "//" restricts nothing in a match pattern. */
function withoutAnyDepth(pattern: Syntax): Syntax {
  if (pattern.kind !== "path") return pattern;
  const { left } = pattern;
  const isLeading = left.kind === "path" && left.left.kind === "root" && isAnyDepth(left.right);
  return isLeading ? (lastStepOf(pattern) ?? pattern) : { ...pattern, left: withoutAnyDepth(left) };
}

function withSyntax({ written, text, at, base, fault }: Expression, syntax: Syntax): Expression {
  return { written, text, at, base, syntax, ...(fault && { fault }) };
}

/** Returns a pattern for the nodes on which the predicates of `pattern` may be evaluated. */
function triedBy(pattern: Syntax): Syntax {
  if (pattern.kind === "union")
    return { ...pattern, left: triedBy(pattern.left), right: triedBy(pattern.right) };
  const last = lastStepOf(pattern);
  return last && isPlainPath(pattern) ? { ...last, predicates: [] } : unknownNodes;
}

function isPlainPath(pattern: Syntax): boolean {
  if (pattern.kind === "path") return isPlainPath(pattern.left) && isPlainPath(pattern.right);
  return (
    pattern.kind === "root" ||
    (pattern.kind === "step" && /^(child|attribute|descendant.*)$/.test(pattern.axis))
  );
}

/** Nothing can be proved of this pattern, so it may match any node. */
const unknownNodes = emptySequence;

/** Returns the one selector of a rule whose context may give an error on any node that it is tried on. */
export function triedNodes(rule: Rule, key: string): Selector {
  return { ...anyNodes(rule, key), syntax: triedBy(rule.context.syntax) };
}

/** Returns the one selector of a rule that cannot be run, which is an error wherever it applies. */
export function anyNodes(rule: Rule, key: string): Selector {
  return { rule, syntax: unknownNodes, key, isExact: false, isOpaque: true, blockers: [] };
}

/** Tells whether `wide` is sure to have every node that `narrow` has. */
export function includes(wide: Selector, narrow: Selector): boolean {
  if (wide.key === narrow.key && wide.isOpaque === narrow.isOpaque)
    return wide.blockers.every((each) => narrow.blockers.includes(each));
  return wide.isExact && !narrow.isOpaque && covers(wide.syntax, narrow.syntax);
}
