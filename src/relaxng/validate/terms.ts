import type { XmlName } from "../../xml/tree.js";
import type { Matcher } from "../datatypes/datatypes.js";
import type { NameClass } from "../model/name-class.js";
import type { DataPattern, ValuePattern } from "../model/pattern.js";
import type { SimpleAttribute, SimpleElement } from "../model/simplify.js";

/** A choice of only elements is one leaf. Its members are looked up by name, so it is never expanded into terms. */
export interface ElementChoice {
  names(): NameClass[];
  /** Returns a choice of `after` terms, each with a `declared` term for one of the elements that have the name. */
  open(name: XmlName): Term;
}

type LeafTerm =
  | { readonly kind: "list"; readonly content: Term }
  | {
      readonly kind: "datum";
      readonly source: DataPattern | ValuePattern;
      readonly matches: Matcher;
      readonly except: Term | undefined;
    }
  // `GrammarTerms` makes the next two kinds, which keep their source patterns.
  | {
      readonly kind: "attribute";
      readonly name: NameClass;
      readonly content: Term;
      readonly source: SimpleAttribute;
    }
  | { readonly kind: "element"; readonly source: SimpleElement; open(): Term }
  // `TabledGrammar` makes the last three kinds. `declared` stands for the content of a declaration in the tables.
  | { readonly kind: "tabledAttribute"; readonly name: NameClass; readonly content: Term }
  | { readonly kind: "tabledElements"; readonly choice: ElementChoice }
  | { readonly kind: "declared"; readonly declaration: number };

type TermShape =
  | LeafTerm
  | { readonly kind: "empty" | "notAllowed" | "text" }
  | { readonly kind: "choice"; readonly options: readonly Term[] }
  | { readonly kind: "group" | "interleave" | "after"; readonly first: Term; readonly second: Term }
  | { readonly kind: "oneOrMore"; readonly content: Term }
  /**
   * An `upTo` repeats its content at most `max` times. It replaces a run of equal optional parts, each of which would
   * add an option to the derivative.
   */
  | { readonly kind: "upTo"; readonly content: Term; readonly max: number };

/**
 * A term is an interned pattern. Two terms that are built alike from the same leaves are one object, so derivatives can
 * be memoised and stay few.
 */
export type Term = TermShape & {
  readonly id: number;
  readonly nullable: boolean;
  /** This is true if the term's derivative by a text may depend on what the text says. */
  readonly readsText: boolean;
  readonly hasAttributes: boolean;
  /** This is true if the term is an `upTo`, or has one within its `first` or `second`. */
  readonly isCounted: boolean;
};

/** Builds terms, and simplifies and interns the compound ones. Each call of `leaf` makes a new term. */
export class Terms {
  readonly #interned = new Map<string, Term>();
  #count: number;
  readonly empty: Term;
  readonly notAllowed: Term;
  readonly text: Term;

  /** The ids below `firstId` are reserved for leaves whose id the caller chooses. */
  constructor(firstId: number) {
    this.#count = firstId;
    this.empty = this.#make({ kind: "empty" }, true, false, false);
    this.notAllowed = this.#make({ kind: "notAllowed" }, false, false, false);
    this.text = this.#make({ kind: "text" }, true, false, false);
  }

  /** This number grows by one with each term that is made. */
  get count(): number {
    return this.#count;
  }

  leaf(leaf: LeafTerm, id = this.#count++): Term {
    const { kind } = leaf;
    const isAttribute = kind === "attribute" || kind === "tabledAttribute";
    return this.#make(leaf, false, isValueTerm(leaf), isAttribute, id);
  }

  choice(terms: readonly Term[]): Term {
    // Most choices in a derivative have one live option or none, and need no sorting.
    let only = this.notAllowed;
    for (let index = 0; index < terms.length; index++) {
      const term = terms[index] ?? only;
      if (term === this.notAllowed || term === only) continue;
      if (only !== this.notAllowed) return this.#choiceOfSeveral(terms);
      only = term;
    }
    return only;
  }

  #choiceOfSeveral(terms: readonly Term[]): Term {
    const members = new Set<Term>();
    for (const term of terms) {
      if (term.kind === "choice") for (const option of term.options) members.add(option);
      else if (term !== this.notAllowed) members.add(term);
    }

