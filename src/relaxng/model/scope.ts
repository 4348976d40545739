import { freshName } from "../../xml/namespaces.js";

/** What a reference is bound to. Two with one name are different patterns if their scopes differ. */
export interface PatternSymbol {
  readonly name: string;
}

/** The name of a grammar's `start`. No define can have it. */
export const START = "";

/** The pattern names of one grammar. */
export class Scope {
  /** What the names take with them when they leave the scope. */
  readonly prefix: string;
  readonly inner: Scope[] = [];
  readonly #symbols = new Map<string, PatternSymbol>();
  readonly #declared = new Set<string>();

  constructor(prefix = "") {
    this.prefix = prefix;
  }

  get symbols(): Iterable<PatternSymbol> {
    return this.#symbols.values();
  }

  find(name: string): PatternSymbol | undefined {
    return this.#symbols.get(name);
  }

  /** The same for every mention of a name, whether that comes before its definition or after. */
  symbol(name: string): PatternSymbol {
    let symbol = this.#symbols.get(name);
    if (!symbol) {
      symbol = { name };
      this.#symbols.set(name, symbol);
    }
    return symbol;
  }

  /** For a pattern of its own, which is numbered if another has been declared with that name. */
  declare(wanted: string): PatternSymbol {
    const name = freshName(wanted, this.#declared, "_");
    this.#declared.add(name);
    return this.symbol(name);
  }

  isDeclared(name: string): boolean {
    return this.#declared.has(name);
  }

  nest(inner = new Scope(this.prefix)): Scope {
    this.inner.push(inner);
    return inner;
  }
}
