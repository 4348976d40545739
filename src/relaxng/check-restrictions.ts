import type { Diagnostics } from "../diagnostics/diagnostics.js";
import type { Location } from "../diagnostics/location.js";
import { leafFinder } from "./leaves.js";
import { describeNames, hasWildcard, type NameClass, overlap } from "./name-class.js";
import {
  partsOf,
  type Simple,
  type SimpleAttribute,
  type SimpleElement,
  type SimpleGrammar,
} from "./simplify.js";

/** How to speak of a grammar to the person who wrote it, perhaps in another language than RELAX NG. */
export interface Dialect {
  /** Picks, of the places that take part in a fault, the one to report. */
  blame(first: Location, ...others: Location[]): Location;
  readonly words: Readonly<Partial<Record<Simple["kind"], string>>>;
  /** How to keep a wildcard away from elements that have an ID. */
  readonly wildcardAdvice: string;
}

export const relaxNgDialect: Dialect = {
  blame: (first) => first,
  words: {},
  wildcardAdvice: "Except that element from the wildcard.",
};

export interface Survey {
  readonly simple: SimpleGrammar;
  readonly elements: readonly SimpleElement[];
  attributesIn(pattern: Simple): readonly SimpleAttribute[];
  readonly diagnostics: Diagnostics;
  readonly dialect: Dialect;
}

/** One bit for each thing that a pattern may hold, outside its elements. */
const bits = {
  notAllowed: 0,
  choice: 0,
  empty: 1,
  text: 2,
  group: 4,
  interleave: 8,
  oneOrMore: 16,
  list: 32,
  attribute: 64,
  element: 128,
  data: 256,
  value: 512,
  groupedAttribute: 1024,
  unrepeatedWildcard: 2048,
  /** Text, or an element, that is content and not within an attribute. */
  contentText: 4096,
  complexContent: 8192,
  simpleContent: 16384,
  /** Section 7.2 is broken, which matters unless this is inside a list. */
  untyped: 32768,
} as const;

const contentBits = bits.contentText | bits.complexContent | bits.simpleContent;
const structure =
  bits.text | bits.list | bits.group | bits.interleave | bits.oneOrMore | bits.empty | bits.attribute;

/** Section 7.1: what each kind of pattern may not hold. */
const prohibited = {
  attribute: bits.attribute | bits.element,
  list: bits.list | bits.element | bits.attribute | bits.text | bits.interleave,
  data: structure | bits.element,
  start: structure | bits.data | bits.value,
} as const;

/** RELAX NG, section 7. */
export function checkRestrictions(survey: Survey): void {
  new RestrictionChecker(survey).check();
}

class RestrictionChecker {
  readonly #survey: Survey;
  readonly #summaries = new Map<Simple, number>();
  readonly #elementsIn = leafFinder("element");
  #owner: SimpleElement | undefined;

  constructor(survey: Survey) {
    this.#survey = survey;
  }

