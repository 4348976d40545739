import type { Evaluation, Focus, StaticContext } from "../context.js";
import type { Sequence } from "../data/values.js";
import { type Call, FN } from "../syntax/syntax.js";
import { nodeFunctions } from "./nodes.js";
import { numberFunctions } from "./numbers.js";
import { translateRegex } from "./regex.js";
import { resourceFunctions } from "./resources.js";
import { sequenceFunctions } from "./sequences.js";
import { stringFunctions } from "./strings.js";

const library = new Map(
  [stringFunctions, numberFunctions, sequenceFunctions, nodeFunctions, resourceFunctions].flatMap((each) =>
    Object.entries(each),
  ),
);

/** Undefined for a function, or a number of arguments, that is left to Saxon-JS. */
export function builtInFor(
  { ns, local, operands: { length: arity } }: Call,
  context: StaticContext,
): ((operands: readonly Sequence[], focus: Focus, evaluation: Evaluation) => Sequence) | undefined {
  const builtIn = ns === FN ? library.get(local) : undefined;
  if (!builtIn || arity < builtIn.least || arity > builtIn.most) return undefined;

  // A call nearly always has the same pattern as the last time.
  let last: { source: string; flags: string; regex: RegExp } | undefined;
  const regex = (source: string, flags: string): RegExp => {
    if (last?.source !== source || last.flags !== flags)
      last = { source, flags, regex: translateRegex(source, flags) };
    return last.regex;
  };
  const name = `${local}()`;
  return (operands, focus, evaluation) =>
    builtIn.call(operands, { name, arity, context, focus, evaluation, regex });
}
