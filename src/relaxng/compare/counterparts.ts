import { collapse } from "../../xml/white-space.js";
import type { Name, NameClass } from "../model/name-class.js";
import { contains, hasWildcard, nameKey, plainNames, representativeNames } from "../model/name-class.js";
import { appendTo, memoised, remember } from "../remember.js";
import type { Term } from "../validate/terms.js";
import { keyOfTerms } from "./components.js";
import type { AttributeTerm, ElementTerm, GrammarAutomaton } from "./grammar-automaton.js";
import { partsOfTerm } from "./grammar-automaton.js";
import type { twinFinder } from "./twins.js";

/** A made-up name stands for all the names that a wildcard takes and that neither grammar mentions. */
export type SampleName = Name & { readonly isMadeUp?: boolean };

/**
 * A child is an element that one grammar allows under one name. Its counterparts are the leaves of the other grammar
 * that accept that name, and may accept its attributes.
 */
export interface Child {
  readonly leaf: ElementTerm;
  readonly name: SampleName;
  readonly counterparts: readonly ElementTerm[];
  /** This is true if the other content allows all the counterparts in the same places, so any one of them will do. */
  readonly areInterchangeable: boolean;
}

/** This is an attribute that one grammar allows under one name, with the leaves of the other that accept the name. */
export interface NamedAttribute {
  readonly leaf: AttributeTerm;
  readonly name: SampleName;
  readonly counterparts: readonly AttributeTerm[];
}

/** These facts about a declaration's attributes can prove that no element matches both it and another. */
interface Discriminators {
  readonly required: readonly Name[];
  /** Returns the values that an attribute may have, "any" if they are not listed, and "none" if it is not allowed. */
  valuesOf(name: Name): ReadonlySet<string> | "any" | "none";
}

/** Pairs the children and attributes of a content with those of the other grammar that apply in the same place. */
export class Counterparts {
  readonly #from: GrammarAutomaton;
  readonly #to: GrammarAutomaton;
  readonly #children = new Map<string, readonly Child[]>();
  readonly #attributes = new Map<string, readonly NamedAttribute[]>();
  readonly #ownDiscriminators = memoised((leaf: ElementTerm) => discriminatorsOf(leaf, this.#from));
  readonly #otherDiscriminators = memoised((leaf: ElementTerm) => discriminatorsOf(leaf, this.#to));

  readonly #twinOf: ReturnType<typeof twinFinder> | undefined;

  /** With `twinOf`, a child has at most one counterpart. */
  constructor(from: GrammarAutomaton, to: GrammarAutomaton, twinOf?: ReturnType<typeof twinFinder>) {
    this.#twinOf = twinOf;
    this.#from = from;
    this.#to = to;
  }

