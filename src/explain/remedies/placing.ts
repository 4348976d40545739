import type { OddEdit } from "../../odd/edit/odd-edit.js";
import { specName } from "../../odd/edit/odd-edit.js";
import type { Spec } from "../../odd/specs.js";
import { particlesIn } from "../../odd/specs.js";
import { sourcesBehind } from "../../odd/unify/chain.js";
import { best } from "../../relaxng/compare/smallest.js";
import type { Pattern } from "../../relaxng/model/pattern.js";
import { childPatterns } from "../../relaxng/model/pattern.js";
import type { ExaminedOdd } from "../examined.js";
import type { Obstacle } from "../obstacles.js";
import { keysIn } from "../obstacles.js";

// These functions find what an element needs around it and inside it, so that a valid document can hold it.

/** A candidate is a list of edits that may make the answer yes, or bring it nearer. */
export type CandidateEdits = readonly OddEdit[];

/** No more than this many candidates of one kind are offered, since each costs a compile. */
const mostAlike = 3;

export function editsOf(obstacles: readonly Obstacle[]): OddEdit[] {
  return [...new Map(obstacles.map(({ edit }) => [JSON.stringify(edit), edit])).values()];
}

export function including(spec: Spec | undefined, { obstacles }: ExaminedOdd): OddEdit[] {
  return editsOf([(spec && obstacles.ofSpec(spec.ident)) ?? []].flat());
}

/** Returns the same edits, but takes each element with the classes, macros and datatypes of its module. */
export function withModules(edits: CandidateEdits, { obstacles }: ExaminedOdd): CandidateEdits {
  return edits.flatMap((edit): OddEdit[] => {
    const spec = edit.kind === "includeSpec" && !edit.source ? obstacles.offered(edit.spec.ident) : undefined;
    if (spec?.kind !== "element" || !spec.module) return [edit];
    return [{ kind: "includeModule", module: spec.module, only: [spec.ident] }, edit];
  });
}

/** Returns every element that the schema or one of its sources has. */
export function allElements({ generation: { odd }, obstacles }: ExaminedOdd): Spec[] {
  const entries = sourcesBehind(odd).flatMap((source) => source.entries);
  const named = [...odd.specs.all, ...odd.deleted, ...entries].filter(({ kind }) => kind === "element");
  return [...new Set(named.map(({ ident }) => ident))].flatMap(
    (ident) => odd.specs.find(ident, "element") ?? obstacles.offered(ident) ?? [],
  );
}

/** This is a line of descent that the source allows, outermost element first, with the obstacles along it. */
interface Descent {
  readonly specs: readonly [Spec, ...Spec[]];
  readonly obstacles: readonly Obstacle[];
}

/** Searches upward, breadth first, for the shortest descents to an element from one that a document can hold. */
function descentsTo(spec: Spec, examined: ExaminedOdd): Descent[] {
  const held = new Set([...examined.paths.keys()].flatMap((each) => examined.routes.specOf(each) ?? []));
  const extended = (level: readonly Descent[], parents: Iterable<Spec>): Descent[] =>
    [...parents].flatMap((parent) => {
      const longer = level.flatMap(({ specs, obstacles }): Descent[] => {
        const more = examined.obstacles.ofChild(parent, specs[0].ident);
        return more ? [{ specs: [parent, ...specs], obstacles: [...more, ...obstacles] }] : [];
      });
      return best(longer, costOf) ?? [];
    });
  // A parent from the element's own module is most likely the one that it was made for.
  const costOf = ({ specs, obstacles }: Descent): number =>
    editsOf(obstacles).reduce((sum, { kind }) => sum + (kind === "restoreContent" ? 10 : 2), 0) +
    specs.filter(({ module }) => module !== spec.module).length / specs.length;

  let level: Descent[] = [{ specs: [spec], obstacles: [] }];
  let unseen: Spec[] | undefined;
  while (level.length > 0) {
    const complete = extended(level, held);
    if (complete.length > 0) return complete.sort((one, other) => costOf(one) - costOf(other));

    unseen ??= allElements(examined).filter((each) => !held.has(each) && each !== spec);
    level = extended(level, unseen);
    const reached = new Set(level.map(({ specs }) => specs[0]));
    unseen = unseen.filter((each) => !reached.has(each));
  }
  return [];
}

