import { isNarrowerTest } from "../../xpath/operators/types.js";
import { isPositional } from "../../xpath/syntax/dependencies.js";
import {
  alternativesOf,
  isAnyDepth,
  isCallTo,
  type NodeTest,
  type Step,
  type Syntax,
  step as stepTo,
} from "../../xpath/syntax/syntax.js";

import { cannotFail } from "./cannot-fail.js";

/** Returns whether two syntax trees are equal, apart from their offsets in their expressions. */
function isSame(one: unknown, other: unknown): boolean {
  if (typeof one !== "object" || typeof other !== "object" || !one || !other) return one === other;

  const keys = Object.keys(one);
  return (
    keys.length === Object.keys(other).length &&
    keys.every(
      (key) => key === "start" || key === "end" || isSame(Reflect.get(one, key), Reflect.get(other, key)),
    )
  );
}

/** Returns the steps of a path, from the last to the first. A leading "//" restricts nothing, so it is left off. */
function stepsOf(syntax: Syntax): Syntax[] {
  if (syntax.kind !== "path") return [syntax];
  return syntax.left.kind === "root" && isAnyDepth(syntax.right)
    ? []
    : [syntax.right, ...stepsOf(syntax.left)];
}

/** Returns whether the match pattern `wide` is sure to match every node that `narrow` matches. */
export function covers(wide: Syntax, narrow: Syntax): boolean {
  // The last steps are compared first for speed: most pairs differ there, and a pattern may have hundreds of rules.
  const wideEnd = wide.kind === "path" ? wide.right : wide;
  const narrowEnd = narrow.kind === "path" ? narrow.right : narrow;
  if (wideEnd.kind === "step" && narrowEnd.kind === "step" && !isNarrowerTest(narrowEnd.test, wideEnd.test))
    return false;

  const isSimpleStep = (each: Syntax): boolean =>
    each.kind === "root" ||
    isAnyDepth(each) ||
    (each.kind === "step" && (each.axis === "child" || each.axis === "attribute"));
  const wideSteps = stepsOf(wide);
  const narrowSteps = stepsOf(narrow);
  if (![...wideSteps, ...narrowSteps].every(isSimpleStep)) return isSame(wide, narrow);
  // The search below takes time that grows quickly with the number of "//".
  return wideSteps.filter(isAnyDepth).length > 4 ? isSame(wide, narrow) : coversSteps(wideSteps, narrowSteps);
}

function coversSteps([step, ...wide]: readonly Syntax[], narrow: readonly Syntax[]): boolean {
  if (!step) return true;
  if (isAnyDepth(step)) return narrow.some((_, skipped) => coversSteps(wide, narrow.slice(skipped)));

  const [other, ...rest] = narrow;
  const holds =
    step.kind === "step" && other?.kind === "step" ? coversStep(step, other) : step.kind === other?.kind;
  return holds && coversSteps(wide, rest);
}

function conjunctsOf(predicate: Syntax): Syntax[] {
  return predicate.kind === "and" ? [predicate.left, predicate.right].flatMap(conjunctsOf) : [predicate];
}

function coversStep(wide: Step, narrow: Step): boolean {
  if (wide.axis !== narrow.axis || !isNarrowerTest(narrow.test, wide.test)) return false;
  if (wide.predicates.some(isPositional))
    return isSame(wide, { ...narrow, predicates: narrow.predicates.slice(0, wide.predicates.length) });

  // A node that is equal to a string exists, so [@type = 'a'] implies [@type].
  const known = narrow.predicates
    .filter((each) => !isPositional(each))
    .flatMap(conjunctsOf)
    .flatMap((each) =>
      each.kind === "compare" && each.left.kind === "step" && each.right.kind === "string"
        ? [each, each.left]
        : [each],
    );
  return wide.predicates.flatMap(conjunctsOf).every((needed) => known.some((each) => isSame(each, needed)));
}

/** Tells whether a node that a match pattern describes may be in the documents that are under consideration. */
export type MayOccur = (pattern: Syntax) => boolean;

/** Returns the step that a matching node itself must pass, if the pattern ends in a step to a child or an attribute. */
export function lastStepOf(pattern: Syntax): Step | undefined {
  const last = pattern.kind === "path" ? pattern.right : pattern;
  return isDownward(last) ? last : undefined;
}

function isDownward(syntax: Syntax | undefined): syntax is Step {
  return syntax?.kind === "step" && (syntax.axis === "child" || syntax.axis === "attribute");
}

/** Returns false only if no node can match both patterns. */
export function mayOverlap(one: Syntax, other: Syntax, mayOccur: MayOccur = () => true): boolean {
  if (one.kind === "union") return alternativesOf(one).some((each) => mayOverlap(each, other, mayOccur));
  if (other.kind === "union") return mayOverlap(other, one, mayOccur);
  if (one.kind === "root" || other.kind === "root") {
    const last = lastStepOf(one.kind === "root" ? other : one);
    return last === undefined || last.test.kind === "document";
  }

  // The last steps describe the same node, the steps before them its parent, and so on until a "//" comes between.
  const otherSteps = stepsOf(other);
  for (const [index, own] of stepsOf(one).entries()) {
    const facing = otherSteps[index];
    if (!isDownward(own) || !isDownward(facing)) break;
    const both = meetOf(own, facing);
    if (!both || !mayOccur(both)) return false;
  }
  return true;
}

/** Returns a step that every node passes if it passes both steps, or undefined if there can be no such node. */
function meetOf(one: Step, other: Step): Step | undefined {
  const differs = (field: keyof NodeTest): boolean =>
    one.test[field] !== undefined && other.test[field] !== undefined && one.test[field] !== other.test[field];
  if (one.axis !== other.axis || differs("local") || differs("ns") || differs("kind")) return undefined;

  const conditions = [...one.predicates, ...other.predicates]
    .filter((each) => !isPositional(each))
    .flatMap(conjunctsOf);
  // The steps may be of two schemas, in which one variable or function has two meanings. What cannot fail has neither.
  const plain = conditions.filter((each) => cannotFail(each));
  if (plain.some((each) => plain.some((rival) => excludes(each, rival)))) return undefined;
  const { kind = other.test.kind, ns = other.test.ns, local = other.test.local } = one.test;
  return stepTo(one.axis, { kind, ns, local }, conditions);
}

/** Tells whether two conditions on one node cannot both hold. */
function excludes(one: Syntax, other: Syntax): boolean {
  const own = equationOf(one);
  if (other.kind === "call" && isCallTo(other, "not"))
    return isSame(other.operands[0], one) || (own !== undefined && isSame(other.operands[0], own.attribute));

  const rival = equationOf(other);
  return !!own && !!rival && isSame(own.attribute, rival.attribute) && own.value !== rival.value;
}

/** Takes apart a condition such as `@type = 'a'`, which gives one attribute one value. */
function equationOf(condition: Syntax): { attribute: Step; value: string } | undefined {
  if (condition.kind !== "compare" || condition.comparator !== "eq") return undefined;
  const { left, right } = condition;
  if (left.kind !== "step" || left.axis !== "attribute" || right.kind !== "string") return undefined;
  return left.test.ns === undefined || left.test.local === undefined
    ? undefined
    : { attribute: left, value: right.text };
}
