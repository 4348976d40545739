import { rebind } from "../../relaxng/model/pattern.js";
import type { PatternSymbol } from "../../relaxng/model/scope.js";
import { Scope, START } from "../../relaxng/model/scope.js";
import type { Module } from "../../relaxng/read/read-grammar.js";
import type { PatternNames } from "../pattern-names.js";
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
export function linkModules(modules: readonly ImportedModule[], names: PatternNames): Linked {
  const schema = names.scope;
  const generated = new Set(schema.symbols);
  const imported = new Map<string, PatternSymbol>();
  const defined = new Set<string>();

  const generatedAs = (name: string, { source }: ImportedModule): PatternSymbol | undefined =>
    names
      .translations(name, source.schemaPrefix)
      .map((each) => schema.find(each))
      .find((each) => each && generated.has(each));
  // A name that was free under the prefix that its module was imported for may be taken under this one.
  const displaced = new Scope();
  const shared = (name: string): PatternSymbol => {
    const symbol = schema.symbol(name);
    return generated.has(symbol) ? displaced.symbol(name) : symbol;
  };

  const link = (part: Module, module: ImportedModule, kept: readonly PatternSymbol[]): Module => {
    const { scope, definitions } = part;
    const own = new Set(definitions.map(({ symbol }) => symbol));
    const bindings = new Map<PatternSymbol, PatternSymbol>();
    for (const symbol of scope.symbols) {
      // What a module refers to and does not define is the schema's, and so has no prefix.
      const isOffered = own.has(symbol) && symbol.name !== START;
      const name = isOffered ? scope.prefix + symbol.name : symbol.name;
      const bound = generatedAs(name, module) ?? shared(name);
      if (isOffered) imported.set(name, bound);
      if (!kept.includes(symbol)) bindings.set(symbol, bound);
    }
    schema.nest(scope);

    const bind = (symbol: PatternSymbol): PatternSymbol => bindings.get(symbol) ?? symbol;
    return {
      ...part,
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
      const name = scope.prefix + symbol.name;
      if (defined.has(name) || generatedAs(name, module)) clashes.push(symbol);
      else if (!schema.isDeclared(name)) schema.declare(name);
      defined.add(name);
    }
    return {
      ...module,
      ...link(module, module, clashes),
      additions: additions && link(additions, module, []),
      clashes,
    };
  });
  schema.nest(displaced);
  return { modules: linked, imported };
}
