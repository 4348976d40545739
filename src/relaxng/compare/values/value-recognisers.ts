import type { CharSet } from "refa";
import { isQNameType } from "../../../xml/names.js";
import { noNamespaces } from "../../../xml/tree.js";
import { collapse } from "../../../xml/white-space.js";
import { isKnownLibrary } from "../../datatypes/datatypes.js";
import { memoised, remember } from "../../remember.js";
import type { Term } from "../../validate/terms.js";
import type { GrammarAutomaton } from "../grammar-automaton.js";
import { CharacterSets } from "./characters.js";
import type { ValueCondition } from "./conditions.js";
import {
  conditionsOf,
  decimalsAround,
  followsFrom,
  isFloating,
  isOneWord,
  ordersOf,
  unitOf,
} from "./conditions.js";
import { digitsUpTo, lengthUnits, lengthUpTo, orderedTo } from "./counting.js";
import { recogniserOfExpression } from "./expressions.js";
import { decimal, lexicalSpaces } from "./lexical-spaces.js";
import type { Recogniser } from "./recogniser.js";
import { allOf, always, anyOf, asSmall, between, complementOf, recogniserOf, yesIf } from "./recogniser.js";
import { collapsing, listOf, replacing } from "./white-space.js";

/** This is what a search knows of each text that it tries. An automaton need be right only about such texts. */
export interface Premises {
  readonly conditions: readonly ValueCondition[];
  /** Tests whether a leaf is known to reject the text. */
  isExcluded?(leaf: Term): boolean;
}

function listedToken(leaf: Term): string | undefined {
  if (leaf.kind !== "datum" || leaf.source.kind !== "value") return undefined;
  return leaf.source.type === "token" && isKnownLibrary(leaf.source.library)
    ? collapse(leaf.source.value)
    : undefined;
}

/** Makes the automata that say which texts, as they are written, a term accepts. */
export class ValueRecognisers {
  readonly sets = new CharacterSets();
  readonly #blanks = this.sets.of(" \t\n\r");
  readonly #ofConditions = new Map<string, Recogniser>();

  readonly ofExpression: (expression: string) => Recogniser = memoised((expression) =>
    recogniserOfExpression(expression, this.sets.ofAtom),
  );