    const options = withoutCovered([...members]).sort((one, other) => one.id - other.id);
    if (options.length < 2) return options[0] ?? this.notAllowed;
    return this.#intern(options.map(({ id }) => id).join("|"), () => {
      const any = (flag: "nullable" | "readsText" | "hasAttributes"): boolean =>
        options.some((option) => option[flag]);
      return this.#make({ kind: "choice", options }, any("nullable"), any("readsText"), any("hasAttributes"));
    });
  }

  pair(kind: "group" | "interleave", first: Term, second: Term): Term {
    if (first === this.notAllowed || second === this.notAllowed) return this.notAllowed;
    if (first === this.empty) return second;
    if (second === this.empty) return first;

    return this.#intern(`${first.id} ${kind} ${second.id}`, () => {
      const readsText = first.readsText || second.readsText;
      return this.#make(
        { kind, first, second },
        first.nullable && second.nullable,
        readsText,
        first.hasAttributes || second.hasAttributes,
      );
    });
  }

  /** `first` is what the open element still needs, and `second` what its parent needs once it has closed. */
  after(first: Term, second: Term): Term {
    if (first === this.notAllowed || second === this.notAllowed) return this.notAllowed;
    return this.#intern(`${first.id}>${second.id}`, () =>
      this.#make({ kind: "after", first, second }, false, first.readsText, first.hasAttributes),
    );
  }

  oneOrMore(content: Term): Term {
    if (content === this.notAllowed || content === this.empty) return content;
    return this.#intern(`${content.id}+`, () =>
      this.#make({ kind: "oneOrMore", content }, content.nullable, content.readsText, content.hasAttributes),
    );
  }

  upTo(content: Term, max: number): Term {
    if (max === 0) return this.empty;
    return this.#intern(`${content.id}^${max}`, () =>
      this.#make({ kind: "upTo", content, max }, true, content.readsText, false),
    );
  }

  /** Builds a group or an interleave of any number of parts. */
  sequence(kind: "group" | "interleave", parts: readonly Term[]): Term {
    return this.#balanced(kind, kind === "group" ? this.#withRunsCounted(parts) : parts);
  }

  #withRunsCounted(parts: readonly Term[]): Term[] {
    const runs: { term: Term; length: number }[] = [];
    for (const term of parts) {
      const last = runs.at(-1);
      if (last?.term === term && term.nullable && !term.hasAttributes) last.length++;
      else runs.push({ term, length: 1 });
    }
    return runs.map(({ term, length }) => (length > 1 ? this.upTo(term, length) : term));
  }

  /** A balanced tree keeps the recursion shallow when a group has thousands of parts. */
  #balanced(kind: "group" | "interleave", parts: readonly Term[]): Term {
    if (parts.length < 2) return parts[0] ?? this.empty;
    const middle = parts.length >> 1;
    return this.pair(
      kind,
      this.#balanced(kind, parts.slice(0, middle)),
      this.#balanced(kind, parts.slice(middle)),
    );
  }

  #intern(key: string, create: () => Term): Term {
    let term = this.#interned.get(key);
    if (!term) {
      term = create();
      this.#interned.set(key, term);
    }
    return term;
  }

  #make(
    shape: TermShape,
    nullable: boolean,
    readsText: boolean,
    hasAttributes: boolean,
    id = this.#count++,
  ): Term {
    const isCounted =
      shape.kind === "upTo" || ("first" in shape && (shape.first.isCounted || shape.second.isCounted));
    return Object.assign(shape, { id, nullable, readsText, hasAttributes, isCounted });
  }
}

/**
 * Drops each option that another covers. Of options that differ only in the `max` of an `upTo`, the largest is enough.
 */
function withoutCovered(options: Term[]): Term[] {
  const counted = options.filter(({ isCounted }) => isCounted);
  if (counted.length < 2) return options;
  return options.filter(
    (term) => !term.isCounted || !counted.some((other) => other !== term && covers(other, term)),
  );
}

function covers(one: Term, other: Term): boolean {
  if (one === other) return true;
  if (one.kind === "upTo" && other.kind === "upTo")
    return one.content === other.content && one.max >= other.max;
  if (!one.isCounted || one.kind !== other.kind || !("first" in one && "first" in other)) return false;
  return covers(one.first, other.first) && covers(one.second, other.second);
}

/** Tests whether a term is a `data`, `value` or `list` pattern, which matches a text by what it says. */
export function isValueTerm({ kind }: Term | LeafTerm): boolean {
  return kind === "datum" || kind === "list";
}

export function optionsOf(term: Term): readonly Term[] {
  if (term.kind === "notAllowed") return [];
  return term.kind === "choice" ? term.options : [term];
}

export function allowsEndTag(term: Term): boolean {
  return optionsOf(term).some((option) => option.kind === "after" && option.first.nullable);
}
