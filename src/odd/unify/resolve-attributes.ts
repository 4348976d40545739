import { type Diagnostics, fail } from "../../diagnostics/diagnostics.js";
import { limits } from "../../diagnostics/limits.js";
import { NameBits } from "../../relaxng/model/name-bits.js";
import type { Name } from "../../relaxng/model/name-class.js";
import type { Spec } from "../specs.js";
import { attRefsOf } from "../specs.js";
import type { Attribute, AttributeUse, Outcomes, ResolvedAttributes, Slip } from "./attribute-uses.js";
import { flatten, withOutcomes } from "./attribute-uses.js";
import { declareAttributes, restoredBy } from "./declare-attributes.js";
import { inheritedUses, referencedUses, withoutRepeats } from "./inherit-attributes.js";
import type { SpecSet } from "./spec-set.js";

/**
 * Works out the attributes of elements and classes. A spec inherits the attributes of each attribute class that it is a
 * member of, directly or through other classes. Its attRefs borrow more, and its attDefs then add, change, replace or
 * delete attributes. The results are memoised.
 */
export class AttributeResolver {
  readonly #specs: Pick<SpecSet, "find">;
  readonly #diagnostics: Diagnostics;
  readonly #resolved = new Map<Spec, ResolvedAttributes>();
  readonly #open = new Set<Spec>();
  readonly #nameBits = new NameBits();

  constructor(specs: Pick<SpecSet, "find">, diagnostics: Diagnostics) {
    this.#specs = specs;
    this.#diagnostics = diagnostics;
  }

  readonly of = (spec: Spec): ResolvedAttributes => {
    let resolved = this.#resolved.get(spec);
    if (!resolved) {
      if (this.#open.has(spec)) {
        const path = [...this.#open, spec];
        fail(
          "cycle",
          spec.at,
          `the classes form a cycle: ${path
            .slice(path.indexOf(spec))
            .map(({ ident }) => ident)
            .join(" → ")}.`,
        );
      }
      if (this.#open.size >= limits.nesting)
        fail("limit", spec.at, "classes nest past the limit of 1,000 levels.");

      this.#open.add(spec);
      resolved = this.#resolve(spec);
      this.#open.delete(spec);
      this.#resolved.set(spec, resolved);
    }
    return resolved;
  };

  #resolve(spec: Spec): ResolvedAttributes {
    const slips: Slip[] = [];
    const inherited = inheritedUses(spec, this.#specs, this.of);
    const referenced = new Map(
      attRefsOf(spec.attList).map((each) => [each, referencedUses(each, this.#specs, this.of, slips)]),
    );
    const restored = referenced.size > 0 ? restoredBy(spec, referenced) : [];
    const brought = [...referenced].flatMap(([reference, uses]) =>
      restored.includes(reference) ? [] : uses,
    );
    const offered = brought.length > 0 ? [...inherited, ...brought] : inherited;
    const { names, hasRepeats } = this.#namesOf(offered);
    if (!spec.attList && !hasRepeats) return new LazyAttributes(inherited, [], [], names, slips);

    const outcomes: Outcomes = new Map();
    const available = hasRepeats ? withoutRepeats(flatten(offered), outcomes, slips) : flatten(offered);
    const mayHave = (name: Name): boolean => (names & this.#nameBits.of(name)) !== 0n;
    const inheritance = { uses: inherited, referenced, restored, available, mayHave };
    const declared = declareAttributes(spec, inheritance, outcomes, slips, this.#diagnostics);

    const all = [...inherited, ...declared.uses];
    const uses =
      outcomes.size === 0 && !hasRepeats
        ? all
        : withOutcomes(all, outcomes, hasRepeats ? new Set() : undefined);
    return new LazyAttributes(uses, declared.own, declared.deleted, this.#namesOf(uses).names, slips);
  }

  #namesOf(uses: readonly AttributeUse[]): { names: bigint; hasRepeats: boolean } {
    let names = 0n;
    let hasRepeats = false;
    for (const use of uses) {
      if (use.kind === "pattern") continue;
      const more =
        use.kind === "attribute"
          ? this.#nameBits.of(use.definition.name)
          : use.kind === "class"
            ? use.attributes.names
            : this.#namesOf(use.uses).names;
      hasRepeats ||= (names & more) !== 0n;
      names |= more;
    }
    return { names, hasRepeats };
  }
}

/** Compiling needs the flat list of attributes for only a few specs, so this class makes the list on demand. */
class LazyAttributes implements ResolvedAttributes {
  #all: readonly Attribute[] | undefined;

  constructor(
    readonly uses: readonly AttributeUse[],
    readonly own: readonly Attribute[],
    readonly deleted: readonly Attribute[],
    readonly names: bigint,
    readonly slips: readonly Slip[],
  ) {}

  get all(): readonly Attribute[] {
    this.#all ??= flatten(this.uses);
    return this.#all;
  }
}
