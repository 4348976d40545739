import { noNamespaces } from "../../xml/tree.js";
import type { CheckedGrammar } from "../check/check-grammar.js";
import { sampleOf } from "../datatypes/samples.js";
import type { Name } from "../model/name-class.js";
import type { Simple } from "../model/simplify.js";
import { kindBits } from "../model/simplify.js";
import { memoised } from "../remember.js";
import { Derivatives } from "../validate/derivatives.js";
import { GrammarTerms } from "../validate/grammar-terms.js";
import type { Term } from "../validate/terms.js";
import { isValueTerm, optionsOf } from "../validate/terms.js";
import type { WitnessPart } from "./smallest.js";
import { best, least, Smallest, sizes } from "./smallest.js";

export type ElementTerm = Extract<Term, { kind: "element" }>;
export type AttributeTerm = Extract<Term, { kind: "attribute" }>;

/** An element may or must have a free attribute regardless of its other attributes and its content. */
export interface FreeAttribute {
  readonly term: AttributeTerm;
  readonly name: Name;
  readonly isRequired: boolean;
}

/**
 * The factors of an element's content are its free attributes and the rest. Most attributes are free, and can be
 * compared one by one.
 */
export interface Factors {
  readonly free: readonly FreeAttribute[];
  readonly rest: Term;
}

/** A split term has its parts that hold only attributes set apart from the rest, which keeps its order. */
export interface SplitTerm {
  readonly attributes: readonly Term[];
  readonly content: Term;
}

/**
 * Presents a grammar as an automaton whose states are terms, for comparing, explaining and completing. Elements that
 * nothing can match are left out.
 */
export class GrammarAutomaton {
  readonly checked: CheckedGrammar;
  readonly smallest: Smallest;
  readonly terms: GrammarTerms;
  readonly derive: Derivatives;

  constructor(checked: CheckedGrammar) {
    this.checked = checked;
    this.smallest = new Smallest(checked, (value) => this.sampleOf(this.terms.from(value)));
    this.terms = new GrammarTerms(checked, (element) => Number.isFinite(this.smallest.sizeOf(element)));
    this.derive = new Derivatives(this.terms);
  }

  /** Tests whether a term for a value, or for content without elements, accepts a text. */
  accepts(term: Term, text: string): boolean {
    const { terms } = this;
    return (
      this.derive.attributeValue(terms.after(term, terms.empty), text, noNamespaces) !== terms.notAllowed
    );
  }

  /** Returns a value that the term accepts, or the empty string if none is found. */
  readonly sampleOf: (term: Term) => string = memoised((term) => {
    const samples = this.leaves(term).flatMap((leaf) => {
      if (leaf.kind === "list")
        return [this.shortestEnd(leaf.content).join(" "), this.sampleOf(leaf.content)].filter(Boolean);
      if (leaf.kind !== "datum") return "text";
      const { source } = leaf;
      return source.kind === "value"
        ? source.value
        : (sampleOf(source, (text) => this.accepts(leaf, text)) ?? []);
    });
    return samples.find((text) => this.accepts(term, text)) ?? "";
  });

  /** Returns the attributes, elements, text and values in a term, without looking inside them. */
  readonly leaves: (term: Term) => readonly Term[] = memoised((term) => {
    if (term.kind === "empty" || term.kind === "notAllowed") return [];
    const parts = partsOfTerm(term);
    const [only] = parts;
    if (parts.length === 1 && only) return this.leaves(only);
    return parts.length === 0 ? [term] : [...new Set(parts.flatMap(this.leaves))];
  });

  readonly attributesIn: (term: Term) => readonly AttributeTerm[] = memoised((term) =>
    term.hasAttributes ? this.leaves(term).filter((leaf) => leaf.kind === "attribute") : [],
  );

  /** Returns the leaves that can each be the whole of a match. */
  readonly singles: (term: Term) => ReadonlySet<Term> = memoised((term) => {
    const parts = partsOfTerm(term);
    if (parts.length === 0) return new Set(this.leaves(term));

    const isChoice = term.kind === "choice";
    const alone = parts.filter(
      (_, index) => isChoice || parts.every((other, at) => at === index || other.nullable),
    );
    return new Set(alone.flatMap((part) => [...this.singles(part)]));
  });

