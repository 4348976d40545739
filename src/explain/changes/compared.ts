import type { SampleName } from "../../relaxng/compare/counterparts.js";
import type { Difference, Differences, Meeting } from "../../relaxng/compare/differences.js";
import type { GrammarAutomaton } from "../../relaxng/compare/grammar-automaton.js";
import type { Pattern } from "../../relaxng/model/pattern.js";
import type { Term } from "../../relaxng/validate/terms.js";
import type { Obstacles } from "../obstacles.js";
import type { Compiled, Routes } from "../routes.js";

export type Version = "old" | "new";

/** This is one of the two schemas. */
export interface SchemaVersion {
  readonly version: Version;
  readonly schema: Compiled;
  readonly automaton: GrammarAutomaton;
  readonly routes: Routes;
  readonly obstacles: Obstacles | undefined;
}

/** A compared schema's `differences` are what it accepts and the other schema does not. */
export interface Compared extends SchemaVersion {
  readonly differences: Differences;
}

/** The schema `from` accepts what the difference describes, and the schema `to` does not. */
export interface DirectedDifference<Kind extends Difference["kind"] = Difference["kind"]> {
  readonly difference: Difference & { readonly kind: Kind };
  readonly from: Compared;
  readonly to: Compared;
}

export function isOfKind<Kind extends Difference["kind"]>(
  fact: DirectedDifference,
  ...kinds: Kind[]
): fact is DirectedDifference<Kind> {
  return kinds.some((kind) => kind === fact.difference.kind);
}

/** Returns the name of the child or attribute that a difference is about. */
export function subjectOf({ difference }: DirectedDifference): SampleName | undefined {
  if ("name" in difference) return difference.name;
  return difference.kind === "value" ? difference.attribute?.name : undefined;
}

/** Puts something of the schema `from`, and the same of the other schema, in the order old, new. */
export function oldThenNew<Part>({ version }: SchemaVersion, own: Part, other: Part): [Part, Part] {
  return version === "old" ? [own, other] : [other, own];
}

/** Returns the content of a meeting's element, as its author wrote it. The top of a document has the start. */
export function ownBodies({ element }: Meeting, { schema }: SchemaVersion): Pattern[] {
  return [element?.body ?? schema.grammar.start?.pattern ?? []].flat();
}

export function counterpartBodies({ element, counterparts }: Meeting, { schema }: SchemaVersion): Pattern[] {
  return element ? counterparts.map(({ body }) => body) : [schema.grammar.start?.pattern ?? []].flat();
}

/** Returns the two directions of a comparison, each as the schema `from` and the schema `to`. */
export function bothWays(old: Compared, fresh: Compared): (readonly [from: Compared, to: Compared])[] {
  return [
    [old, fresh],
    [fresh, old],
  ];
}

/** Returns the shape of each value and datatype in a term, with those of its lists. */
export function shapesIn(term: Term, { automaton, differences }: Compared): string[] {
  return automaton.flattenLists(automaton.leaves(term)).map(differences.shapeOf);
}
