import type { Location } from "../../diagnostics/location.js";
import type { Pattern } from "../../relaxng/model/pattern.js";
import type { SimpleAttribute } from "../../relaxng/model/simplify.js";
import type { PatternOwner } from "../routes.js";
import type { DirectedDifference, SchemaVersion } from "./compared.js";
import { counterpartBodies, ownBodies } from "./compared.js";

/** A link says how a content model gets a child or an attribute that the other schema's content model lacks. */
export interface Link {
  /**
   * The holder is the innermost class or macro that the element uses in both schemas, and that does not provide the
   * child or attribute in the other. It is undefined if the element itself is the holder.
   */
  readonly holder: PatternOwner | undefined;
  /** The holder gets the child or attribute from this class or macro, unless it declares it directly. */
  readonly through: PatternOwner | undefined;
  readonly at: Location;
}

/** Returns the classes and macros between a content model and one of its leaves, with the reference to each. */
export function ownersOf(
  leaf: Pattern,
  bodies: readonly Pattern[],
  { routes }: SchemaVersion,
): { owner: PatternOwner; at: Location }[] {
  const route = bodies.map((body) => routes.from(body).get(leaf)).find(Boolean) ?? [];
  const all = route.flatMap((reference) => {
    const owner = routes.ownerOf(reference);
    return owner ? { owner, at: reference.at } : [];
  });
  return all.filter(({ owner }, index) => owner !== all[index - 1]?.owner);
}

export function linkOf({ difference, from, to }: DirectedDifference<"child" | "attribute">): Link {
  const { meeting, name } = difference;
  const leaf = difference.kind === "child" ? difference.child : difference.attribute;
  const steps = ownersOf(leaf.source, ownBodies(meeting, from), from);
  // An element's own define does not count as a step on the route to the element.
  const own =
    leaf.kind === "element" && steps.at(-1)?.owner === from.routes.ownerOfElement(leaf)
      ? steps.pop()
      : undefined;

  const isUsed = (ownerName: string): boolean => {
    // A class that has nothing left to give is referred to nowhere, so it counts as used if its spec is still there.
    const defines = to.routes.owners.get(ownerName)?.defines ?? [];
    if (defines.every(({ pattern }) => to.routes.from(pattern).size === 0))
      return (
        defines.length > 0 || (to.schema.generated?.generation.odd.specs.named(ownerName).length ?? 0) > 0
      );
    return counterpartBodies(meeting, to).some((body) => {
      const reached = to.routes.definesWithin(body);
      return defines.some((define) => reached.has(to.routes.nameOf(define)));
    });
  };
  const index = steps.findLastIndex(
    ({ owner }) => isUsed(owner.name) && !to.routes.provides(owner.name, leaf.kind, name),
  );
  const next = steps[index + 1];
  // If a whole class has come or gone, that is one edit, however many classes and macros refer to it.
  const isWhole =
    next?.owner.spec && to.schema.generated?.generation.odd.specs.named(next.owner.name).length === 0;
  return {
    holder: isWhole ? undefined : steps[index]?.owner,
    through: next?.owner,
    at: (next ?? own ?? leaf).at,
  };
}

/**
 * Returns the innermost class through which an element has an attribute in both schemas. That class, or one that it
 * inherits from, has changed the attribute. If there is no such class, the element itself has.
 */
export function commonOwnerOf(
  { difference: { meeting }, from, to }: DirectedDifference,
  own: SimpleAttribute,
  counterpart: SimpleAttribute,
): string | undefined {
  const ownNames = ownersOf(own.source, ownBodies(meeting, from), from).map(({ owner }) => owner.name);
  const otherNames = ownersOf(counterpart.source, counterpartBodies(meeting, to), to).map(
    ({ owner }) => owner.name,
  );
  const common = ownNames.findLast((name) => otherNames.includes(name));
  if (common !== undefined) return common;

  // An element that changes one attribute of a class refers straight to the declarations of the others. The class that
  // has changed this one is then on only one of the two routes, and it has the attribute from the other's declarer.
  const inheritsFrom = (
    { routes }: SchemaVersion,
    name: string | undefined,
    leaf: SimpleAttribute,
  ): boolean =>
    routes.owners.get(name ?? "")?.defines.some(({ pattern }) => routes.from(pattern).has(leaf.source)) ??
    false;
  if (inheritsFrom(to, ownNames.at(-1), counterpart)) return ownNames.at(-1);
  return inheritsFrom(from, otherNames.at(-1), own) ? otherNames.at(-1) : undefined;
}
