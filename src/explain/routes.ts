import type { CompiledOdd } from "../compile/compiled-odd.js";
import type { Spec } from "../odd/specs.js";
import { expansions } from "../odd/specs.js";
import { best } from "../relaxng/compare/smallest.js";
import type { FlatSchema } from "../relaxng/flat-schema.js";
import type { Name } from "../relaxng/model/name-class.js";
import { nameKey, plainNames } from "../relaxng/model/name-class.js";
import type { Define, Pattern, RefPattern } from "../relaxng/model/pattern.js";
import { childPatterns } from "../relaxng/model/pattern.js";
import type { PatternSymbol } from "../relaxng/model/scope.js";
import type { SimpleElement } from "../relaxng/model/simplify.js";
import { memoised } from "../relaxng/remember.js";

/** This is a schema, together with its ODD if it was compiled from one. */
export type Compiled = FlatSchema & Partial<CompiledOdd>;

/** A route lists the references that lead to a pattern, outermost first. */
export type Route = readonly RefPattern[];

/**
 * An owner is the spec that a pattern belongs to. In plain RELAX NG, it is the set of defines that are named after one
 * spec, as ODD processors name them.
 */
export interface PatternOwner {
  readonly name: string;
  readonly spec: Spec | undefined;
  readonly defines: Define[];
}

const suffix = new RegExp(`(\\.attributes|\\.attribute\\..*|_(${expansions.join("|")}))$`);

/** Finds the references through which a content model gets the elements, attributes and values that it allows. */
export class Routes {
  readonly owners = new Map<string, PatternOwner>();
  readonly #schema: Compiled;
  readonly #bySymbol = new Map<PatternSymbol, PatternOwner>();
  readonly #byElement = new Map<Pattern, PatternOwner>();
  readonly #prefix: string;

  constructor(schema: Compiled) {
    this.#schema = schema;
    const defines = [...schema.grammar.defines.values()];
    const specs = new Map(
      [...(schema.generated?.patternsOf ?? [])].flatMap(([spec, symbols]) =>
        symbols.map((symbol) => [symbol, spec]),
      ),
    );
    this.#prefix = usualPrefix(defines);
    for (const define of defines) {
      const { symbol, pattern } = define;
      const spec = specs.get(symbol);
      const name = spec?.ident ?? this.nameOf(define).replace(suffix, "");
      const known = this.owners.get(name);
      const owner = known && known.spec === spec ? known : { name, spec, defines: [] };
      if (!known) this.owners.set(name, owner);
      owner.defines.push(define);
      this.#bySymbol.set(symbol, owner);
      if (pattern.kind === "element") this.#byElement.set(pattern, owner);
    }
  }

  ownerOf({ target }: RefPattern): PatternOwner | undefined {
    return this.#bySymbol.get(target);
  }

  ownerOfDefine({ symbol }: Define): PatternOwner | undefined {
    return this.#bySymbol.get(symbol);
  }

  /** Returns the owner whose define is just this element. */
  ownerOfElement({ source }: SimpleElement): PatternOwner | undefined {
    return this.#byElement.get(source);
  }

  specOf(element: SimpleElement): Spec | undefined {
    return this.ownerOfElement(element)?.spec;
  }

  /** Returns the name of a define without the schema's prefix. */
  nameOf({ symbol: { name } }: Define): string {
    return name.slice(name.startsWith(this.#prefix) ? this.#prefix.length : 0);
  }

  /**
   * Returns the defines that a pattern reaches without entering an element or an attribute, by name and nearest first.
   */
  readonly definesWithin: (start: Pattern) => ReadonlyMap<string, Define> = memoised((start) => {
    const reached = new Set<Define>();
    const visit = (pattern: Pattern): void => {
      const define = pattern.kind === "ref" && this.#schema.grammar.defines.get(pattern.target);
      if (define) reached.add(define);
      else if (pattern.kind !== "element" && pattern.kind !== "attribute")
        childPatterns(pattern).forEach(visit);
    };
    visit(start);
    for (const { pattern } of reached) visit(pattern);
    return new Map([...reached].map((define) => [this.nameOf(define), define]));
  });

  /**
   * Maps each element, attribute and value that a pattern reaches, without entering any of them, to its shortest route.
   */
  readonly from: (start: Pattern) => ReadonlyMap<Pattern, Route> = memoised((start) => {
    const found = new Map<Pattern, Route>();
    const reached = new Map<Pattern, Route>([[start, []]]);
    for (const [body, route] of reached) {
      const visit = (pattern: Pattern): void => {
        if (pattern.kind === "ref") {
          const target = this.#schema.grammar.defines.get(pattern.target)?.pattern;
          if (target && !reached.has(target)) reached.set(target, [...route, pattern]);
        } else if (["element", "attribute", "data", "value"].includes(pattern.kind)) {
          if (!found.has(pattern)) found.set(pattern, route);
        } else childPatterns(pattern).forEach(visit);
      };
      visit(body);
    }
    return found;
  });

  /** Tests whether the class or macro called `ownerName` provides an element or attribute. */
  provides(ownerName: string, kind: "element" | "attribute", name: Name): boolean {
    const owner = this.owners.get(ownerName);
    return owner !== undefined && this.#provided(owner).has(`${kind} ${nameKey(name)}`);
  }

  readonly #provided = memoised(({ defines }: PatternOwner) => {
    const leaves = defines.flatMap(({ pattern }) => [...this.from(pattern).keys()]);
    return new Set(
      leaves.flatMap((leaf) =>
        "name" in leaf ? plainNames(leaf.name).map((name) => `${leaf.kind} ${nameKey(name)}`) : [],
      ),
    );
  });
}

/** Returns the prefix that most defines of elements have before the element's name. */
function usualPrefix(defines: readonly Define[]): string {
  const counts = new Map<string, number>();
  for (const { symbol, pattern } of defines) {
    if (
      pattern.kind !== "element" ||
      pattern.name.kind !== "name" ||
      !symbol.name.endsWith(pattern.name.local)
    )
      continue;
    const prefix = symbol.name.slice(0, -pattern.name.local.length);
    counts.set(prefix, (counts.get(prefix) ?? 0) + 1);
  }
  return best(counts, ([, count]) => -count)?.[0] ?? "";
}
