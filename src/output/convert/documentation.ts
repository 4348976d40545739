import type { Define, Grammar, Pattern } from "../../relaxng/model/pattern.js";
import { allDefines, documentationsOf } from "../../relaxng/model/pattern.js";
import type { PatternSymbol } from "../../relaxng/model/scope.js";
import type { SimpleAttribute, SimpleElement } from "../../relaxng/model/simplify.js";

/** Hands out the documentation of a grammar, and knows which definitions have not had theirs written yet. */
export class Documentation {
  readonly #grammar: Grammar;
  /** For an element or attribute that is the whole of a documented definition, that definition. */
  readonly #definitions = new Map<Pattern, Define>();
  readonly #unwritten: Set<Define>;

  constructor(grammar: Grammar) {
    this.#grammar = grammar;
    this.#unwritten = new Set(allDefines(grammar).filter((each) => documentationsOf(each).length > 0));
    for (const define of this.#unwritten) this.#definitions.set(withoutCount(define.pattern), define);
  }

  /** Compact syntax usually has the comment on an element or attribute before its definition, so that counts too. */
  ofDeclarations(declarations: readonly (SimpleElement | SimpleAttribute)[]): string[] {
    return declarations.flatMap(({ source }) => [
      ...this.#take(this.#definitions.get(source)),
      ...documentationsOf(source),
    ]);
  }

  ofDefinition(symbol: PatternSymbol): string[] {
    const define = this.#grammar.defines.get(symbol);
    if (!define) return [];

    const isNamed = define.pattern.kind === "element" || define.pattern.kind === "attribute";
    return [...this.#take(define), ...(isNamed ? [] : documentationsOf(define.pattern))];
  }

  /** The grammar's own, and that of each definition which has become nothing with a name. It is asked for last. */
  get leftOver(): string[] {
    const labelled = [...this.#unwritten].flatMap((define) =>
      documentationsOf(define).map((words) => `${define.symbol.name || "start"}: ${words}`),
    );
    return [...documentationsOf(this.#grammar), ...labelled];
  }

  #take(define: Define | undefined): string[] {
    if (define) this.#unwritten.delete(define);
    return define ? documentationsOf(define) : [];
  }
}

function withoutCount(pattern: Pattern): Pattern {
  return pattern.kind === "optional" ? pattern.content : pattern;
}
