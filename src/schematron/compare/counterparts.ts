import { distance } from "fastest-levenshtein";
import { alternativesOf } from "../../xpath/syntax/syntax.js";
import { lastStepOf } from "./match-patterns.js";
import type { PlacedCheck } from "./placed-checks.js";

/** A pair without `before` is a new check, and a pair without `after` is a removed one. */
export interface CheckPair {
  readonly before: PlacedCheck | undefined;
  readonly after: PlacedCheck | undefined;
  /** This is true if the two checks differ in nothing that bears on where they fire, or how severely. */
  readonly isSame: boolean;
}

/** Two checks are candidates for a pair if they have the same key, and the clue accepts their likeness. */
interface Clue {
  key(check: PlacedCheck): readonly (string | undefined)[];
  accepts?(likeness: Likeness): boolean;
}

/** This says how alike the messages and the tests of two checks are, each from 0 to 1. */
interface Likeness {
  readonly message: number;
  readonly test: number;
}

function identityOf({ meaning, severity, risks, selectors, earlier }: PlacedCheck): string {
  const sets = [selectors, earlier].map((each) =>
    each.map(({ key, blockers }) => [key, blockers].join("\n")),
  );
  const keys = [risks.map(({ key }) => key), ...sets].map((each) => [...new Set(each)].sort());
  return JSON.stringify([meaning, severity, keys]);
}

const messageOf = ({ message }: PlacedCheck): string | undefined => message || undefined;

/** The clues come from the strongest to the weakest. */
const clues: readonly Clue[] = [
  { key: (each) => [each.test?.spelling ?? "", each.context.spelling, each.message] },
  { key: (each) => [each.test?.spelling ?? "", each.context.spelling] },
  { key: (each) => [each.check?.id] },
  { key: (each) => [messageOf(each), each.context.spelling] },
  { key: (each) => [messageOf(each), each.pattern.id] },
  { key: (each) => [messageOf(each), each.test?.spelling] },
  { key: (each) => [each.pattern.id, each.test?.spelling] },
  { key: (each) => [messageOf(each)] },
  { key: (each) => [each.pattern.id, each.context.spelling] },
  { key: (each) => [each.rule.id] },
  {
    key: (each) => [each.context.spelling],
    accepts: ({ message, test }) => message > 0.6 || message + test > 1.2,
  },
  { key: (each) => [each.pattern.id], accepts: ({ message, test }) => message + test > 0.8 },
  { key: (each) => [namesMatchedBy(each)], accepts: ({ message }) => message > 0.6 },
  // A pattern that has one check on either side is one constraint, however much of it was rewritten.
  { key: (each) => [isOnlyCheck(each) ? each.pattern.id : undefined] },
];

/** Pairs each check of the new schema with the check of the old schema that it was made from, if there is one. */
export function counterparts(old: readonly PlacedCheck[], fresh: readonly PlacedCheck[]): CheckPair[] {
  const gone = new Set(old);
  const added = new Set(fresh);
  const pairs = new Map<PlacedCheck, CheckPair>();
  const pairBy = ({ key, accepts = () => true }: Clue, isSame: boolean): void => {
    const candidates = byKey(gone, key);
    for (const [shared, checks] of byKey(added, key)) {
      const matches = checks.flatMap((after) =>
        (candidates.get(shared) ?? []).map((before) => ({
          before,
          after,
          likeness: likenessOf(before, after),
        })),
      );
      matches.sort(
        ({ likeness: one }, { likeness: other }) => other.message + other.test - one.message - one.test,
      );
      for (const { before, after, likeness } of matches) {
        if (!accepts(likeness) || !gone.has(before) || !added.has(after)) continue;
        gone.delete(before);
        added.delete(after);
        pairs.set(after, { before, after, isSame });
      }
    }
  };

  pairBy({ key: (each) => [identityOf(each), each.message] }, true);
  pairBy({ key: (each) => [identityOf(each)] }, true);
  for (const clue of clues) pairBy(clue, false);
  return [
    ...fresh.map((after) => pairs.get(after) ?? { before: undefined, after, isSame: false }),
    ...[...gone].map((before) => ({ before, after: undefined, isSame: false })),
  ];
}

function isOnlyCheck({ pattern }: PlacedCheck): boolean {
  return pattern.rules.flatMap(({ body }) => body).filter(({ kind }) => kind !== "variable").length === 1;
}

function namesMatchedBy({ rule }: PlacedCheck): string {
  return alternativesOf(rule.context.syntax)
    .map((each) => lastStepOf(each)?.test.local)
    .sort()
    .join();
}

/** Groups checks by their keys. A check whose key lacks a part is left out. */
function byKey(checks: Iterable<PlacedCheck>, keyOf: Clue["key"]): Map<string, PlacedCheck[]> {
  const groups = new Map<string, PlacedCheck[]>();
  for (const check of checks) {
    const parts = keyOf(check);
    const key = JSON.stringify(parts);
    if (!parts.includes(undefined)) groups.set(key, [...(groups.get(key) ?? []), check]);
  }
  return groups;
}

function likenessOf(one: PlacedCheck, other: PlacedCheck): Likeness {
  const ratio = (own = "", facing = ""): number =>
    own === facing ? 1 : 1 - distance(own, facing) / Math.max(own.length, facing.length);
  const test = ratio(one.test?.written, other.test?.written);
  return { message: one.message && other.message ? ratio(one.message, other.message) : test, test };
}
