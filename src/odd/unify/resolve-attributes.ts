import { type Diagnostics, fail } from "../../diagnostics/diagnostics.js";
import { limits } from "../../diagnostics/limits.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { NameBits } from "../../relaxng/model/name-bits.js";
import { nameKey } from "../../relaxng/model/name-class.js";
import {
  type AttDef,
  type AttList,
  type AttRef,
  attDefsOf,
  isAttributeClass,
  membershipsOf,
  type Spec,
} from "../specs.js";
import { findAttribute, mergeAttDef, warnExists, warnNothingTo } from "./merge.js";
import type { UnifiedOdd } from "./unify.js";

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
  | { readonly kind: "class"; readonly spec: Spec }
  | { readonly kind: "group" | "choice"; readonly uses: readonly AttributeUse[] }
  /** An attRef that names a pattern, such as one of an imported module. */
  | { readonly kind: "pattern"; readonly reference: AttRef; readonly name: string };

export interface ResolvedAttributes {
  readonly uses: readonly AttributeUse[];
  readonly all: readonly Attribute[];
  /** Those of `all` that the spec itself defines or changes. */
  readonly own: readonly Attribute[];
  /** The inherited attributes that the spec deletes. */
  readonly deleted: readonly Attribute[];
  /** A bit for the name of each of `all`. */
  readonly names: bigint;
}

/** What becomes of an inherited attribute: another one in its place, or none. */
type Outcomes = Map<Attribute, Attribute | undefined>;

/** Works out the attributes of elements and classes, through inheritance and overrides. Memoised. */
export class AttributeResolver {
  readonly #odd: UnifiedOdd;
  readonly #diagnostics: Diagnostics;
  readonly #resolved = new Map<Spec, ResolvedAttributes>();
  readonly #open = new Set<Spec>();
  readonly #nameBits = new NameBits();

  constructor(odd: UnifiedOdd, diagnostics: Diagnostics) {
    this.#odd = odd;
    this.#diagnostics = diagnostics;
  }

  of(spec: Spec): ResolvedAttributes {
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
  }

  #resolve(spec: Spec): ResolvedAttributes {
    const inherited: AttributeUse[] = [];
    for (const { key } of membershipsOf(spec)) {
      const parent = this.#odd.specs.find(key, "class");
      if (parent && isAttributeClass(parent)) inherited.push({ kind: "class", spec: parent });
    }

