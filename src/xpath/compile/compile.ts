import {
  type Binding,
  type Compiler,
  type Evaluate,
  type Evaluation,
  type Focus,
  IndexMemo,
  Memo,
  type StaticContext,
  type Test,
} from "../context.js";
import { Decimal, empty, type Item, isTrue, type Sequence, truth } from "../data/values.js";
import { unsupported } from "../errors.js";
import { builtInFor } from "../functions/library.js";
import { compareGenerally, textsIn } from "../operators/compare.js";
import { operatorFor } from "../operators/operators.js";
import { castableTest, castTo, coerceTo, instanceTest } from "../operators/types.js";
import { usesFocus } from "../syntax/dependencies.js";
import {
  type Call,
  freeVariables,
  isCallTo,
  partsOf,
  type SequenceType,
  type Syntax,
  XS,
} from "../syntax/syntax.js";
import { compileFilter } from "./filters.js";
import { compilePath, compileStep, nodeInFocus, quicker } from "./paths.js";

type Of<Kind> = Extract<Syntax, { kind: Kind }>;
type Binder = Extract<Syntax, { kind: "for" | "let" | "some" | "every" }>;
type Operate = (operands: readonly Sequence[], focus: Focus, evaluation: Evaluation) => Sequence;

/** Below this many items, working a result out costs less than remembering it. */
const longSequence = 8;

/** Turns expressions into closures. A part that it does not support throws Unsupported when it is reached. */
export class XPathCompiler implements Compiler {
  readonly context: StaticContext;

  constructor(context: StaticContext) {
    this.context = context;
  }

  isSteady(syntax: Syntax): boolean {
    return (
      freeVariables(syntax).every((name) => this.context.variable(name)?.isSteady) &&
      !partsOf(syntax).some((part) => isCallTo(part, "current"))
    );
  }

  value(written: Syntax): Evaluate {
    const syntax = this.#quickest(written);
    switch (syntax.kind) {
      case "string":
        return constant(syntax.text);
      case "number":
        if (/e/i.test(syntax.text)) return constant(Number(syntax.text));
        return constant(syntax.text.includes(".") ? new Decimal(syntax.text) : BigInt(syntax.text));
      case "variable": {
        const binding = this.context.variable(syntax.name);
        return binding ? (_, evaluation) => binding.read(evaluation) : this.unsupported();
      }
      case "context":
        return ({ item }) => [item];
      case "root":
        return ({ item }) => [nodeInFocus(item).tree.root];
      case "step":
        return compileStep(syntax, "all", this);
      case "path":
      case "map":
        return compilePath(syntax, "all", this);
      case "filter": {
        const [items, filter] = [this.value(syntax.left), compileFilter(syntax.right, this)];
        return (focus, evaluation) => filter(items(focus, evaluation), evaluation);
      }
      case "sequence":
        return this.#operation(syntax.operands, (operands) => empty.concat(...operands));
      case "if": {
        const [condition, then, otherwise] = syntax.operands;
        const [test, yes, no] = [this.test(condition), this.value(then), this.value(otherwise)];
        return (focus, evaluation) => (test(focus, evaluation) ? yes : no)(focus, evaluation);
      }
      case "for":
      case "let":
      case "some":
      case "every":
        return this.#binder(syntax);
      case "cast":
        return this.#converted(syntax.left, castTo(syntax.type));
      case "castable":
      case "instance": {
        const test = (syntax.kind === "castable" ? castableTest : instanceTest)(syntax.type);
        return this.#converted(syntax.left, test && ((value) => truth(test(value))));
      }
      case "and":
      case "or":
        return asValue(this.test(syntax));
      case "call":
        return this.#call(syntax);
      case "other":
        return this.unsupported();
      default: {
        if (syntax.kind === "compare" && syntax.isGeneral) return asValue(this.#generalComparison(syntax));
        const operate = operatorFor(syntax, this.context.isCompatible);
        return this.#operation([syntax.left, syntax.right], ([left = empty, right = empty]) =>
          operate(left, right),
        );
      }
    }
  }

  /** The value as a variable with `as` has it. */
  coerced(syntax: Syntax, type: SequenceType): Evaluate {
    return this.#converted(syntax, coerceTo(type));
  }

  test(syntax: Syntax): Test {
    if (syntax.kind === "and" || syntax.kind === "or") {
      const [left, right] = [this.test(syntax.left), this.test(syntax.right)];
      return syntax.kind === "and"
        ? (focus, evaluation) => left(focus, evaluation) && right(focus, evaluation)
        : (focus, evaluation) => left(focus, evaluation) || right(focus, evaluation);
    }
    const evaluate = this.#anyOf(syntax);
    return (focus, evaluation) => isTrue(evaluate(focus, evaluation));
  }

  unsupported(): () => never {
    this.context.onUnsupported();
    return unsupported;
  }

