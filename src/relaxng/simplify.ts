import { type Diagnostics, fail } from "../diagnostics/diagnostics.js";
import { limits } from "../diagnostics/limits.js";
import type { Location } from "../diagnostics/location.js";
import type { NameClass } from "./name-class.js";
import type { DataPattern, Grammar, Pattern, ValuePattern } from "./pattern.js";

/** A pattern after RELAX NG section 4: references are followed, so this is a graph that loops through elements. */
export type Simple = { readonly at: Location } & (
  | { readonly kind: "empty" | "notAllowed" | "text" }
  | { readonly kind: "choice" | "group" | "interleave"; readonly parts: readonly Simple[] }
  | { readonly kind: "oneOrMore" | "list"; readonly content: Simple }
  | {
      readonly kind: "attribute";
      readonly name: NameClass;
      readonly content: Simple;
      readonly source: Pattern;
    }
  | { readonly kind: "element"; readonly name: NameClass; readonly source: Pattern; readonly body: Pattern }
  | { readonly kind: "data"; readonly source: DataPattern; readonly except: Simple | undefined }
  | { readonly kind: "value"; readonly source: ValuePattern }
);

export type SimpleElement = Extract<Simple, { kind: "element" }>;
export type SimpleAttribute = Extract<Simple, { kind: "attribute" }>;

const noParts: readonly Simple[] = [];

/** What a pattern is made of. An element's content is not part of it. */
export function partsOf(pattern: Simple): readonly Simple[] {
  if ("parts" in pattern) return pattern.parts;
  if ("content" in pattern) return [pattern.content];
  return pattern.kind === "data" && pattern.except ? [pattern.except] : noParts;
}

/** Simplifies a grammar on demand, each define and each element once. */
export class SimpleGrammar {
  readonly grammar: Grammar;
  readonly #diagnostics: Diagnostics;
  readonly #defines = new Map<string, Simple>();
  readonly #elements = new Map<Pattern, SimpleElement>();
  readonly #contents = new Map<SimpleElement, Simple>();
  readonly #open = new Set<string>();
  #start: Simple | undefined;

  constructor(grammar: Grammar, diagnostics: Diagnostics) {
    this.grammar = grammar;
    this.#diagnostics = diagnostics;
  }

  get start(): Simple {
    const { start, at } = this.grammar;
    this.#start ??= start ? this.simplify(start.pattern) : { kind: "notAllowed", at };
    return this.#start;
  }

  contentOf(element: SimpleElement): Simple {
    let content = this.#contents.get(element);
    if (!content) {
      content = this.simplify(element.body);
      this.#contents.set(element, content);
    }
    return content;
  }

  /** The elements that a document could reach from `from`. */
  reachableElements(from: Simple = this.start): SimpleElement[] {
    const elements: SimpleElement[] = [];
    // A set visits what is added to it while it is being iterated.
    const seen = new Set([from]);
    for (const pattern of seen) {
      if (pattern.kind === "element") {
        elements.push(pattern);
        seen.add(this.contentOf(pattern));
      } else for (const part of partsOf(pattern)) seen.add(part);
    }
    return elements;
  }

  simplify(pattern: Pattern): Simple {
    const { at } = pattern;
    switch (pattern.kind) {
      case "empty":
      case "notAllowed":
      case "text":
        return pattern;
      case "ref":
        return this.#define(pattern.name, at);
      case "choice":
        return choice(
          pattern.parts.map((part) => this.simplify(part)),
          at,
        );
      case "group":
      case "interleave":
        return join(
          pattern.kind,
          pattern.parts.map((part) => this.simplify(part)),
          at,
        );
      case "mixed":
        return join("interleave", [this.simplify(pattern.content), { kind: "text", at }], at);
      case "optional":
        return choice([this.simplify(pattern.content), { kind: "empty", at }], at);
      case "zeroOrMore":
        return choice([oneOrMore(this.simplify(pattern.content), at), { kind: "empty", at }], at);
      case "oneOrMore":
        return oneOrMore(this.simplify(pattern.content), at);
      case "list":
      case "attribute": {
        const content = this.simplify(pattern.content);
        if (content.kind === "notAllowed") return content;
        return "name" in pattern
          ? { kind: "attribute", name: pattern.name, content, source: pattern, at }
          : { kind: "list", content, at };
      }
      case "element": {
        const element = this.#elements.get(pattern) ?? {
          kind: "element",
          name: pattern.name,
          source: pattern,
          body: pattern.content,
          at,
        };
        this.#elements.set(pattern, element);
        return element;
      }
      case "data": {
        const except = pattern.except && this.simplify(pattern.except);
        return {
          kind: "data",
          source: pattern,
          except: except?.kind === "notAllowed" ? undefined : except,
          at,
        };
      }
      case "value":
        return { kind: "value", source: pattern, at };
    }
  }

  #define(name: string, at: Location): Simple {
    const known = this.#defines.get(name);
    if (known) return known;

    const define = this.grammar.defines.get(name);
    if (!define) return { kind: "notAllowed", at };
    if (this.#open.has(name)) {
      const path = [...this.#open, name];
      const loop = path.slice(path.indexOf(name)).join(" → ");
      this.#diagnostics.error("cycle", at, `"${name}" refers to itself through no element: ${loop}.`);
      return { kind: "notAllowed", at };
    }
    if (this.#open.size >= limits.nesting)
      fail("limit", at, "references nest past the limit of 1,000 levels.");

    this.#open.add(name);
    const simple = this.simplify(define.pattern);
    this.#open.delete(name);
    this.#defines.set(name, simple);
    return simple;
  }
}

/** RELAX NG 4.20 and 4.21. */
function choice(options: readonly Simple[], at: Location): Simple {
  const parts = options.filter((option) => option.kind !== "notAllowed");
  if (parts.length > 1 && parts.some((part) => part.kind !== "empty")) return { kind: "choice", parts, at };
  return parts[0] ?? { kind: "notAllowed", at };
}

function join(kind: "group" | "interleave", members: readonly Simple[], at: Location): Simple {
  const parts = members.filter((member) => member.kind !== "empty");
  const impossible = parts.find((part) => part.kind === "notAllowed");
  return impossible ?? (parts.length > 1 ? { kind, parts, at } : (parts[0] ?? { kind: "empty", at }));
}

function oneOrMore(content: Simple, at: Location): Simple {
  return content.kind === "empty" || content.kind === "notAllowed"
    ? content
    : { kind: "oneOrMore", content, at };
}
