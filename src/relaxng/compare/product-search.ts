import { freshName } from "../../xml/namespaces.js";
import { contains, nameKey } from "../model/name-class.js";
import { appendTo, memoised } from "../remember.js";
import type { Term } from "../validate/terms.js";
import { isValueTerm, optionsOf } from "../validate/terms.js";
import type { StepBudget } from "./budget.js";
import type { ContentComponent } from "./components.js";
import type { SampleName } from "./counterparts.js";
import type { GrammarAutomaton } from "./grammar-automaton.js";
import { HardestSamples } from "./samples.js";
import type { WitnessPart } from "./smallest.js";
import type { ValueComparison } from "./values.js";
import { structuralInclusion } from "./within.js";

// This file tests language inclusion by a breadth-first search of the product automaton, which is built on the fly. A
// product state pairs a term of one grammar with its counterparts in the other, and the transitions are derivatives
// (Brzozowski, "Derivatives of regular expressions", 1964). The path to a state where the first term is nullable and no
// counterpart is, is a counterexample.

/**
 * A letter of the product's alphabet is a child, an attribute or a text, with the leaves of the other grammar that
 * match it.
 */
export interface Letter {
  /** A text has no name. */
  readonly name: SampleName | undefined;
  readonly counterparts: readonly Term[];
  readonly isSure: boolean;
  item(): WitnessPart;
}

/** An alphabet has the letters for each leaf. A leaf that the other grammar allows nowhere in the content has none. */
export type ProductAlphabet = ReadonlyMap<Term, readonly Letter[]>;

export interface SearchContext {
  readonly from: GrammarAutomaton;
  readonly to: GrammarAutomaton;
  readonly values: ValueComparison;
  readonly budget: StepBudget;
}

interface ProductState {
  readonly own: Term;
  /** A counterpart is undefined once its structure has proved that it accepts whatever may follow. */
  readonly others: readonly (Term | undefined)[];
  readonly isSure: boolean;
  readonly hasElement: boolean;
  readonly previous?: ProductState;
  readonly item?: () => WitnessPart;
}

/** A step of the start tag rebuilds a whole term, so it counts once for every so many of the term's leaves. */
const leavesPerStep = 2;

/**
 * Runs one component of a content beside those of the other grammar, to find content that they judge differently.
 * Whatever has no letter is left out, because it is a difference of its own.
 */
export class ProductSearch {
  readonly samples = new HardestSamples();
  readonly #context: SearchContext;
  readonly #component: ContentComponent;
  readonly #alphabet: ProductAlphabet;
  readonly #isWithin: (inner: Term, outer: Term) => boolean;
  readonly #takeSteps: (steps: number) => boolean;
  #termsMade: number;
  readonly #hasValues: boolean;

