import { remember } from "../remember.js";
import type { Term } from "../validate/terms.js";
import { isValueTerm } from "../validate/terms.js";
import { StepBudget } from "./budget.js";
import type { ContentComponent } from "./components.js";
import { ComponentFinder, keyOfTerms } from "./components.js";
import type { Child, NamedAttribute } from "./counterparts.js";
import { Counterparts } from "./counterparts.js";
import type { GrammarAutomaton } from "./grammar-automaton.js";
import type { Letter, SearchContext } from "./product-search.js";
import { ProductSearch } from "./product-search.js";
import type { ContentSample } from "./samples.js";
import { HardestSamples } from "./samples.js";
import type { WitnessPart } from "./smallest.js";
import { twinFinder } from "./twins.js";
import type { ValueCase, ValueComparison } from "./values.js";

/** A rejection is content that the own grammar accepts, and that no counterpart accepts because of one component. */
export interface Rejection {
  /** This is the whole content if each counterpart rejects the sample for a different component. */
  readonly component: ContentComponent;
  readonly sample: ContentSample;
}

interface ContentVerdict {
  readonly rejections: readonly Rejection[];
  /** These are the hardest samples of the whole content that some counterpart accepts. */
  readonly accepted: readonly ContentSample[];
}

/**
 * A declaration is compared with all its `namesakes` together, which is exact, or only with the most similar of them,
 * which is quick. What is proved of `twins` holds, but a difference from a twin may be made up for by another namesake.
 */
export type Pairing = "namesakes" | "twins";

/** Past this many combinations of the components' samples, they are replaced by one sample that is in doubt. */
const mostCombinations = 200;

/** Compares the content of one declaration with the contents of its counterparts, a component at a time. */
export class ContentComparison {
  readonly values: ValueComparison;
  readonly components: ComponentFinder;
  readonly counterparts: Counterparts;
  readonly #context: SearchContext;
  readonly #searches = new Map<string, HardestSamples>();
  readonly #profiles = new Map<string, HardestSamples>();
  /** While profiles are iterated to their fixed point, this holds the keys of those that the round has visited. */
  #visited: Set<string> | undefined;
  #hasGrown = false;
  /** The profiles with these keys have reached their fixed point. */
  readonly #complete = new Set<string>();

  constructor(from: GrammarAutomaton, to: GrammarAutomaton, values: ValueComparison, pairing: Pairing) {
    const twinOf = pairing === "twins" ? twinFinder(from, to, values.shapeOf) : undefined;
    this.values = values;
    this.components = new ComponentFinder(from, to, values.shapeOf);
    this.counterparts = new Counterparts(from, to, twinOf);
    this.#context = { from, to, values, budget: new StepBudget(pairing === "namesakes") };
  }

  /** Once this is true, the comparison of namesakes has been cut short, and no verdict so far can be relied on. */
  get isExhausted(): boolean {
    return !this.#context.budget.allowsNamesakes;
  }

  /** Returns values of an attribute, each with the verdicts of the distinct terms in `contents`. */
  casesOfAttribute({ leaf, counterparts }: NamedAttribute): {
    contents: Term[];
    cases: readonly ValueCase[];
  } {
    const contents = [...new Set(counterparts.map(({ content }) => content))];
    return { contents, cases: this.values.casesOf(leaf.content, contents) };
  }

  compare(own: Term, others: readonly Term[]): ContentVerdict {
    const { from, to, budget } = this.#context;
    if (others.length > 1) for (const other of others) budget.spendOnNamesakes(to.leaves(other).length);
    if (this.isExhausted) return { rejections: [], accepted: [] };

    const { components, shared } = this.components.of(own, others);
    const sharedItems = (): WitnessPart[] => shared.flatMap((part) => from.smallestMatch(part));
    const withSmallest = (sample: ContentSample, missing: readonly ContentComponent[]): ContentSample => ({
      ...sample,
      items: () => [...sample.items(), ...missing.flatMap((each) => from.smallestMatch(each.own))],
    });

    const rejections: Rejection[] = [];
    const whole = new HardestSamples();
    let accepted: readonly ContentSample[] = [
      { accepted: others.map(() => true), isSure: true, items: sharedItems },
    ];
    for (const [index, component] of components.entries()) {
      const samples = this.#search(component);
      const { rejected } = samples;
      if (rejected) {
        const sample = { ...rejected, items: () => [...sharedItems(), ...rejected.items()] };
        rejections.push({ component, sample: withSmallest(sample, components.toSpliced(index, 1)) });
      }

      const pairs = combined(accepted, samples.accepted);
      if (pairs.rejected) whole.add(withSmallest(pairs.rejected, components.slice(index + 1)));
      accepted = pairs.accepted;
    }
    if (whole.rejected) rejections.push({ component: { own, others }, sample: whole.rejected });
    return { rejections, accepted };
  }

