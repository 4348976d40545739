import type { DeadEnd } from "../../checks/dead-rules/dead-end.js";
import { deadEndsIn } from "../../checks/dead-rules/dead-ends-in.js";
import type { Loader } from "../../load/loader.js";
import type { SimpleGrammar } from "../../relaxng/model/simplify.js";
import { type CheckPair, counterparts } from "../../schematron/compare/counterparts.js";
import { Coverage } from "../../schematron/compare/coverage.js";
import type { MayOccur } from "../../schematron/compare/match-patterns.js";
import { type PlacedRules, placeRules, textOfFault } from "../../schematron/compare/placed-checks.js";
import type { Selector } from "../../schematron/compare/selectors.js";
import type { RuleFault, Rules } from "../../schematron/rules.js";

interface RulesWithGrammar extends PlacedRules {
  readonly grammar: SimpleGrammar;
}

/** This is a pair of checks whose difference may show in some text that one of the two grammars accepts. */
export interface RuleDifference extends CheckPair {
  /** The new check may fire where no old one did, in a text that the old grammar accepts. */
  readonly narrows: boolean;
  /** The old check may have fired where no new one does. */
  readonly widens: boolean;
  /** These are the nodes at which only one of the two checks may fire. */
  readonly affected: readonly Selector[];
  /** If the difference concerns only what one grammar does not allow, this says which, and what it lacks. */
  readonly moot: { readonly version: "old" | "new"; readonly end: DeadEnd } | undefined;
}

export interface RuleComparison {
  readonly pairs: readonly CheckPair[];
  readonly differences: readonly RuleDifference[];
  /** These faults, which belong to no check, are in only one of the schemas. */
  readonly faults: Readonly<Record<"old" | "new", readonly RuleFault[]>>;
}

/** Prepares the rules of one schema for `compareRules`. */
export async function rulesToCompare(
  rules: Rules | undefined,
  grammar: SimpleGrammar,
  loader: Loader,
): Promise<RulesWithGrammar> {
  return { ...(await placeRules(rules, loader)), grammar };
}

/** Compares the rules of two schemas. Whatever is not proved to fire alike is a difference. */
export function compareRules(old: RulesWithGrammar, fresh: RulesWithGrammar): RuleComparison {
  const deadEnds = { old: deadEndsIn(old.grammar), new: deadEndsIn(fresh.grammar) };
  const inOld: MayOccur = (pattern) => !deadEnds.old(pattern);
  const inNew: MayOccur = (pattern) => !deadEnds.new(pattern);
  const [byOld, byNew] = [new Coverage(old.checks), new Coverage(fresh.checks)];
  const mootIn = (version: "old" | "new", [first]: readonly Selector[]): RuleDifference["moot"] => {
    const end = first && deadEnds[version](first.syntax);
    return end && { version, end };
  };

  const pairs = counterparts(old.checks, fresh.checks);
  const differences = pairs.flatMap((pair): RuleDifference[] => {
    const { before, after, isSame } = pair;
    if (isSame) return [];

    const gained = (mayOccur: MayOccur): Selector[] => (after ? byOld.gapsFor(after, mayOccur) : []);
    const lost = (mayOccur: MayOccur): Selector[] => (before ? byNew.gapsFor(before, mayOccur) : []);
    const [breaking, harmless, freed, obsolete] = [gained(inOld), gained(inNew), lost(inNew), lost(inOld)];
    const affected = [...new Set([...breaking, ...harmless, ...freed, ...obsolete])];
    if (affected.length === 0) return [];

    const narrows = breaking.length > 0;
    const widens = freed.length > 0;
    const moot = narrows
      ? undefined
      : (mootIn("old", harmless) ?? (widens ? undefined : mootIn("new", obsolete)));
    return [{ ...pair, narrows, widens, affected, moot }];
  });
  return { pairs, differences, faults: { old: faultsOnlyIn(old, fresh), new: faultsOnlyIn(fresh, old) } };
}

function faultsOnlyIn(own: PlacedRules, other: PlacedRules): RuleFault[] {
  const shared = new Set(other.faults.map(textOfFault));
  return [...new Set(own.faults)].filter((each) => !shared.has(textOfFault(each)));
}