/** Yields the edits that give an element a place in a document, with any parents that it needs. */
export function* placing(spec: Spec, examined: ExaminedOdd): Generator<CandidateEdits> {
  yield* filling(spec, examined);
  const descents = descentsTo(spec, examined);
  const distinct = new Map(
    descents.toReversed().map((each) => [JSON.stringify(editsOf(each.obstacles)), each]),
  );
  const chosen = descents.filter((each) => [...distinct.values()].includes(each)).slice(0, mostAlike);
  for (const { specs, obstacles } of chosen) {
    const undoing = editsOf(obstacles);
    if (undoing.length === 0) for (const each of specs.slice(1, -1)) yield* filling(each, examined);
    if (!undoing.some(({ kind }) => kind === "restoreContent"))
      yield* [undoing, withModules(undoing, examined)];

    yield specs.flatMap((child, index): OddEdit[] => {
      const parent = specs[index - 1];
      const inTheWay = (parent && examined.obstacles.ofChild(parent, child.ident)) ?? [];
      const inclusion = including(child, examined);
      const isLinked = inTheWay.every(
        ({ edit }) => edit.kind === "includeSpec" && edit.spec.kind === "element",
      );
      if (!parent || (isLinked && (index > 1 || inclusion.length > 0))) return inclusion;
      return [...inclusion, { kind: "allowChild", parent: specName(parent), child: child.ident }];
    });
  }
}

/** Yields the edits that give members to the classes without which an element of the schema can never be valid. */
export function* filling(spec: Spec, examined: ExaminedOdd): Generator<CandidateEdits> {
  const element = examined.elementOf(spec);
  const needs = element ? emptyClassesIn(element.body, examined) : [];
  if (!needs) yield* restoringChildren(spec, examined);
  const classes = [...new Set(needs)];
  if (classes.length === 0) return;

  const elements = allElements(examined);
  const choices = classes.map(({ ident }) =>
    elements
      .flatMap((member) => {
        const edits = editsOf(examined.obstacles.ofMember(member.ident, ident) ?? []);
        const cost =
          edits.length * 100 + (member.module === spec.module ? 0 : 50) + keysIn(member.content).length;
        return edits.length > 0 ? { edits, cost } : [];
      })
      .sort((one, other) => one.cost - other.cost),
  );
  for (let index = 0; index < mostAlike; index++)
    yield choices.flatMap((members) => (members[index] ?? members[0])?.edits ?? []);
  yield classes.map(({ ident }) => ({ kind: "makeChildOptional", parent: specName(spec), child: ident }));
}

/**
 * Yields the edits that bring back a child which a content model names. Without its other alternatives, a model may be
 * left with only the element itself, so that no finite content satisfies it.
 */
function* restoringChildren(spec: Spec, examined: ExaminedOdd): Generator<CandidateEdits> {
  const missing = [...new Set(keysIn(spec.content))].flatMap((key) => examined.obstacles.ofSpec(key) ?? []);
  const isOptional = (ident: string): boolean =>
    particlesIn(spec.content).some((each) => "key" in each && each.key === ident && each.occurs.min === 0);
  for (const { edit } of missing)
    if (edit.kind === "includeSpec" && edit.spec.kind === "element" && !isOptional(edit.spec.ident))
      yield [edit];
  yield [{ kind: "makeChildOptional", parent: specName(spec), child: spec.ident }];
}

/**
 * Returns the fewest model classes that need a member before anything can match a pattern. It returns undefined if
 * members would not help, as for an element that must hold itself.
 */
function emptyClassesIn(start: Pattern, { schema, routes, automaton }: ExaminedOdd): Spec[] | undefined {
  const known = new Map<Pattern, Spec[] | undefined>();
  const visit = (pattern: Pattern): Spec[] | undefined => {
    if (!known.has(pattern)) {
      known.set(pattern, undefined);
      known.set(pattern, needsOf(pattern));
    }
    return known.get(pattern);
  };
  const needsOf = (pattern: Pattern): Spec[] | undefined => {
    if (pattern.kind === "notAllowed") return undefined;
    if (pattern.kind === "optional" || pattern.kind === "zeroOrMore") return [];
    if (
      pattern.kind === "element" &&
      Number.isFinite(automaton.smallest.sizeOf(schema.checked.simple.simplify(pattern)))
    )
      return [];
    if (pattern.kind === "ref") {
      const target = schema.grammar.defines.get(pattern.target)?.pattern;
      const needs = target && visit(target);
      const spec = routes.ownerOf(pattern)?.spec;
      return spec?.kind === "class" && needs?.length !== 0 ? [spec] : needs;
    }

    const parts = childPatterns(pattern).map(visit);
    if (pattern.kind === "choice") return best(parts, (each) => each?.length ?? Number.POSITIVE_INFINITY);
    return parts.every((each) => each !== undefined) ? parts.flat() : undefined;
  };
  return visit(start);
}