  constructor(context: SearchContext, component: ContentComponent, alphabet: ProductAlphabet) {
    const { from, to, budget } = context;
    const { own, others } = component;
    this.#context = context;
    this.#component = component;
    this.#alphabet = alphabet;
    this.#isWithin = structuralInclusion(from, to, this.#coveringLeaves);
    this.#takeSteps = budget.start(others.length);
    this.#termsMade = from.terms.count + to.terms.count;
    this.#hasValues =
      from.leaves(own).some(isValueTerm) || others.some((other) => to.leaves(other).some(isValueTerm));

    const usable = from.replace(own, (leaf) =>
      isValueTerm(leaf) || alphabet.has(leaf) ? leaf : from.terms.notAllowed,
    );
    const start = this.#settled({
      own: from.withoutNestedRepeats(usable),
      others: others.map(to.withoutNestedRepeats),
      isSure: true,
      hasElement: false,
    });
    if (this.#concludes(start)) return;

    const tags = this.#startTags(start);
    if (!(tags && this.#searchContent(tags)))
      this.samples.add({
        accepted: start.others.map((other) => other === undefined),
        isSure: false,
        items: () => this.#smallest(usable),
      });
  }

  /** Takes some steps, and one more for each term made since the last call. Returns false if the budget has run out. */
  #spend(steps: number): boolean {
    const { from, to } = this.#context;
    const before = this.#termsMade;
    this.#termsMade = from.terms.count + to.terms.count;
    return this.#takeSteps(steps + this.#termsMade - before);
  }

  /** Returns the leaves of the other grammar that each accept all that a leaf does. */
  readonly #coveringLeaves = memoised((leaf: Term): readonly Term[] => {
    const { to, values } = this.#context;
    if (isValueTerm(leaf))
      return this.#component.others
        .flatMap(to.leaves)
        .filter((other) => isValueTerm(other) && values.shapeOf(other) === values.shapeOf(leaf));

    const [first, ...rest] = this.#alphabet.get(leaf) ?? [];
    return (
      first?.counterparts.filter((each) => rest.every(({ counterparts }) => counterparts.includes(each))) ??
      []
    );
  });

  #settled(state: ProductState): ProductState {
    const others = state.others.map((other) =>
      other && this.#isWithin(state.own, other) ? undefined : other,
    );
    return { ...state, others };
  }

  /** Tests whether the verdicts on a state no longer depend on what follows. If so, a sample of them is recorded. */
  #concludes(state: ProductState): boolean {
    if (state.own.kind === "notAllowed") return true;
    if (state.others.some((other) => other && other.kind !== "notAllowed")) return false;

    // A wildcard could be completed with the very attribute whose absence a counterpart has rejected.
    const hasWildcard = this.#context.from.attributesIn(state.own).some(({ name }) => name.kind !== "name");
    if (hasWildcard && state.others.some((other) => other !== undefined)) return false;

    this.samples.add({
      accepted: state.others.map((other) => other === undefined),
      isSure: state.isSure,
      items: () => [...itemsOf(state), ...this.#smallest(state.own)],
    });
    return true;
  }

  #smallest(term: Term): WitnessPart[] {
    return this.#context.from.smallestMatch(term, (leaf) => this.#alphabet.get(leaf)?.[0]?.item());
  }

  /**
   * Returns the open states at the end of the start tag, or undefined if the budget runs out. Each attribute name in
   * turn is left out, or is given with each kind of value.
   */
  #startTags(start: ProductState): ProductState[] | undefined {
    const { from, to } = this.#context;
    const byName = new Map<string, { leaf: Term; letter: Letter }[]>();
    for (const leaf of from.attributesIn(start.own))
      for (const letter of this.#alphabet.get(leaf) ?? [])
        if (letter.name) appendTo(byName, nameKey(letter.name), { leaf, letter });

    // Each alternative is searched by itself, so that those that did not change are settled at once.
    const alternatives = start.own.hasAttributes ? optionsOf(start.own) : [];
    let states: ProductState[] | undefined =
      alternatives.length > 1 ? this.#open(alternatives.map((own) => ({ ...start, own }))) : [start];

    // A name with many declarations, such as @type, decides between the alternatives, so it comes first.
    const weightOf = (letters: readonly { letter: Letter }[]): number =>
      new Set(letters.flatMap(({ letter }) => letter.counterparts)).size;
    for (const letters of [...byName.values()].sort((one, other) => weightOf(other) - weightOf(one))) {
      const name = letters[0]?.letter.name;
      if (states && name) states = this.#afterName(states, name, letters);
    }
    return (
      states &&
      this.#open(
        states.map((state) => ({
          ...state,
          own: from.derive.closeStartTag(state.own),
          others: state.others.map((other) => other && to.derive.closeStartTag(other)),
        })),
      )
    );
  }

  /** Returns the distinct states whose verdicts are still open, and records a sample for each of the others. */
  #open(states: readonly ProductState[]): ProductState[] {
    const open = new Map<string, ProductState>();
    for (const state of states.map((each) => this.#settled(each)))
      if (!this.#concludes(state)) add(open, state);
    return [...open.values()];
  }

  /**
   * Returns the states after the attributes of one name. A made-up name stands for endless names, so a start tag can
   * have any number of such attributes, and they are added until no new state is reached.
   */
  #afterName(
    states: readonly ProductState[],
    name: SampleName,
    letters: readonly { leaf: Term; letter: Letter }[],
  ): ProductState[] | undefined {
    const { from, to } = this.#context;
    const isNamed = (leaf: Term): boolean =>
      leaf.kind === "attribute" && leaf.name.kind === "name" && contains(leaf.name, name.ns, name.local);
    const ownWithout = from.replacer((leaf) => (isNamed(leaf) ? from.terms.notAllowed : leaf));
    const otherWithout = to.replacer((leaf) => (isNamed(leaf) ? to.terms.notAllowed : leaf));
    const hasName = ({ own }: ProductState): boolean =>
      letters.some(({ leaf }) => from.leaves(own).includes(leaf));

    const reached = new Map<string, ProductState>();
    for (const state of states.filter((each) => !hasName(each))) add(reached, state);

    const taken = name.isMadeUp ? this.#attributeNames() : new Set<string>();
    let frontier = states.filter(hasName);
    for (let count = 0; frontier.length > 0 && (count === 0 || name.isMadeUp); count++) {
      const local = count === 0 ? name.local : freshName(name.local, taken);
      taken.add(local);
      const next: ProductState[] = [];
      for (const state of frontier) {
        const size = state.others.reduce((sum, other) => sum + (other ? to.leaves(other).length : 0), 0);
        if (!this.#spend((letters.length + 1) * Math.ceil(size / leavesPerStep + 1))) return undefined;

        const others = state.others.map((other) => other && otherWithout(other));
        next.push({ ...state, own: ownWithout(state.own), others });
        for (const { leaf, letter } of letters) {
          const own = ownWithout(from.afterAttribute(state.own, name, [leaf]));
          if (own.kind === "notAllowed") continue;
          next.push({
            own,
            others: state.others.map(
              (other) => other && otherWithout(to.afterAttribute(other, name, letter.counterparts)),
            ),
            isSure: state.isSure && letter.isSure,
            hasElement: false,
            previous: state,
            item: () => renamed(letter.item(), local),
          });
        }
      }

      const known = reached.size;
      for (const state of this.#open(next)) add(reached, state);
      frontier = [...reached.values()].slice(known);
    }
    return [...reached.values()];
  }

  #attributeNames(): Set<string> {
    const { from } = this.#context;
    const letters = from.attributesIn(this.#component.own).flatMap((leaf) => this.#alphabet.get(leaf) ?? []);
    return new Set(letters.flatMap(({ name }) => name?.local ?? []));
  }

  /** Searches the children and text that may follow the start tags. Returns false if the budget runs out. */
  #searchContent(tags: readonly ProductState[]): boolean {
    const { from, to } = this.#context;
    const hasValues = this.#hasValues;
    const withoutValues = from.replacer((leaf) => (isValueTerm(leaf) ? from.terms.notAllowed : leaf));
    const reached = new Map<string, ProductState>();
    for (const state of tags) {
      if (hasValues) this.#sampleTexts(state);
      const rest = this.#settled({ ...state, own: withoutValues(state.own) });
      if (rest.others.some((other) => other !== undefined)) add(reached, rest);
      else if (!hasValues || from.leaves(rest.own).some(({ kind }) => kind === "element"))
        this.#concludes(rest);
    }

    for (const state of reached.values()) {
      if (this.samples.rejected?.isSure) return true;

      // Content without elements is one string, which `#sampleTexts` has judged if a datatype reads it.
      if (state.hasElement || !hasValues) {
        if (this.#concludes(state)) continue;
        if (state.own.nullable) {
          const accepted = state.others.map((other) => other?.nullable ?? true);
          this.samples.add({ accepted, isSure: state.isSure, items: () => itemsOf(state) });
        }
      }

      const moves = from.moves(state.own);
      if (!this.#spend(moves.size * (state.others.length + 1))) return this.samples.rejected?.isSure ?? false;
      for (const [leaf, rest] of moves) {
        for (const { counterparts, item, isSure } of this.#alphabet.get(leaf) ?? []) {
          add(reached, {
            own: rest,
            others: state.others.map((other) => other && to.step(other, counterparts)),
            isSure: state.isSure && isSure,
            hasElement: hasValues && (state.hasElement || leaf.kind === "element"),
            previous: state,
            item,
          });
        }
      }
    }
    return true;
  }

  /** Records samples of the content that has only text. */
  #sampleTexts(state: ProductState): void {
    const { from, to, values } = this.#context;
    const anyText = to.terms.choice(this.#component.others.map(to.textAlone));
    const hasLostValues = values
      .casesOf(from.textAlone(this.#component.own), [anyText])
      .some(({ accepted }) => !accepted[0]);

    const counterparts = state.others.map((other) => (other ? to.textAlone(other) : to.terms.text));
    for (const { text, accepted, isSure } of values.casesOf(from.textAlone(state.own), [
      ...counterparts,
      anyText,
    ])) {
      // A text that the other grammar takes with no attributes at all is a difference of its own.
      if (hasLostValues && !accepted.at(-1)) continue;
      this.samples.add({
        accepted: accepted.slice(0, -1),
        isSure: isSure && state.isSure,
        items: () => [...itemsOf(state), { kind: "text", value: text }],
      });
    }
  }
}

function renamed(item: WitnessPart, local: string): WitnessPart {
  return item.kind === "attribute" ? { ...item, name: { ...item.name, local } } : item;
}

function add(states: Map<string, ProductState>, state: ProductState): void {
  if (state.own.kind === "notAllowed") return;
  let key = `${state.own.id} ${state.isSure} ${state.hasElement}`;
  for (const other of state.others) key += ` ${other?.id}`;
  if (!states.has(key)) states.set(key, state);
}

function itemsOf(last: ProductState): WitnessPart[] {
  const items: WitnessPart[] = [];
  for (let state: ProductState | undefined = last; state; state = state.previous)
    if (state.item) items.push(state.item());
  return items.reverse();
}