  #quickest(syntax: Syntax): Syntax {
    // In compatibility mode, a boolean is compared with a sequence as a whole.
    const next = quicker(syntax, this) ?? (this.context.isCompatible ? undefined : asComparison(syntax));
    return next ? this.#quickest(next) : syntax;
  }

  /** The value, or, of the nodes of a path, any one. */
  #anyOf(written: Syntax): Evaluate {
    const syntax = this.#quickest(written);
    if (syntax.kind === "step") return compileStep(syntax, "any", this);
    return syntax.kind === "path" && syntax.right.kind === "step"
      ? compilePath(syntax, "any", this)
      : this.value(syntax);
  }

  #converted(operand: Syntax, convert: ((value: Sequence) => Sequence) | undefined): Evaluate {
    return convert ? this.#operation([operand], ([value = empty]) => convert(value)) : this.unsupported();
  }

  /** `isPure` says that the result depends on the operands alone. */
  #operation(operands: readonly Syntax[], operate: Operate, isPure = true): Evaluate {
    const parts = operands.map((operand) => this.value(operand));
    const memo = new Memo<Sequence>();
    return (focus, evaluation) => {
      const values = parts.map((part) => part(focus, evaluation));
      return isPure && values.some(({ length }) => length >= longSequence)
        ? memo.of(values, evaluation, () => operate(values, focus, evaluation))
        : operate(values, focus, evaluation);
    };
  }

  #call(call: Call): Evaluate {
    const [only, second] = call.operands;
    if (only && !second) {
      if (call.ns === XS) return this.#converted(only, castTo({ item: call.local, occurs: "?" }));
      if (isCallTo(call, "not", "boolean", "exists", "empty")) {
        const operand = this.#anyOf(only);
        const judge = isCallTo(call, "not", "boolean") ? isTrue : ({ length }: Sequence) => length > 0;
        const wanted = isCallTo(call, "boolean", "exists");
        return (focus, evaluation) => truth(judge(operand(focus, evaluation)) === wanted);
      }
    }

    const builtIn = builtInFor(call, this.context);
    if (!builtIn) return this.unsupported();
    const isPure = !usesFocus({ ...call, operands: call.operands.map(() => ({ kind: "string", text: "" })) });
    return this.#operation(call.operands, builtIn, isPure);
  }

  #generalComparison({ comparator, left, right }: Of<"compare">): Test {
    const [leftOf, rightOf] = [this.value(left), this.value(right)];
    const sets = new IndexMemo<ReadonlySet<string>>();
    return (focus, evaluation) => {
      const [one, other] = [leftOf(focus, evaluation), rightOf(focus, evaluation)];
      const [few, many] = one.length > other.length ? [other, one] : [one, other];
      const set = comparator === "eq" ? sets.of(many, evaluation, () => setOf(textsIn(many))) : undefined;
      const texts = set && textsIn(few);
      return texts
        ? texts.some((text) => set.has(text))
        : compareGenerally(comparator, one, other, this.context.isCompatible);
    };
  }

  #binder(syntax: Binder): Evaluate {
    const { kind, name } = syntax;
    const cell = {};
    const binding: Binding = { isSteady: false, read: ({ values }) => values.get(cell) ?? empty };
    const inner = new XPathCompiler({
      ...this.context,
      variable: (each) => (each === name ? binding : this.context.variable(each)),
    });
    const body =
      kind === "some" || kind === "every" ? asValue(inner.test(syntax.right)) : inner.value(syntax.right);

    const operate: Operate = ([items = empty], focus, evaluation) => {
      const bound = (value: Sequence): Sequence => {
        evaluation.values.set(cell, value);
        return body(focus, evaluation);
      };
      if (kind === "let") return bound(items);
      return kind === "for"
        ? items.flatMap((item) => bound([item]))
        : truth(items[kind]((item) => isTrue(bound([item]))));
    };
    const isPure = !usesFocus(syntax.right) && this.isSteady({ ...syntax, left: { kind: "context" } });
    return this.#operation([syntax.left], operate, isPure);
  }
}

function constant(item: Item): Evaluate {
  const value = [item];
  return () => value;
}

function asValue(test: Test): Evaluate {
  return (focus, evaluation) => truth(test(focus, evaluation));
}

function setOf(texts: readonly string[] | undefined): Set<string> | undefined {
  return texts && new Set(texts);
}

/** `some $p in //person satisfies $p/@xml:id = $ref` is `//person/@xml:id = $ref`, which a set answers. */
function asComparison(syntax: Syntax): Syntax | undefined {
  if (syntax.kind !== "some" || syntax.right.kind !== "compare" || !syntax.right.isGeneral) return undefined;

  const { name, right: comparison } = syntax;
  const isFree = (part: Syntax): boolean => !freeVariables(part).includes(name);
  const ranged = (side: Syntax): Syntax | undefined => {
    if (side.kind === "variable" && side.name === name) return syntax.left;
    const left =
      side.kind === "path" && side.right.kind === "step" && isFree(side.right) && ranged(side.left);
    return left ? { ...side, left } : undefined;
  };
  const [left, right] = [comparison.left, comparison.right].map((side) =>
    isFree(side) ? side : ranged(side),
  );
  return left && right && isFree(comparison.left) !== isFree(comparison.right)
    ? { ...comparison, left, right }
    : undefined;
}
