import type { Rule } from "../../schematron/rules.js";
import { collapse } from "../../xml/white-space.js";
import { alternativesOf, type Syntax } from "../../xpath/syntax/syntax.js";
import { tokenize } from "../../xpath/syntax/tokens.js";

/** Returns the alternatives of a rule's context as they are written. */
export function alternativesIn({ context: { written } }: Rule): string[] {
  const alternatives: string[] = [];
  let depth = 0;
  let from = 0;
  for (const { text, start } of tokenize(written)) {
    if (text === "[" || text === "(") depth++;
    else if (text === "]" || text === ")") depth--;
    else if (text === "|" && depth === 0) {
      alternatives.push(written.slice(from, start));
      from = start + 1;
    }
  }
  return [...alternatives, written.slice(from)].map((each) => collapse(each));
}

/** Returns the local names of the elements that a context ends in, or whose attributes or text it ends in. */
export function elementsMatchedBy(context: Syntax): string[] {
  switch (context.kind) {
    case "union":
      return alternativesOf(context).flatMap(elementsMatchedBy);
    case "step":
      return context.test.kind === "element" && context.test.local !== undefined ? [context.test.local] : [];
    case "path": {
      const { left, right } = context;
      const isOfParent =
        right.kind === "step" && right.test.kind !== "element" && right.axis !== "descendant-or-self";
      return elementsMatchedBy(isOfParent ? left : right);
    }
    case "filter":
    case "intersect":
    case "except":
      return elementsMatchedBy(context.left);
    default:
      return [];
  }
}
