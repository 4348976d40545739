import { rebind } from "../../relaxng/model/pattern.js";
import type { PatternSymbol } from "../../relaxng/model/scope.js";
import { type Scope, START } from "../../relaxng/model/scope.js";
import type { Module } from "../../relaxng/read/read-grammar.js";
import type { ImportedModule } from "./import-modules.js";

export interface LinkedModule extends ImportedModule {
  /** The patterns that stay in its own scope, because the schema has their names. */
  readonly clashes: readonly PatternSymbol[];
}

export interface Linked {
  readonly modules: readonly LinkedModule[];
  /** What each name that a module defines, with its prefix, means in the schema. */
  readonly imported: ReadonlyMap<string, PatternSymbol>;
}

/**
 * Brings the modules' names into the schema's scope. Where a module defines a name that is taken, both patterns live
 * on. A module that only has a `combine` for the name extends the pattern instead, as it would under rng:include.
 */
export function linkModules(modules: readonly ImportedModule[], schema: Scope): Linked {
  const imported = new Map<string, PatternSymbol>();

  const link = (module: Module, kept: readonly PatternSymbol[]): Module => {
    const { scope, definitions } = module;
    const defined = new Set(definitions.map(({ symbol }) => symbol));
    const bindings = new Map<PatternSymbol, PatternSymbol>();
    for (const symbol of scope.symbols) {
      // What a module refers to and does not define is the schema's, and so has no prefix.
      const name = defined.has(symbol) && symbol.name !== START ? scope.prefix + symbol.name : symbol.name;
      if (defined.has(symbol) && name !== START) imported.set(name, schema.symbol(name));
      if (!kept.includes(symbol)) bindings.set(symbol, schema.symbol(name));
    }
    schema.nest(scope);

    const bind = (symbol: PatternSymbol): PatternSymbol => bindings.get(symbol) ?? symbol;
    return {
      ...module,
      definitions: definitions.map((each) => ({
        ...each,
        symbol: bind(each.symbol),
        pattern: rebind(each.pattern, bind),
      })),
    };
  };

  const linked = modules.map((module) => {
    const { scope, definitions, additions } = module;
    const isPublic = (symbol: PatternSymbol): boolean =>
      symbol.name !== START && scope.find(symbol.name) === symbol;
    const whole = new Set(
      definitions.flatMap(({ symbol, combine }) => (!combine && isPublic(symbol) ? [symbol] : [])),
    );
    const clashes: PatternSymbol[] = [];
    for (const symbol of whole) {
      if (schema.isDeclared(scope.prefix + symbol.name)) clashes.push(symbol);
      else schema.declare(scope.prefix + symbol.name);
    }
    return { ...module, ...link(module, clashes), additions: additions && link(additions, []), clashes };
  });
  return { modules: linked, imported };
}
