import type { Pointer } from "../diagnostics/message.js";
import { plainNames } from "../relaxng/model/name-class.js";
import type { SimpleElement } from "../relaxng/model/simplify.js";
import type { Check, Rule } from "../schematron/rules.js";
import { collapse } from "../xml/white-space.js";
import type { Step, Syntax } from "../xpath/syntax/syntax.js";
import { alternativesOf, isCallTo, partsOf } from "../xpath/syntax/syntax.js";
import { elementsMatchedBy } from "./changes/rule-contexts.js";
import type { ExaminedOdd } from "./examined.js";
import type { Question } from "./question.js";
import { localOf } from "./question.js";

// No rule is run here. A rule is named if its form shows that it is about the place or the attribute in question.

/** These are the names around an element: those of its parent, and those of the elements that can hold the parent. */
interface Surroundings {
  readonly parents: readonly string[];
  readonly grandparents: readonly string[];
}

/**
 * Returns the asserts and reports that may give an error for what the grammar of `examined` allows. One that `written`
 * has too gets its place there, since a remedy moves the lines of a file.
 */
export function objectionsTo(question: Question, examined: ExaminedOdd, written: ExaminedOdd): Pointer[] {
  const subject = localOf(question.child ?? question.element);
  const around = surroundingsOf(question, examined);
  const applies = (context: Syntax, check: Check): boolean =>
    elementsMatchedBy(context).includes(subject) &&
    (question.attribute
      ? [context, check.test.syntax].some((each) =>
          namesIn(each, "attribute").includes(localOf(question.attribute)),
        )
      : isAboutPlace(context, check, subject, around));

  const known = checksOf(written);
  return checksOf(examined)
    .filter(({ rule, check }) => alternativesOf(rule.context.syntax).some((each) => applies(each, check)))
    .map(({ key, check }) => ({
      text:
        collapse(check.message.map((part) => (part.kind === "text" ? part.value : "…")).join("")) ||
        `this ${check.kind} tests ${collapse(check.test.written)}`,
      at: (known.find((each) => each.key === key)?.check ?? check).at,
    }));
}

function checksOf({ schema }: ExaminedOdd): { rule: Rule; check: Check; key: string }[] {
  return (schema.rules?.patterns ?? [])
    .flatMap(({ rules }) => rules)
    .flatMap((rule) =>
      rule.body.flatMap((check) =>
        "test" in check && check.severity === "error"
          ? { rule, check, key: `${rule.context.written} ${check.test.written}` }
          : [],
      ),
    );
}

/** If a question names no parent, the parent is the one of the shortest path, which the answer shows. */
function surroundingsOf({ element, child }: Question, examined: ExaminedOdd): Surroundings {
  const namesOf = ({ name }: SimpleElement): string[] => plainNames(name).map(({ local }) => local);
  const held = [...examined.paths.keys()];
  const meant = held.filter((each) => namesOf(each).includes(localOf(element)));
  const parents = child ? meant : meant.flatMap((each) => examined.paths.get(each)?.at(-2) ?? []);
  const holders = held.filter((each) => examined.childrenOf(each).some((inner) => parents.includes(inner)));
  return { parents: parents.flatMap(namesOf), grandparents: holders.flatMap(namesOf) };
}

function namesIn(syntax: Syntax, kind: "element" | "attribute"): string[] {
  return partsOf(syntax).flatMap(
    (part) => (part.kind === "step" && part.test.kind === kind && part.test.local) || [],
  );
}

function isAboutPlace(context: Syntax, check: Check, subject: string, around: Surroundings): boolean {
  const { parents, grandparents } = around;
  const required = namesIn(context, "element").filter((name) => name !== subject);
  if (context.kind === "path" && required.length > 0) return required.some((name) => parents.includes(name));

  const { syntax } = check.test;
  if (isCallTo(syntax, check.kind === "report" ? "true" : "false"))
    return context.kind === "step" && context.predicates.length === 0;

  const steps = upwardSteps(syntax, check.kind === "report");
  const isParent = ({ test }: Step): boolean => parents.includes(test.local ?? "");
  if (steps.some(({ step, fires }) => !fires && isParent(step) && step.predicates.length === 0)) return false;

  const offending = steps.filter(({ fires }) => fires).map(({ step }) => step);
  const isNear = (step: Step): boolean =>
    isParent(step) || (step.axis === "ancestor" && grandparents.includes(step.test.local ?? ""));
  return offending.length > 0 ? offending.some(isNear) : steps.length > 0;
}

/**
 * Returns the steps of a test to a parent or an ancestor. Each says whether a match makes the check fire, or excuses.
 */
function upwardSteps(syntax: Syntax, fires: boolean): { step: Step; fires: boolean }[] {
  switch (syntax.kind) {
    case "step":
      return syntax.axis === "parent" || syntax.axis === "ancestor" ? [{ step: syntax, fires }] : [];
    case "and":
    case "or":
    case "union":
      return [syntax.left, syntax.right].flatMap((each) => upwardSteps(each, fires));
    case "sequence":
      return syntax.operands.flatMap((each) => upwardSteps(each, fires));
    case "call":
      return isCallTo(syntax, "not", "empty", "exists", "boolean")
        ? syntax.operands.flatMap((each) => upwardSteps(each, fires !== isCallTo(syntax, "not", "empty")))
        : [];
    default:
      return [];
  }
}