  readonly split: (term: Term) => SplitTerm = memoised((term) => {
    const { terms } = this;
    if (!term.hasAttributes) return { attributes: [], content: term };
    if (term.kind === "group" || term.kind === "interleave") {
      const first = this.split(term.first);
      const second = this.split(term.second);
      return {
        attributes: [...first.attributes, ...second.attributes],
        content: terms.pair(term.kind, first.content, second.content),
      };
    }

    const [only, ...others] = optionsOf(term).filter((option) => option !== terms.empty);
    if (only?.nullable && only !== term && others.length === 0) return this.split(only);
    return this.attributesIn(term).length === this.leaves(term).length
      ? { attributes: [term], content: terms.empty }
      : { attributes: [], content: term };
  });

  /** Replaces each list among the leaves by the leaves of its items. */
  flattenLists(leaves: readonly Term[]): Term[] {
    return leaves.flatMap((leaf) => (leaf.kind === "list" ? this.leaves(leaf.content) : leaf));
  }

  /**
   * Maps each leaf in the first set of a term to the derivative by that leaf. The term must have no attributes.
   *
   * `Derivatives` derives by one event of a document, such as a name or a text. A search has no document: its alphabet
   * is the leaves themselves, and it needs the derivatives by all of them, which this finds in one pass.
   */
  readonly moves: (term: Term) => ReadonlyMap<Term, Term> = memoised((term) => {
    const { terms } = this;
    const found = new Map<Term, Term>();
    const add = (part: Term, then: (rest: Term) => Term = (rest) => rest): void => {
      const after = memoised(then);
      for (const [leaf, rest] of this.moves(part)) {
        const known = found.get(leaf);
        found.set(leaf, known ? terms.choice([known, after(rest)]) : after(rest));
      }
    };

    if (term.kind === "choice") for (const option of term.options) add(option);
    else if (term.kind === "oneOrMore")
      add(term.content, (rest) => terms.pair("group", rest, terms.choice([term, terms.empty])));
    else if (term.kind === "upTo")
      add(term.content, (rest) => terms.pair("group", rest, terms.upTo(term.content, term.max - 1)));
    else if (term.kind === "group" || term.kind === "interleave") {
      const { kind, first, second } = term;
      add(first, (rest) => terms.pair(kind, rest, second));
      if (kind === "interleave") add(second, (rest) => terms.pair(kind, first, rest));
      else if (first.nullable) add(second);
    } else if (term.kind === "text") found.set(term, term);
    else if (term.kind !== "empty" && term.kind !== "notAllowed") found.set(term, terms.empty);
    return found;
  });

  /** Returns the derivative by any one of the leaves. */
  step(term: Term, leaves: readonly Term[]): Term {
    const moves = this.moves(term);
    const { notAllowed } = this.terms;
    const [only] = leaves;
    if (only && leaves.length === 1) return moves.get(only) ?? notAllowed;
    return this.terms.choice(leaves.map((leaf) => moves.get(leaf) ?? notAllowed));
  }

  /** Returns the derivative by an attribute that has the name, and has a value that the given leaves accept. */
  afterAttribute(term: Term, name: Name, leaves: readonly Term[]): Term {
    const values = leaves.flatMap((leaf) => (leaf.kind === "attribute" ? leaf.content : []));
    const options = optionsOf(this.derive.startAttribute(term, { ...name, name: name.local }));
    return this.terms.choice(
      options.flatMap((each) => (each.kind === "after" && values.includes(each.first) ? each.second : [])),
    );
  }

  /** Returns the term with each leaf replaced by the result of `change`. */
  replace(whole: Term, change: (leaf: Term) => Term): Term {
    return this.replacer(change)(whole);
  }

  /** Returns a function that does the same to many terms, and works on a part that they share only once. */
  replacer(change: (leaf: Term) => Term): (whole: Term) => Term {
    const { terms } = this;
    const visit: (term: Term) => Term = memoised((term) => {
      if (this.leaves(term).every((leaf) => change(leaf) === leaf)) return term;
      if (term.kind === "choice") return terms.choice(term.options.map(visit));
      if (term.kind === "oneOrMore") return terms.oneOrMore(visit(term.content));
      if (term.kind === "upTo") return terms.upTo(terms.choice([visit(term.content), terms.empty]), term.max);
      if (term.kind === "group" || term.kind === "interleave")
        return terms.pair(term.kind, visit(term.first), visit(term.second));
      return change(term);
    });
    return visit;
  }

