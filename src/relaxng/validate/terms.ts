import type { CheckedGrammar } from "../check/check-grammar.js";
import type { Matcher } from "../datatypes/datatypes.js";
import type { NameClass } from "../model/name-class.js";
import type { DataPattern, ValuePattern } from "../model/pattern.js";
import type { Simple, SimpleAttribute, SimpleElement } from "../model/simplify.js";

type Shape =
  | { readonly kind: "empty" | "notAllowed" | "text" }
  | { readonly kind: "choice"; readonly options: readonly Term[] }
  | { readonly kind: "group" | "interleave" | "after"; readonly first: Term; readonly second: Term }
  | { readonly kind: "oneOrMore" | "list"; readonly content: Term }
  /** Up to `max` of the content. It stands for a run of like optional parts, which would each be a way to go on. */
  | { readonly kind: "upTo"; readonly content: Term; readonly max: number }
  | {
      readonly kind: "attribute";
      readonly name: NameClass;
      readonly content: Term;
      readonly source: SimpleAttribute;
    }
  | { readonly kind: "element"; readonly source: SimpleElement }
  | {
      readonly kind: "datum";
      readonly source: DataPattern | ValuePattern;
      readonly matches: Matcher;
      readonly except: Term | undefined;
    };

/** An interned pattern: two that are built alike are one object, so derivatives can be memoised and stay few. */
export type Term = Shape & {
  readonly id: number;
  readonly nullable: boolean;
  /** Whether its derivative by a text depends on what the text says. */
  readonly readsText: boolean;
  readonly hasAttributes: boolean;
  /** Whether it is an `upTo`, or has one in its pairs. */
  readonly isCounted: boolean;
};

export class Terms {
  readonly #interned = new Map<string, Term>();
  readonly #converted = new Map<Simple, Term>();
  readonly #data = new Map<DataPattern | ValuePattern, Term>();
  readonly #checked: CheckedGrammar;
  readonly #isPossible: (element: SimpleElement) => boolean;
  #count = 0;
  readonly empty = this.#make({ kind: "empty" }, true, false, false);
  readonly notAllowed = this.#make({ kind: "notAllowed" }, false, false, false);
  readonly text = this.#make({ kind: "text" }, true, false, false);

  /** An element that `isPossible` refuses becomes notAllowed. */
  constructor(checked: CheckedGrammar, isPossible: (element: SimpleElement) => boolean = () => true) {
    this.#checked = checked;
    this.#isPossible = isPossible;
  }

  choice(terms: readonly Term[]): Term {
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

  contentOf(element: SimpleElement): Term {
    return this.from(this.#checked.simple.contentOf(element));
  }

  from(pattern: Simple): Term {
    let term = this.#converted.get(pattern);
    if (!term) {
      term = this.#convert(pattern);
      this.#converted.set(pattern, term);
    }
    return term;
  }

  #convert(pattern: Simple): Term {
    switch (pattern.kind) {
      case "empty":
      case "notAllowed":
      case "text":
        return this[pattern.kind];
      case "choice":
        return this.choice(pattern.parts.map((part) => this.from(part)));
      case "group":
        return this.#balanced("group", this.#withRunsCounted(pattern.parts.map((part) => this.from(part))));
      case "interleave":
        return this.#balanced(
          pattern.kind,
          pattern.parts.map((part) => this.from(part)),
        );
      case "oneOrMore":
        return this.oneOrMore(this.from(pattern.content));
      case "list":
        return this.#make({ kind: "list", content: this.from(pattern.content) }, false, true, false);
      case "attribute":
        return this.#make(
          { kind: "attribute", name: pattern.name, content: this.from(pattern.content), source: pattern },
          false,
          false,
          true,
        );
      case "element":
        return this.#isPossible(pattern)
          ? this.#make({ kind: "element", source: pattern }, false, false, false)
          : this.notAllowed;
      case "data":
      case "value": {
        const { source } = pattern;
        const except = pattern.kind === "data" && pattern.except ? this.from(pattern.except) : undefined;
        const term =
          this.#data.get(source) ??
          this.#make(
            { kind: "datum", source, matches: this.#checked.datatypes.matcher(source), except },
            false,
            true,
            false,
          );
        this.#data.set(source, term);
        return term;
      }
    }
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

  #make(shape: Shape, nullable: boolean, readsText: boolean, hasAttributes: boolean): Term {
    const isCounted =
      shape.kind === "upTo" || ("first" in shape && (shape.first.isCounted || shape.second.isCounted));
    return { ...shape, id: this.#count++, nullable, readsText, hasAttributes, isCounted };
  }
}

/** Of options that differ only in how many more they allow, the most generous is enough. */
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

export function optionsOf(term: Term): readonly Term[] {
  if (term.kind === "notAllowed") return [];
  return term.kind === "choice" ? term.options : [term];
}
