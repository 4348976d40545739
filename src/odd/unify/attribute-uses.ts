import type { AttDef, AttRef, Spec } from "../specs.js";

/** One attribute as a spec has it. `owner` is the spec that defines it, or that last changed it. */
export interface Attribute {
  readonly kind: "attribute";
  readonly definition: AttDef;
  readonly owner: Spec;
  /** The inherited attribute that this one changes or replaces. */
  readonly overrides?: Attribute | undefined;
}

export type AttributeUse =
  | Attribute
  /** Every attribute of a class, just as the class has them. */
  | { readonly kind: "class"; readonly spec: Spec; readonly attributes: ResolvedAttributes }
  | { readonly kind: "group" | "choice"; readonly uses: readonly AttributeUse[] }
  /** An attRef that names a pattern, such as one of an imported module. */
  | { readonly kind: "pattern"; readonly reference: AttRef; readonly name: string };

/** What did not fit, and was got round. The checks tell the author. */
export type Slip =
  /** Two inherited attributes with one name, neither of which overrides the other. */
  | { readonly kind: "rivals"; readonly kept: Attribute; readonly dropped: Attribute }
  /** An attRef to an attribute that its class lacks. */
  | { readonly kind: "unknown"; readonly reference: AttRef; readonly available: readonly Attribute[] }
  /** A change, replace or delete of an attribute that is not there. */
  | { readonly kind: "unapplied"; readonly definition: AttDef; readonly available: readonly Attribute[] }
  /** An add of one that is. */
  | { readonly kind: "repeated"; readonly definition: AttDef; readonly existing: Attribute };

export interface ResolvedAttributes {
  readonly uses: readonly AttributeUse[];
  readonly all: readonly Attribute[];
  /** Those of `all` that the spec itself defines or changes. */
  readonly own: readonly Attribute[];
  /** The inherited attributes that the spec deletes. */
  readonly deleted: readonly Attribute[];
  /** A bit for the name of each of `all`. */
  readonly names: bigint;
  readonly slips: readonly Slip[];
}

/** What becomes of an inherited attribute: another one in its place, or none. */
export type Outcomes = Map<Attribute, Attribute | undefined>;

export function flatten(uses: readonly AttributeUse[]): Attribute[] {
  const lists = uses.map((use) => {
    if (use.kind === "attribute") return use;
    if (use.kind === "pattern") return [];
    return use.kind === "class" ? use.attributes.all : flatten(use.uses);
  });
  // concat is many times quicker than flat.
  const none: Attribute[] = [];
  return none.concat(...lists);
}

/** A class that loses or changes an attribute is spelled out; any other stays one reference. With `seen`, repeats go too. */
export function withOutcomes(
  uses: readonly AttributeUse[],
  outcomes: Outcomes,
  seen: Set<Attribute> | undefined,
): AttributeUse[] {
  return uses.flatMap((use): AttributeUse[] => {
    switch (use.kind) {
      case "pattern":
        return [use];
      case "attribute": {
        if (seen?.has(use)) return [];
        seen?.add(use);
        const outcome = outcomes.get(use);
        return outcome ? withOutcomes([outcome], outcomes, seen) : outcomes.has(use) ? [] : [use];
      }
      case "class": {
        const { all, uses: inner } = use.attributes;
        const isTouched = [...outcomes.keys()].some((attribute) => all.includes(attribute));
        if (isTouched || (seen && all.some((attribute) => seen.has(attribute))))
          return withOutcomes(inner, outcomes, seen);
        if (seen) for (const attribute of all) seen.add(attribute);
        return [use];
      }
      default: {
        const options = use.uses
          .map((option) => withOutcomes([option], outcomes, seen))
          .filter((option) => option.length > 0);
        const inner = options.flatMap((option): AttributeUse[] =>
          option.length > 1 ? [{ kind: "group", uses: option }] : option,
        );
        return inner.length > 1 ? [{ kind: use.kind, uses: inner }] : inner;
      }
    }
  });
}
