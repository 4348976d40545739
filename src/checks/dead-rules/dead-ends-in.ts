import type { SimpleGrammar } from "../../relaxng/model/simplify.js";
import { memoised } from "../../relaxng/remember.js";
import type { Syntax } from "../../xpath/syntax/syntax.js";
import { type DeadEnd, DeadEndFinder } from "./dead-end.js";
import { GrammarAxes } from "./grammar-axes.js";

/** Returns a function that proves, where it can, that a match pattern matches nothing in any valid document. */
export function deadEndsIn(grammar: SimpleGrammar): (pattern: Syntax) => DeadEnd | undefined {
  let finder: DeadEndFinder | undefined;
  const verdictOn = memoised((pattern: Syntax) => {
    finder ??= new DeadEndFinder(new GrammarAxes(grammar), () => false);
    return { end: finder.inContext(pattern) };
  });
  return (pattern) => verdictOn(pattern).end;
}