  check(): void {
    const { simple, elements } = this.#survey;
    this.#prohibit(simple.start, prohibited.start, "the start", simple.start.at);

    for (const element of elements) {
      this.#owner = element;
      const content = simple.contentOf(element);
      const summary = this.#summary(content);
      if (summary & bits.untyped) {
        const advice =
          "Put the datatype in an element of its own, allow text in its place, or make it a list.";
        this.#report(
          `a datatype or value cannot be repeated, or stand beside other content. ${advice}`,
          this.#source(content, bits.untyped).at,
        );
      }
      if (summary & bits.unrepeatedWildcard) {
        this.#report(
          "an attribute with a wildcard for its name must be repeatable.",
          this.#source(content, bits.unrepeatedWildcard).at,
        );
      }
    }
  }

  #word(kind: Simple["kind"]): string {
    return this.#survey.dialect.words[kind] ?? `"${kind}"`;
  }

  #report(message: string, at: Location, ...others: Location[]): void {
    this.#reportAs("restriction", message, at, others);
  }

  #reportAs(
    code: "restriction" | "duplicate-attribute",
    message: string,
    at: Location,
    others: Location[],
  ): void {
    const { diagnostics, dialect } = this.#survey;
    const owner = this.#owner;
    const where = !owner
      ? ""
      : hasWildcard(owner.name)
        ? "in a wildcard element, "
        : `in the element ${describeNames(owner.name)}, `;
    diagnostics.error(code, dialect.blame(at, ...others, owner?.at ?? at), where + message);
  }

  /** The innermost pattern that a bit comes from. */
  #source(pattern: Simple, mask: number): Simple {
    if (bits[pattern.kind] & mask) return pattern;
    const inner = partsOf(pattern).find((part) => this.#summary(part) & mask);
    return inner ? this.#source(inner, mask) : pattern;
  }

  #prohibit(content: Simple, mask: number, holder: string, at: Location): void {
    if (!(this.#summary(content) & mask)) return;
    const found = this.#source(content, mask);
    this.#report(`${holder} cannot hold ${this.#word(found.kind)}.`, found.at, at);
  }

  #summary(pattern: Simple): number {
    if (pattern.kind === "element") return bits.element | bits.complexContent;

    let summary = this.#summaries.get(pattern);
    if (summary === undefined) {
      summary = bits[pattern.kind] | this.#summarize(pattern);
      this.#summaries.set(pattern, summary);
    }
    return summary;
  }

  #summarize(pattern: Simple): number {
    let inner = 0;
    for (const part of partsOf(pattern)) inner |= this.#summary(part);

    switch (pattern.kind) {
      case "text":
        return bits.contentText | bits.complexContent;
      case "value":
        return bits.simpleContent;
      case "data":
        if (pattern.except)
          this.#prohibit(pattern.except, prohibited.data, 'the "except" of a datatype', pattern.at);
        return bits.simpleContent;
      case "list":
        this.#prohibit(pattern.content, prohibited.list, this.#word("list"), pattern.at);
        return bits.simpleContent;
      case "attribute":
        this.#prohibit(
          pattern.content,
          prohibited.attribute,
          `the attribute ${describeNames(pattern.name, "")}`,
          pattern.at,
        );
        return (inner & bits.untyped) | (hasWildcard(pattern.name) ? bits.unrepeatedWildcard : 0);
      case "oneOrMore":
        if (inner & bits.groupedAttribute)
          this.#report("a group that holds an attribute cannot be repeated.", pattern.at);
        return (
          (inner & ~(bits.unrepeatedWildcard | bits.groupedAttribute)) |
          (inner & bits.simpleContent ? bits.untyped : 0)
        );
      case "group":
      case "interleave":
        return inner | this.#checkJoin(pattern, inner);
      default:
        return inner;
    }
  }

  #checkJoin({ kind, parts, at }: Extract<Simple, { parts: unknown }>, inner: number): number {
    const having = (mask: number): Simple[] =>
      inner & mask ? parts.filter((part) => this.#summary(part) & mask) : [];

    const [attribute, other] = firstOverlap(having(bits.attribute), this.#survey.attributesIn) ?? [];
    if (attribute && other) {
      const name = describeNames(hasWildcard(other.name) ? attribute.name : other.name, "");
      this.#reportAs("duplicate-attribute", `the attribute ${name} is declared twice.`, other.at, [
        attribute.at,
        at,
      ]);
    }

    if (kind === "interleave") {
      const [, element] = firstOverlap(having(bits.element), this.#elementsIn) ?? [];
      const twice = element
        ? `the element ${describeNames(element.name)}`
        : having(bits.contentText).length > 1 && "text";
      if (twice) this.#report(`${twice} can occur in two parts of ${this.#word(kind)}.`, at);
    }

    const isUntyped = inner & bits.simpleContent && having(contentBits).length > 1;
    return (inner & bits.attribute ? bits.groupedAttribute : 0) | (isUntyped ? bits.untyped : 0);
  }
}

/** Two leaves, from different parts, that can have the same name. */
function firstOverlap<Leaf extends { readonly name: NameClass }>(
  parts: readonly Simple[],
  leavesIn: (part: Simple) => readonly Leaf[],
): [Leaf, Leaf] | undefined {
  if (parts.length < 2) return undefined;

  // Plain names, which are nearly all, meet only those with the same local name.
  const earlier = new Map<string, Leaf[]>();
  const keyOf = ({ name }: Leaf): string => (name.kind === "name" ? name.local : "*");
  for (const part of parts) {
    const leaves = leavesIn(part);
    for (const leaf of leaves) {
      const key = keyOf(leaf);
      if (key !== "*" && !earlier.has(key) && !earlier.has("*")) continue;

      const rivals =
        key === "*"
          ? [...earlier.values()].flat()
          : [...(earlier.get(key) ?? []), ...(earlier.get("*") ?? [])];
      const rival = rivals.find(({ name }) => overlap(name, leaf.name));
      if (rival) return [rival, leaf];
    }
    for (const leaf of leaves) {
      if (!earlier.get(keyOf(leaf))?.push(leaf)) earlier.set(keyOf(leaf), [leaf]);
    }
  }
  return undefined;
}
