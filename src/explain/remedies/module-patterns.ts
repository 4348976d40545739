import type { OddEdit, PatternAddition } from "../../odd/edit/odd-edit.js";
import { contains } from "../../relaxng/model/name-class.js";
import type { Pattern } from "../../relaxng/model/pattern.js";
import { childPatterns } from "../../relaxng/model/pattern.js";
import type { PatternSymbol } from "../../relaxng/model/scope.js";
import type { SimpleElement } from "../../relaxng/model/simplify.js";
import type { ExaminedOdd } from "../examined.js";

// No spec can change an element of a RELAX NG module. An ODD can only refer to the module's patterns, and extend them.

/** No more than this many patterns are tried, since each costs a compile. */
const mostPatterns = 4;

/** Returns the name by which an ODD refers to an element of a module, if a pattern is that element alone. */
export function patternNameOf(
  { source }: SimpleElement,
  { schema, generation }: ExaminedOdd,
): string | undefined {
  const { imported } = generation.references;
  return [...imported].find(([, symbol]) => schema.grammar.defines.get(symbol)?.pattern === source)?.[0];
}

/** Returns the defines that a pattern refers to, at every depth, without entering an element. */
function definesBelow(
  start: Pattern,
  entersAttributes: boolean,
  { schema }: ExaminedOdd,
): Set<PatternSymbol> {
  const found = new Set<PatternSymbol>();
  const visit = (pattern: Pattern | undefined): void => {
    if (!pattern || pattern.kind === "element" || (pattern.kind === "attribute" && !entersAttributes)) return;
    if (pattern.kind !== "ref") childPatterns(pattern).forEach(visit);
    else if (!found.has(pattern.target)) {
      found.add(pattern.target);
      visit(schema.grammar.defines.get(pattern.target)?.pattern);
    }
  };
  visit(start);
  return found;
}

/** Returns the edits that each add something to one pattern below `start`, the pattern with the fewest users first. */
export function extending(start: Pattern, addition: PatternAddition, examined: ExaminedOdd): OddEdit[] {
  const { schema, routes, paths, generation } = examined;
  const suits = (symbol: PatternSymbol): boolean => {
    const pattern = schema.grammar.defines.get(symbol)?.pattern;
    const leaves = [...(pattern ? routes.from(pattern).keys() : [])];
    const attributes = leaves.flatMap((leaf) => (leaf.kind === "attribute" ? leaf.name : []));
    if (addition.kind !== "attribute") return attributes.length === 0;

    const { ns, local, value } = addition;
    const isOfAttributes = leaves.length > 0 && attributes.length === leaves.length;
    return isOfAttributes && (value === undefined || attributes.every((name) => contains(name, ns, local)));
  };
  const below = definesBelow(start, false, examined);
  const used = [...paths.keys()].map(({ body }) => definesBelow(body, true, examined));

  return [...generation.references.imported]
    .filter(([, symbol]) => below.has(symbol) && suits(symbol))
    .flatMap(([pattern, symbol]) => {
      const module = schema.generated.modules.find(({ definitions }) =>
        definitions.some((each) => each.symbol === symbol),
      );
      const users = used.filter((symbols) => symbols.has(symbol)).length;
      return module
        ? { users, edit: { kind: "extendPattern", module: module.source.url, pattern, addition } as const }
        : [];
    })
    .sort((one, other) => one.users - other.users)
    .slice(0, mostPatterns)
    .map(({ edit }) => edit);
}