  childrenOf(own: Term, others: readonly Term[]): readonly Child[] {
    const key = keyOfTerms(own, others);
    const known = this.#children.get(key);
    if (known) return known;

    const elementsIn = (leaves: readonly Term[]): ElementTerm[] =>
      leaves.filter((leaf) => leaf.kind === "element");
    const candidates = elementsIn([...new Set(others.flatMap(this.#to.leaves))]);
    let places: ReadonlyMap<Term, string> | undefined;
    const children = pairByName(elementsIn(this.#from.leaves(own)), candidates).map(
      ({ leaf, name, counterparts }) => {
        if (counterparts.length < 2) return { leaf, name, counterparts, areInterchangeable: true };

        const possible = this.#withoutDisjoint(leaf, counterparts);
        const twin = this.#twinOf?.(leaf, possible);
        if (twin) return { leaf, name, counterparts: [twin], areInterchangeable: true };

        places ??= placesOfElements(others);
        const areInterchangeable = new Set(possible.map((each) => places?.get(each))).size === 1;
        return { leaf, name, counterparts: possible, areInterchangeable };
      },
    );
    return remember(this.#children, key, children);
  }

  attributesOf(own: Term, others: readonly Term[]): readonly NamedAttribute[] {
    const key = keyOfTerms(own, others);
    const known = this.#attributes.get(key);
    if (known) return known;

    const candidates = [...new Set(others.flatMap(this.#to.attributesIn))];
    return remember(this.#attributes, key, pairByName(this.#from.attributesIn(own), candidates));
  }

  /**
   * Drops the counterparts that accept no instance of `leaf`, such as the variants of HTML's `input` that have another
   * `@type`. A step that would drop them all is left out, so that their comparison can say what the difference is.
   */
  #withoutDisjoint(leaf: ElementTerm, counterparts: readonly ElementTerm[]): readonly ElementTerm[] {
    const own = this.#ownDiscriminators(leaf);
    const haveNoCommonValue = (other: Discriminators): boolean =>
      [...own.required, ...other.required].some((name) => {
        const ownValues = own.valuesOf(name);
        const otherValues = other.valuesOf(name);
        if (typeof ownValues === "string" || typeof otherValues === "string") return false;
        return ![...ownValues].some((value) => otherValues.has(value));
      });
    const lacksRequired = (other: Discriminators): boolean =>
      own.required.some((name) => other.valuesOf(name) === "none") ||
      other.required.some((name) => own.valuesOf(name) === "none");

    return [haveNoCommonValue, lacksRequired].reduce((left, isDisjoint) => {
      const kept = left.filter((each) => !isDisjoint(this.#otherDiscriminators(each)));
      return kept.length > 0 ? kept : left;
    }, counterparts);
  }
}

/**
 * Gives each leaf under enough names to tell the candidates apart, each time with the candidates that take the name.
 */
function pairByName<Leaf extends ElementTerm | AttributeTerm>(
  leaves: readonly Leaf[],
  candidates: readonly Leaf[],
): { leaf: Leaf; name: SampleName; counterparts: readonly Leaf[] }[] {
  const named = new Map<string, Leaf[]>();
  const wide: Leaf[] = [];
  for (const candidate of candidates) {
    const { name } = candidate.source;
    if (name.kind === "name") appendTo(named, name.local, candidate);
    else wide.push(candidate);
  }

  let representatives: readonly SampleName[] | undefined;
  const namesOf = (names: NameClass): readonly SampleName[] => {
    if (!hasWildcard(names)) return plainNames(names);
    representatives ??= representativeNames([...leaves, ...candidates].map(({ source }) => source.name));
    return representatives.filter(({ ns, local }) => contains(names, ns, local));
  };
  return leaves.flatMap((leaf) =>
    namesOf(leaf.source.name).map((name) => ({
      leaf,
      name,
      counterparts: [...(named.get(name.local) ?? []), ...wide].filter(({ source }) =>
        contains(source.name, name.ns, name.local),
      ),
    })),
  );
}

/**
 * Maps each element in the contents to a key, which two elements share only if they are options of the same choices.
 */
function placesOfElements(contents: readonly Term[]): Map<Term, string> {
  const places = new Map<Term, string>();
  const reached = new Set(contents);
  const note = (leaf: Term, place: string): void => {
    if (leaf.kind === "element") places.set(leaf, `${places.get(leaf) ?? ""} ${place}`);
  };
  for (const content of contents) note(content, `only ${content.id}`);
  for (const term of reached) {
    for (const part of partsOfTerm(term)) {
      note(part, term.kind === "choice" ? String(term.id) : `only ${part.id}`);
      reached.add(part);
    }
  }
  return places;
}

function discriminatorsOf({ source }: ElementTerm, automaton: GrammarAutomaton): Discriminators {
  const content = automaton.terms.contentOf(source);
  const required = automaton
    .split(content)
    .attributes.flatMap((part) => (part.kind === "attribute" && part.name.kind === "name" ? part.name : []));

  const valuesOf = ({ ns, local }: Name): ReturnType<Discriminators["valuesOf"]> => {
    const values = new Set<string>();
    const leaves = automaton.attributesIn(content).filter(({ name }) => contains(name, ns, local));
    for (const { content: value } of leaves) {
      if (value.nullable) values.add("");
      for (const leaf of automaton.leaves(value)) {
        // Two values of these types can match one text only if they are the same once white space is collapsed.
        if (
          leaf.kind !== "datum" ||
          leaf.source.kind !== "value" ||
          !/^(string|token)$/.test(leaf.source.type)
        )
          return "any";
        values.add(collapse(leaf.source.value));
      }
    }
    return leaves.length > 0 ? values : "none";
  };
  const known = new Map<string, ReturnType<typeof valuesOf>>();
  return {
    required,
    valuesOf: (name) => known.get(nameKey(name)) ?? remember(known, nameKey(name), valuesOf(name)),
  };
}