  #search(component: ContentComponent): HardestSamples {
    const { from, to } = this.#context;
    const { own, others } = component;
    const alphabet = new Map<Term, Letter[]>();
    const addLetters = (leaf: Term, letters: readonly Letter[]): void => {
      if (letters.length > 0) alphabet.set(leaf, [...(alphabet.get(leaf) ?? []), ...letters]);
    };

    // Profiles grow until they reach their fixed point, so a search is known by the profiles that it was given.
    let key = keyOfTerms(own, others);
    const children = this.counterparts
      .childrenOf(own, others)
      .filter(({ counterparts }) => counterparts.length > 0);
    for (const child of children.filter(({ areInterchangeable }) => !areInterchangeable)) {
      const profiles = this.#profilesOf(child);
      key += `; ${profiles.map(({ accepted, isSure }) => [...accepted, isSure].map(Number).join(""))}`;
      addLetters(
        child.leaf,
        profiles.map(({ accepted, isSure, items }) => ({
          name: child.name,
          counterparts: child.counterparts.filter((_, index) => accepted[index]),
          isSure,
          item: () => ({ kind: "element", name: child.name, items: items() }),
        })),
      );
    }
    const known = this.#searches.get(key);
    if (known) return known;

    for (const { leaf, name, counterparts } of children.filter(
      ({ areInterchangeable }) => areInterchangeable,
    ))
      addLetters(leaf, [
        { name, counterparts, isSure: true, item: () => from.smallest.element(leaf.source, name) },
      ]);
    for (const attribute of this.counterparts.attributesOf(own, others))
      addLetters(attribute.leaf, this.#lettersOfAttribute(attribute));
    if (others.some((other) => to.leaves(other).some((leaf) => leaf.kind === "text" || isValueTerm(leaf))))
      addLetters(from.terms.text, [
        {
          name: undefined,
          counterparts: [to.terms.text],
          isSure: true,
          item: () => ({ kind: "text", value: "text" }),
        },
      ]);
    return remember(this.#searches, key, new ProductSearch(this.#context, component, alphabet).samples);
  }

  #lettersOfAttribute(attribute: NamedAttribute): Letter[] {
    const { name, counterparts } = attribute;
    if (counterparts.length === 0) return [];

    const { contents, cases } = this.casesOfAttribute(attribute);
    const hardest = new HardestSamples<ValueCase>();
    for (const each of cases) hardest.add(each);
    return hardest.accepted.map(({ text, accepted, isSure }) => ({
      name,
      counterparts: counterparts.filter(({ content }) => accepted[contents.indexOf(content)]),
      isSure,
      item: () => ({ kind: "attribute", name, value: text }),
    }));
  }

  /**
   * Returns the profiles of a child: sample content for each least set of counterparts that it can match. Where several
   * declarations accept one name, the child's content decides between them. Declarations may contain each other, so the
   * comparison is repeated until it reaches a fixed point.
   */
  #profilesOf({ leaf, counterparts }: Child): readonly ContentSample[] {
    const { from, to } = this.#context;
    const key = keyOfTerms(leaf, counterparts);
    const found = this.#profiles.get(key) ?? remember(this.#profiles, key, new HardestSamples());
    const extend = (): void => {
      this.#visited?.add(key);
      const contents = counterparts.map(({ source }) => to.terms.contentOf(source));
      for (const sample of this.compare(from.terms.contentOf(leaf.source), contents).accepted)
        if (found.add(sample)) this.#hasGrown = true;
    };

    if (this.#complete.has(key)) return found.accepted;

    if (this.#visited) {
      if (!this.#visited.has(key)) extend();
    } else {
      do {
        this.#visited = new Set();
        this.#hasGrown = false;
        extend();
      } while (this.#hasGrown);
      for (const each of this.#visited) this.#complete.add(each);
      this.#visited = undefined;
    }
    return found.accepted;
  }
}

/**
 * Pairs each sample of some components with each sample of one more. A counterpart accepts a pair if it accepts both.
 */
function combined(earlier: readonly ContentSample[], later: readonly ContentSample[]): HardestSamples {
  const pairs = new HardestSamples();
  for (const first of earlier) {
    for (const second of later) {
      pairs.add({
        accepted: first.accepted.map((accepts, index) => accepts && second.accepted[index] === true),
        isSure: first.isSure && second.isSure,
        items: () => [...first.items(), ...second.items()],
      });
    }
  }

  const [some] = pairs.accepted;
  if (some && pairs.accepted.length > mostCombinations) {
    const all = pairs.accepted;
    pairs.accepted = [];
    const accepted = some.accepted.map((_, index) => all.every((each) => each.accepted[index]));
    pairs.add({ accepted, isSure: false, items: some.items });
  }
  return pairs;
}
