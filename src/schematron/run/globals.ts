import { XPathCompiler } from "../../xpath/compile/compile.js";
import { compilePattern, nodesWithin, reachOf } from "../../xpath/compile/match.js";
import {
  type Binding,
  type Evaluate,
  type Evaluation,
  focusOn,
  type KeyLookUp,
  Memo,
  withCurrent,
} from "../../xpath/context.js";
import { inDocumentOrder, type Tree, type TreeNode } from "../../xpath/data/nodes.js";
import { type Item, type Sequence, stringOf, textIn } from "../../xpath/data/values.js";
import { unsupported, XPathError } from "../../xpath/errors.js";
import { type Expression, isXPath1, type Key, type Rules, type Variable } from "../rules.js";

/** The surroundings of an expression in a pattern. */
export interface Setting {
  /** The variables of its rule that are in scope. */
  readonly locals: ReadonlyMap<string, Binding>;
  onUnsupported(): void;
}

type KeyIndex = Map<string, TreeNode[]>;

/** The variables and keys that all patterns share. Each is worked out once for a document, when it is first used. */
export class Globals {
  readonly #rules: Rules;
  readonly #variables: ReadonlyMap<string, Variable>;
  readonly #bindings = new Map<Variable, { binding: Binding; isSupported: boolean }>();
  readonly #keys = new Map<string, KeyLookUp | undefined>();

  constructor(rules: Rules, variables: ReadonlyMap<string, Variable>) {
    this.#rules = rules;
    this.#variables = variables;
  }

  compilerFor({ at, base }: Expression, { locals, onUnsupported }: Setting): XPathCompiler {
    return new XPathCompiler({
      at,
      base,
      isCompatible: isXPath1(this.#rules),
      variable: (name) => locals.get(name) ?? this.#variable(name, onUnsupported),
      key: (name) => this.#key(name),
      onUnsupported,
    });
  }

  valueOf({ value, type }: Variable, setting: Setting): Evaluate {
    if (!value) {
      setting.onUnsupported();
      return unsupported;
    }
    const compiler = this.compilerFor(value, setting);
    return type ? compiler.coerced(value.syntax, type) : compiler.value(value.syntax);
  }

  #variable(name: string, onUnsupported: () => void): Binding | undefined {
    const variable = this.#variables.get(name);
    if (!variable) return undefined;

    const known = this.#bindings.get(variable) ?? this.#bind(variable);
    this.#bindings.set(variable, known);
    if (!known.isSupported) onUnsupported();
    return known.binding;
  }

  #bind(variable: Variable): { binding: Binding; isSupported: boolean } {
    let isSupported = true;
    const evaluate = this.valueOf(variable, {
      locals: new Map(),
      onUnsupported() {
        isSupported = false;
      },
    });

    const memo = new Memo<Sequence | XPathError>();
    const compute = (evaluation: Evaluation): Sequence | XPathError => {
      try {
        return evaluate(focusOn(evaluation.primary), withCurrent(evaluation, evaluation.primary));
      } catch (thrown) {
        if (thrown instanceof XPathError) return thrown;
        throw thrown;
      }
    };
    const read = (evaluation: Evaluation): Sequence => {
      const value = memo.of([], evaluation, () => compute(evaluation));
      if (value instanceof XPathError) throw value;
      return value;
    };
    return { binding: { isSteady: true, read }, isSupported };
  }

  #key(name: string): KeyLookUp | undefined {
    if (!this.#keys.has(name))
      this.#keys.set(name, this.#compileKey(this.#rules.keys.filter((key) => key.name === name)));
    return this.#keys.get(name);
  }

  /** XSLT 3.0, 20.2.2, for keys that are strings. */
  #compileKey(keys: readonly Key[]): KeyLookUp | undefined {
    const setting = { locals: new Map(), onUnsupported: () => {} };
    const parts = keys.flatMap(({ match, use }) =>
      use
        ? {
            reach: reachOf(match.syntax),
            matches: compilePattern(match.syntax, this.compilerFor(match, setting)),
            use: this.compilerFor(use, setting).value(use.syntax),
          }
        : [],
    );
    if (parts.length === 0 || parts.length < keys.length) return undefined;

    const textOf = (value: Item): string =>
      isXPath1(this.#rules) ? stringOf(value) : (textIn(value) ?? unsupported());
    const indexOf = (tree: Tree, outer: Evaluation): KeyIndex => {
      const index: KeyIndex = new Map();
      for (const { reach, matches, use } of parts) {
        for (const current of nodesWithin(reach, tree)) {
          const evaluation = withCurrent(outer, current);
          const values = matches(current, evaluation) ? use(focusOn(current), evaluation) : [];
          for (const value of values.map(textOf))
            if (!index.get(value)?.push(current)) index.set(value, [current]);
        }
      }
      for (const [value, nodes] of index) index.set(value, [...inDocumentOrder(nodes)]);
      return index;
    };

    const memo = new Memo<Map<Tree, KeyIndex>>();
    return (values, top, evaluation) => {
      const indexes = memo.of([], evaluation, () => new Map());
      const index = indexes.get(top.tree) ?? indexOf(top.tree, evaluation);
      indexes.set(top.tree, index);

      const lists = values.map((value) => index.get(textOf(value)) ?? []);
      const found = lists.length === 1 && lists[0] ? lists[0] : inDocumentOrder(lists.flat());
      return top.parent ? found.filter(({ order }) => order >= top.order && order <= top.last) : found;
    };
  }
}