    const referenced = new Map(
      attRefsOf(spec.attList).map((reference) => [reference, this.#referenced(reference)]),
    );
    const offered = referenced.size > 0 ? [...inherited, ...[...referenced.values()].flat()] : inherited;
    const { names, hasRepeats } = this.#namesOf(offered);
    if (!spec.attList && !hasRepeats) return new LazyAttributes(inherited, [], [], names, this.flatten);

    const outcomes: Outcomes = new Map();
    const available = hasRepeats
      ? this.#withoutRepeats(this.flatten(offered), outcomes, spec)
      : this.flatten(offered);
    const deleted: Attribute[] = [];
    const own: Attribute[] = [];

    const define = (definition: AttDef, inChoice: boolean): Attribute[] => {
      const earlier = findAttribute(own, (each) => each.definition, definition);
      const isNew = definition.mode === "add" && !(names & this.#nameBits.of(definition.name));
      const base =
        earlier ?? (isNew ? undefined : findAttribute(available, (each) => each.definition, definition));
      if (!base && definition.mode !== "add" && !this.#standsAlone(spec, definition, available)) return [];
      if (base && definition.mode === "delete") {
        outcomes.set(base, undefined);
        deleted.push(base);
        return [];
      }

      if (base && definition.mode === "add" && this.#isOwn(definition))
        warnExists(definition, "attribute", this.#diagnostics);

      const merged =
        base && definition.mode === "change"
          ? mergeAttDef(base.definition, definition, this.#diagnostics)
          : definition;
      const attribute: Attribute = {
        kind: "attribute",
        definition: merged,
        owner: spec,
        overrides: earlier ? earlier.overrides : base,
      };
      own.unshift(attribute);
      // An override takes the place of what it overrides, which may be in a choice.
      const staysInPlace = base && !inChoice && this.#isInChoice(base, inherited);
      if (base) outcomes.set(base, staysInPlace ? attribute : undefined);
      return staysInPlace ? [] : [attribute];
    };
    const listUses = (list: AttList, inChoice: boolean): AttributeUse[] => {
      const isChoice = list.org === "choice";
      const uses = list.items.flatMap((item): AttributeUse[] => {
        if (item.kind === "attDef") return define(item, inChoice || isChoice);
        if (item.kind === "attRef") return referenced.get(item) ?? [];
        const inner = listUses(item, inChoice || isChoice);
        return isChoice && inner.length > 1 ? [{ kind: "group", uses: inner }] : inner;
      });
      return isChoice && uses.length > 1 ? [{ kind: "choice", uses }] : uses;
    };

    const declared = [...inherited, ...(spec.attList ? listUses(spec.attList, false) : [])];
    const uses =
      outcomes.size === 0 && !hasRepeats
        ? declared
        : this.#apply(declared, outcomes, hasRepeats ? new Set() : undefined);
    const kept = own.filter((attribute) => !outcomes.has(attribute)).reverse();
    return new LazyAttributes(uses, kept, deleted, this.#namesOf(uses).names, this.flatten);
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
            ? this.of(use.spec).names
            : this.#namesOf(use.uses).names;
      hasRepeats ||= (names & more) !== 0n;
      names |= more;
    }
    return { names, hasRepeats };
  }

  readonly flatten = (uses: readonly AttributeUse[]): Attribute[] => {
    const lists = uses.map((use) =>
      use.kind === "attribute"
        ? use
        : use.kind === "class"
          ? this.of(use.spec).all
          : use.kind === "pattern"
            ? []
            : this.flatten(use.uses),
    );
    // concat is many times quicker than flat.
    const none: Attribute[] = [];
    return none.concat(...lists);
  };

  /** Of two inherited attributes with one name, an override wins over what it overrides, and else the first. */
  #withoutRepeats(offered: readonly Attribute[], outcomes: Outcomes, heir: Spec): Attribute[] {
    const byName = new Map<string, Attribute>();
    for (const attribute of offered) {
      const key = nameKey(attribute.definition.name);
      const rival = byName.get(key);
      if (!rival) byName.set(key, attribute);
      else if (rival !== attribute) {
        const wins = descendsFrom(attribute, rival);
        outcomes.set(wins ? rival : attribute, undefined);
        if (wins) byName.set(key, attribute);
        else if (!descendsFrom(rival, attribute)) this.#warnRivals(heir, rival, attribute);
      }
    }
    return byName.size === offered.length ? [...offered] : [...byName.values()];
  }

  #warnRivals(heir: Spec, kept: Attribute, dropped: Attribute): void {
    const { files } = this.#odd.customization;
    const at =
      [heir.at, dropped.definition.at, kept.definition.at].find(({ file }) => files.has(file.url)) ?? heir.at;
    const message = `"${heir.ident}" inherits the attribute "${kept.definition.ident}" from both ${kept.owner.ident} and ${dropped.owner.ident}. The first is used.`;
    this.#diagnostics.warning("duplicate-attribute", at, message);
  }

  #isInChoice(attribute: Attribute, uses: readonly AttributeUse[]): boolean {
    return uses.some((use) => {
      if (use.kind === "choice") return this.flatten(use.uses).includes(attribute);
      return (
        use.kind === "class" &&
        this.of(use.spec).all.includes(attribute) &&
        this.#isInChoice(attribute, this.of(use.spec).uses)
      );
    });
  }

  /** A class that loses or changes an attribute is spelled out; any other stays one reference. */
  #apply(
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
          return outcome ? this.#apply([outcome], outcomes, seen) : outcomes.has(use) ? [] : [use];
        }
        case "class": {
          const { all, uses: inner } = this.of(use.spec);
          const isTouched = [...outcomes.keys()].some((attribute) => all.includes(attribute));
          if (isTouched || (seen && all.some((attribute) => seen.has(attribute))))
            return this.#apply(inner, outcomes, seen);
          if (seen) for (const attribute of all) seen.add(attribute);
          return [use];
        }
        default: {
          const options = use.uses
            .map((option) => this.#apply([option], outcomes, seen))
            .filter((option) => option.length > 0);
          const inner = options.flatMap((option): AttributeUse[] =>
            option.length > 1 ? [{ kind: "group", uses: option }] : option,
          );
          return inner.length > 1 ? [{ kind: use.kind, uses: inner }] : inner;
        }
      }
    });
  }

  #referenced(reference: AttRef): AttributeUse[] {
    const { className, key, at } = reference;
    if (className === undefined) return key === undefined ? [] : [{ kind: "pattern", reference, name: key }];

    const parent = this.#odd.specs.find(className, "class");
    if (!parent) return [];
    if (key === undefined) return [{ kind: "class", spec: parent }];

    // Older ODDs name the attribute as its pattern does, without the colon.
    const { all } = this.of(parent);
    const found =
      all.find(({ definition }) => definition.ident === key) ??
      all.find(({ definition }) => definition.ident.replace(":", "") === key);
    if (!found && this.#isOwn(reference) && !this.#sourceOffers(className, key)) {
      const hint = didYouMean(
        key,
        all.map(({ definition }) => definition.ident),
      );
      this.#diagnostics.warning(
        "unknown-name",
        at,
        `the class "${className}" has no attribute "${key}".${hint}`,
      );
    }
    return found ? [found] : [];
  }

  #isOwn({ at }: AttDef | AttRef): boolean {
    return this.#odd.customization.files.has(at.file.url);
  }

  /** Deals with a change, replace or delete of an attribute that is not there. Tells whether it declares one anyway. */
  #standsAlone(spec: Spec, definition: AttDef, available: readonly Attribute[]): boolean {
    const { mode, ident, at } = definition;
    const declares = mode === "replace";
    if (!this.#isOwn(definition)) return declares;

    const wasOffered = [spec.ident, ...membershipsOf(spec).map(({ key }) => key)].some((name) =>
      this.#sourceOffers(name, ident),
    );
    if (available.some((each) => each.definition.ident === ident)) {
      const message = `"${spec.ident}" has no attribute "${ident}" in the namespace "${definition.name.ns}" to ${mode}.`;
      this.#diagnostics.warning("nothing-to-change", at, message);
    } else if (wasOffered && mode === "change") {
      const message = `this change has no effect: the schema leaves out the attribute "${ident}", or the class that gives it to "${spec.ident}".`;
      this.#diagnostics.warning("nothing-to-change", at, message);
    } else if (
      !wasOffered &&
      !(
        mode === "delete" &&
        this.#odd.customization.specs.some(
          (own) =>
            own.ident === spec.ident &&
            attDefsOf(own.attList).some((each) => each.ident === ident && each.mode === "add"),
        )
      )
    ) {
      const known = [...available.map((each) => each.definition), ...attDefsOf(spec.attList)].map(
        (each) => each.ident,
      );
      warnNothingTo(definition, `attribute of "${spec.ident}" named`, known, this.#diagnostics);
    }
    return declares;
  }

  /** Whether a spec has the attribute in a source, with all of that source's classes in place. */
  #sourceOffers(ident: string, attributeIdent: string): boolean {
    const names = new Set([ident]);
    for (const name of names) {
      for (const entry of this.#odd.sources.flatMap(({ entries }) =>
        entries.filter((each) => each.ident === name),
      )) {
        const spec = entry.read(this.#diagnostics);
        if (attDefsOf(spec.attList).some((each) => each.ident === attributeIdent)) return true;
        for (const { key } of membershipsOf(spec)) names.add(key);
      }
    }
    return false;
  }
}

/** Compiling needs the flat list of few specs, so it is made when it is asked for. */
class LazyAttributes implements ResolvedAttributes {
  #all: readonly Attribute[] | undefined;

  constructor(
    readonly uses: readonly AttributeUse[],
    readonly own: readonly Attribute[],
    readonly deleted: readonly Attribute[],
    readonly names: bigint,
    private readonly flatten: (uses: readonly AttributeUse[]) => readonly Attribute[],
  ) {}

  get all(): readonly Attribute[] {
    this.#all ??= this.flatten(this.uses);
    return this.#all;
  }
}

function attRefsOf(list: AttList | undefined): AttRef[] {
  return (
    list?.items.flatMap((item) =>
      item.kind === "attRef" ? [item] : item.kind === "attList" ? attRefsOf(item) : [],
    ) ?? []
  );
}

function descendsFrom(attribute: Attribute | undefined, ancestor: Attribute): boolean {
  return attribute !== undefined && (attribute === ancestor || descendsFrom(attribute.overrides, ancestor));
}
