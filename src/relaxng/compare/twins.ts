import { describeNames } from "../model/name-class.js";
import type { SimpleElement } from "../model/simplify.js";
import { memoised, remember } from "../remember.js";
import type { Term } from "../validate/terms.js";
import type { ElementTerm, GrammarAutomaton } from "./grammar-automaton.js";
import { best } from "./smallest.js";

/** A declaration's features are its name, the names of its children, and its attributes with their values. */
interface DeclarationFeatures {
  readonly features: ReadonlySet<string>;
  /** This counts the earlier declarations of the same grammar that have the same features. */
  readonly rank: number;
}

/**
 * Returns a function that picks the twin of a declaration: the counterpart that is most like it. In two grammars that
 * are built alike, the twin of each declaration is its copy.
 */
export function twinFinder(
  from: GrammarAutomaton,
  to: GrammarAutomaton,
  shapeOfValue: (value: Term) => string,
): (leaf: ElementTerm, counterparts: readonly ElementTerm[]) => ElementTerm | undefined {
  const ownFeatures = featuresIn(from, shapeOfValue);
  const otherFeatures = featuresIn(to, shapeOfValue);
  const distanceFrom = memoised((leaf: ElementTerm) =>
    memoised((counterpart: ElementTerm): number => {
      const own = ownFeatures.get(leaf.source);
      const other = otherFeatures.get(counterpart.source);
      if (!own || !other) return Number.POSITIVE_INFINITY;

      // The ranks add less than one, so they decide only between declarations that are equally alike.
      const common = [...own.features].filter((each) => other.features.has(each)).length;
      const apart = Math.abs(own.rank - other.rank);
      return own.features.size + other.features.size - 2 * common + apart / (apart + 1);
    }),
  );
  return (leaf, counterparts) => best(counterparts, distanceFrom(leaf));
}

function featuresIn(
  automaton: GrammarAutomaton,
  shapeOfValue: (value: Term) => string,
): Map<SimpleElement, DeclarationFeatures> {
  const numbers = new Map<string, number>();
  const featureOf = memoised((leaf: Term): string => {
    if (leaf.kind === "attribute") return `@${describeNames(leaf.name, "")} ${shapeOfValue(leaf.content)}`;
    return leaf.kind === "element" ? describeNames(leaf.source.name, "") : shapeOfValue(leaf);
  });
  const numberOf = (feature: string): number =>
    numbers.get(feature) ?? remember(numbers, feature, numbers.size);

  const counts = new Map<string, number>();
  const entries = automaton.checked.elements.map((element) => {
    const leaves = automaton.leaves(automaton.terms.contentOf(element));
    const features = new Set([`is ${describeNames(element.name, "")}`, ...leaves.map(featureOf)]);
    const key = [...features].map(numberOf).sort().join();
    const rank = counts.get(key) ?? 0;
    counts.set(key, rank + 1);
    return [element, { features, rank }] as const;
  });
  return new Map(entries);
}