  /**
   * Returns an equal term in which no repetition of attributes directly holds another, as in `(@a*)*`. Each derivative
   * of such a term by an attribute is larger than the last, so a search would never come back to a state that it knows.
   */
  readonly withoutNestedRepeats: (term: Term) => Term = memoised((term) => {
    const { terms } = this;
    if (!term.hasAttributes) return term;
    if (term.kind === "choice") return terms.choice(term.options.map(this.withoutNestedRepeats));
    if (term.kind === "group" || term.kind === "interleave")
      return terms.pair(
        term.kind,
        this.withoutNestedRepeats(term.first),
        this.withoutNestedRepeats(term.second),
      );
    if (term.kind !== "oneOrMore") return term;

    const repeatedIn = (part: Term): Term[] =>
      optionsOf(part).flatMap((option) =>
        option.kind === "oneOrMore" ? repeatedIn(option.content) : option,
      );
    const repeated = terms.oneOrMore(
      terms.choice(repeatedIn(term.content).filter((option) => option !== terms.empty)),
    );
    return term.nullable ? terms.choice([repeated, terms.empty]) : repeated;
  });

  /** Returns the smallest content that a term accepts. `itemFor` may choose what stands for a leaf. */
  smallestMatch(term: Term, itemFor?: (leaf: Term) => WitnessPart | undefined): WitnessPart[] {
    if (term.nullable) return [];
    if (term.kind === "choice")
      return this.smallestMatch(best(term.options, this.#sizeOf) ?? this.terms.empty, itemFor);
    if (isValueTerm(term)) return [{ kind: "text", value: this.sampleOf(term) }];
    if (term.kind !== "element" && term.kind !== "attribute")
      return partsOfTerm(term).flatMap((part) => this.smallestMatch(part, itemFor));

    const item = itemFor?.(term);
    return item ? [item] : this.smallest.fill(term.source);
  }

  readonly #sizeOf: (term: Term) => number = memoised((term) => {
    if (term.nullable) return 0;
    if (term.kind === "element" || term.kind === "attribute") return this.smallest.sizeOf(term.source);
    if (isValueTerm(term)) return sizes.value;

    const ofParts = partsOfTerm(term).map(this.#sizeOf);
    return term.kind === "choice" ? least(ofParts) : ofParts.reduce((sum, size) => sum + size, 0);
  });

  /** Returns the term for the texts that a term accepts without child elements, whichever attributes come with them. */
  readonly textAlone: (term: Term) => Term = memoised((term) => {
    const { empty, notAllowed } = this.terms;
    return this.replace(term, (leaf) =>
      leaf.kind === "element" ? notAllowed : leaf.kind === "attribute" ? empty : leaf,
    );
  });

  /**
   * Splits the free attributes off a pattern, which RELAX NG 7.3 makes sound. The pattern is judged as a term, so an
   * attribute is free if it depends only on an element that nothing can match.
   */
  readonly factors: (pattern: Simple) => Factors = memoised((pattern) => {
    const { terms } = this;
    if (pattern.holds & kindBits.attribute && (pattern.kind === "group" || pattern.kind === "interleave")) {
      const { kind } = pattern;
      const parts = pattern.parts.map(this.factors);
      return {
        free: parts.flatMap(({ free }) => free),
        rest: parts.reduceRight((later, { rest }) => terms.pair(kind, rest, later), terms.empty),
      };
    }

    const whole = terms.from(pattern);
    const [term, ...others] = optionsOf(whole).filter((option) => option !== terms.empty);
    if (term?.kind !== "attribute" || term.name.kind !== "name" || others.length > 0)
      return { free: [], rest: whole };
    return { free: [{ term, name: term.name, isRequired: term === whole }], rest: terms.empty };
  });

  /** Returns a shortest sequence of items that completes the content of a list. */
  shortestEnd(term: Term): string[] {
    const reached = new Map<Term, string[]>([[term, []]]);
    for (const [state, items] of reached) {
      if (state.nullable) return items;
      for (const [leaf, rest] of this.moves(state))
        if (!reached.has(rest)) reached.set(rest, [...items, this.sampleOf(leaf)]);
    }
    return [];
  }
}

export function partsOfTerm(term: Term): readonly Term[] {
  if (term.kind === "choice") return term.options;
  if (term.kind === "oneOrMore" || term.kind === "upTo") return [term.content];
  return "first" in term ? [term.first, term.second] : [];
}
