import { type MayOccur, mayOverlap } from "./match-patterns.js";
import type { PlacedCheck } from "./placed-checks.js";
import { includes, type Selector } from "./selectors.js";

/** Proves that the checks of one schema find all that a check of another schema finds. */
export class Coverage {
  readonly #byMeaning = new Map<string, PlacedCheck[]>();

  constructor(checks: readonly PlacedCheck[]) {
    for (const each of checks)
      this.#byMeaning.set(each.meaning, [...(this.#byMeaning.get(each.meaning) ?? []), each]);
  }

  /**
   * Returns the selectors at whose nodes `check` may fire while none of these checks fires as severely. Only nodes that
   * may occur are considered.
   */
  gapsFor(check: PlacedCheck, inGrammar: MayOccur): Selector[] {
    // The documents of a pattern with @documents are not validated by the grammar.
    const mayOccur = check.documents ? () => true : inGrammar;
    const rivals = (this.#byMeaning.get(check.meaning) ?? []).filter((each) => isAsSevere(each, check));
    const isTaken = (nodes: Selector): boolean => check.earlier.some((each) => includes(each, nodes));
    const isGivenTo = (rival: PlacedCheck, nodes: Selector): boolean =>
      rival.selectors.some((each) => includes(each, nodes)) &&
      rival.earlier.every(
        (each) => isTaken(each) || !mayOccur(each.syntax) || !mayOverlap(each.syntax, nodes.syntax, mayOccur),
      );

    // A pattern opens its documents even if earlier rules take all the nodes, but those rules then show the change.
    return check.selectors.filter(
      (nodes) =>
        !rivals.some((rival) => isGivenTo(rival, nodes)) && !isTaken(nodes) && mayOccur(nodes.syntax),
    );
  }
}

function isAsSevere(one: PlacedCheck, other: PlacedCheck): boolean {
  if (one.severity === "error" || other.severity === "error") return one.severity === "error";
  return other.risks.every(({ key }) => one.risks.some((each) => each.key === key));
}