  /** Returns the automaton of a whole value, or of the content of an element without children. */
  ofTerm(term: Term, grammar: GrammarAutomaton, premises: Premises): Recogniser {
    const { listed, others } = this.#sorted(grammar.leaves(term));
    const parts = [...listed, ...others.map((leaf) => this.#ofLeaf(leaf, grammar, premises))];
    return anyOf(term.nullable ? [...parts, this.ofExpression("\\s*")] : parts);
  }

  /**
   * Takes the listed tokens out of the leaves. There may be thousands, so they share one automaton, which is a trie.
   */
  readonly #sorted = memoised((leaves: readonly Term[]) => {
    const tokens = new Set(leaves.flatMap((leaf) => listedToken(leaf) ?? []));
    const others = leaves.filter((leaf) => listedToken(leaf) === undefined);
    if (tokens.size === 0) return { listed: [], others };

    const prefixes = new Set(
      [...tokens].flatMap((token) =>
        Array.from({ length: token.length }, (_, end) => token.slice(0, end + 1)),
      ),
    );
    const trie = recogniserOf({ prefix: "" }, [...new Set([...tokens].join(""))].map(this.sets.of), {
      keyOf: ({ prefix }) => prefix,
      verdictOf: ({ prefix }) => yesIf(tokens.has(prefix)),
      next: ({ prefix }, character) =>
        prefixes.has(prefix + character) ? { prefix: prefix + character } : "no",
    });
    return { listed: [collapsing(trie, this.#blanks)], others };
  });

  /**
   * Returns the automaton of the term that the premises come from. It must test its own conditions, since nothing else
   * does, though the premises may rule them out.
   */
  ofSubject(term: Term, grammar: GrammarAutomaton, { conditions }: Premises): Recogniser {
    if (term.kind !== "datum") return this.ofTerm(term, grammar, { conditions });

    const own = conditionsOf(term.source);
    if (own.some((each) => followsFrom(each, conditions) === false)) return always.no;
    return this.#ofDatum(term, own, term.except && this.ofTerm(term.except, grammar, { conditions }));
  }

  #ofLeaf(leaf: Term, grammar: GrammarAutomaton, premises: Premises): Recogniser {
    if (leaf.kind === "list") {
      // What is known of a text is known of its item only if it has just one.
      const conditions = isOneWord(premises.conditions) ? premises.conditions : [];
      const items = grammar
        .leaves(leaf.content)
        .map((item) => [item, this.#ofLeaf(item, grammar, { conditions })] as const);
      return listOf(leaf.content, grammar, new Map(items), this.#blanks);
    }
    if (leaf.kind !== "datum") return always[yesIf(leaf.kind === "text")];
    if (premises.isExcluded?.(leaf)) return always.no;

    const conditions = conditionsOf(leaf.source);
    const verdicts = conditions.map((each) => followsFrom(each, premises.conditions));
    if (verdicts.includes(false)) return always.no;

    const open = conditions.filter((_, index) => !verdicts[index]);
    return this.#ofDatum(leaf, open, leaf.except && this.ofTerm(leaf.except, grammar, premises));
  }

  #ofDatum(
    { source }: Extract<Term, { kind: "datum" }>,
    conditions: readonly ValueCondition[],
    except: Recogniser | undefined,
  ): Recogniser {
    if (!isKnownLibrary(source.library)) return always.maybe;

    const normalised = allOf(conditions.map((each) => this.#ofCondition(each)));
    const normalising = source.type === "normalizedString" ? replacing : collapsing;
    const written = source.type === "string" ? normalised : normalising(normalised, this.#blanks);
    return except ? allOf([written, complementOf(except)]) : written;
  }

  #ofCondition(condition: ValueCondition): Recogniser {
    const key = `${condition.typeName} ${condition.name} ${condition.value}`;
    return this.#ofConditions.get(key) ?? remember(this.#ofConditions, key, this.#build(condition));
  }

  #build(condition: ValueCondition): Recogniser {
    const { name, value, type, typeName } = condition;
    const orders = name === "value" ? [0] : ordersOf[name];
    if (name === "type") return this.#ofType(type.isDecimal && typeName !== "decimal" ? "integer" : typeName);
    if (name === "pattern") return this.ofExpression(value);
    if (orders && type.isDecimal) return orderedTo(value, orders, this.sets);
    if (orders && isFloating(typeName)) return this.#ofFloating(value, orders);
    if (name === "value") return this.#ofLiteral(condition);
    if (orders) return always.maybe;
    if (name.endsWith("Digits")) return digitsUpTo(Number(value), name, this.sets);

    const unit = lengthUnits[unitOf(typeName)];
    return name === "maxLength"
      ? lengthUpTo(Number(value), unit, this.sets)
      : complementOf(lengthUpTo(Number(value) - 1, unit, this.sets));
  }

  #ofType(typeName: string): Recogniser {
    const space = lexicalSpaces[typeName];
    if (!space) return always.yes;

    const { valid, except, doubtful } = space;
    const setOf = (atom: string): CharSet =>
      atom === "\\i" || atom === "\\c"
        ? this.sets.ofNames(atom === "\\i" ? "first" : "later")
        : this.sets.ofAtom(atom);
    const matching = (expression: string): Recogniser => recogniserOfExpression(expression, setOf);
    const sure = except ? allOf([matching(valid), complementOf(matching(except))]) : matching(valid);
    return asSmall(doubtful ? between(sure, matching(doubtful)) : sure);
  }

  /** Compares a floating-point number with a literal. It is in doubt if it has an exponent, or may be rounded to it. */
  #ofFloating(literal: string, orders: readonly number[]): Recogniser {
    const around = decimalsAround(literal);
    if (!around) return always.maybe;

    const [below, at, above] = around;
    const surelyIn = (wanted: readonly number[]): Recogniser => {
      const has = (order: number): boolean => wanted.includes(order);
      const ranges = [
        ...(has(0) ? [orderedTo(at, wanted, this.sets)] : []),
        ...(has(-1) ? [orderedTo(below, [-1], this.sets)] : []),
        ...(has(1) ? [orderedTo(above, [1], this.sets)] : []),
      ];
      const infinite = [...(has(-1) ? ["-INF"] : []), ...(has(1) ? ["INF"] : [])];
      return anyOf([allOf([this.ofExpression(decimal), anyOf(ranges)]), ...infinite.map(this.ofExpression)]);
    };
    const failing = anyOf([
      surelyIn([-1, 0, 1].filter((each) => !orders.includes(each))),
      this.ofExpression("NaN"),
    ]);
    return between(surelyIn(orders), complementOf(failing));
  }

  /** Returns the automaton of the spellings of a value that is no number. */
  #ofLiteral({ value, type, typeName }: ValueCondition): Recogniser {
    const key = isQNameType(typeName) ? value : type.key(value, noNamespaces);
    if (typeName === "boolean") return this.ofExpression(key === "true" ? "true|1" : "false|0");
    if (typeName === "base64Binary") return this.#ofCharacters([...key], " ");
    if (typeName === "hexBinary")
      return this.#ofCharacters([...key].map((each) => each + each.toUpperCase()));
    if (isQNameType(typeName)) {
      const local = key.slice(key.lastIndexOf("}") + 1).replaceAll(".", "\\.");
      return between(always.no, this.ofExpression(key.startsWith("{}") ? local : `([^:]+:)?${local}`));
    }

    // A day without a time zone has one spelling. Other dates, times and durations have many.
    const isPlainDay = /^(date|g[A-Z]\w+)$/.test(typeName) && !/Z|:|\d{10}/.test(value);
    const written = this.#ofCharacters([...value]);
    return type.compare && !isPlainDay ? between(written, always.yes) : written;
  }

  /** Accepts the texts that have one of the given characters in each place, apart from those that are `ignored`. */
  #ofCharacters(places: readonly string[], ignored = ""): Recogniser {
    return recogniserOf({ place: 0 }, [...new Set([...places, ignored])].map(this.sets.of), {
      keyOf: ({ place }) => String(place),
      verdictOf: ({ place }) => yesIf(place === places.length),
      next({ place }, character) {
        if (character === ignored) return { place };
        return places[place]?.includes(character) ? { place: place + 1 } : "no";
      },
    });
  }
}
