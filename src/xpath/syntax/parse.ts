import { limits } from "../../diagnostics/limits.js";
import type { Namespaces } from "../../xml/tree.js";
import { XPathError } from "../errors.js";
import { parseKindTest, parseNameTest, parseSequenceType, seesKindTest } from "./parse-types.js";
import {
  type ArithmeticOperator,
  anyNode,
  axes,
  type Comparator,
  FN,
  type SequenceType,
  type Syntax,
  step,
} from "./syntax.js";
import { TokenReader } from "./token-reader.js";
import { stringValueOf } from "./tokens.js";

/** Reads all of XPath 3.1, and throws an XPathError for anything else. */
export function parseXPath(text: string, prefixes: Namespaces): Syntax {
  return whole(text, prefixes, (reader) => new Parser(reader).expression());
}

export function parseType(text: string, prefixes: Namespaces): SequenceType {
  return whole(text, prefixes, parseSequenceType);
}

function whole<Result>(text: string, prefixes: Namespaces, read: (reader: TokenReader) => Result): Result {
  const reader = new TokenReader(text, prefixes);
  const result = read(reader);
  return reader.peek() ? reader.refuse("an operator or the end") : result;
}

type Operator = readonly [precedence: number, build: (left: Syntax, right: Syntax) => Syntax];

const comparison = 3;
const range = 5;

function plain(
  precedence: number,
  kind: "or" | "and" | "union" | "intersect" | "except" | "range" | "concat" | "is" | "<<" | ">>",
): Operator {
  return [precedence, (left, right) => ({ kind, left, right })];
}

function compare(comparator: Comparator, isGeneral: boolean): Operator {
  return [comparison, (left, right) => ({ kind: "compare", comparator, isGeneral, left, right })];
}

function arithmetic(precedence: number, operator: ArithmeticOperator): Operator {
  return [precedence, (left, right) => ({ kind: "arithmetic", operator, left, right })];
}

const comparators = [
  ["=", "eq"],
  ["!=", "ne"],
  ["<", "lt"],
  ["<=", "le"],
  [">", "gt"],
  [">=", "ge"],
] as const;

/** Appendix A.4. */
const operators = new Map<string, Operator>([
  ["or", plain(1, "or")],
  ["and", plain(2, "and")],
  ...comparators.map(([symbol, word]) => [symbol, compare(word, true)] as const),
  ...comparators.map(([, word]) => [word, compare(word, false)] as const),
  ...(["is", "<<", ">>"] as const).map((kind) => [kind, plain(comparison, kind)] as const),
  ["||", plain(4, "concat")],
  ["to", plain(range, "range")],
  ...(["+", "-"] as const).map((symbol) => [symbol, arithmetic(6, symbol)] as const),
  ...(["*", "div", "idiv", "mod"] as const).map((symbol) => [symbol, arithmetic(7, symbol)] as const),
  ["|", plain(8, "union")],
  ["union", plain(8, "union")],
  ["intersect", plain(9, "intersect")],
  ["except", plain(9, "except")],
]);

const binders = [
  ["for", "in", "return"],
  ["let", ":=", "return"],
  ["some", "in", "satisfies"],
  ["every", "in", "satisfies"],
] as const;

function other(operands: readonly Syntax[], binds: readonly string[] = []): Syntax {
  return { kind: "other", operands, binds };
}

function below(left: Syntax): Syntax {
  return { kind: "path", left, right: step("descendant-or-self", anyNode) };
}

class Parser {
  readonly #reader: TokenReader;
  #depth = 0;

  constructor(reader: TokenReader) {
    this.#reader = reader;
  }

  expression(): Syntax {
    const first = this.#single();
    const operands = [first];
    while (this.#reader.accept(",")) operands.push(this.#single());
    return operands.length > 1 ? { kind: "sequence", operands } : first;
  }

  #single(): Syntax {
    const reader = this.#reader;
    if (++this.#depth > limits.expressionNesting)
      throw new XPathError(
        "XPDY0130",
        `the expression nests past the limit of ${limits.expressionNesting} levels`,
      );

    const binder = binders.find(([kind]) => reader.sees(kind, "$"));
    if (binder) reader.take();
    const syntax = binder ? this.#bindings(binder) : reader.accept("if", "(") ? this.#if() : this.#binary(1);
    this.#depth--;
    return syntax;
  }

  #bindings(binder: (typeof binders)[number]): Syntax {
    const reader = this.#reader;
    const [kind, link, closing] = binder;
    reader.expect("$");
    const name = reader.name();
    reader.expect(link);
    const left = this.#single();
    if (reader.accept(",")) return { kind, name, left, right: this.#bindings(binder) };

    reader.expect(closing);
    return { kind, name, left, right: this.#single() };
  }

  #if(): Syntax {
    const test = this.#closedBy(")");
    this.#reader.expect("then");
    const yes = this.#single();
    this.#reader.expect("else");
    return { kind: "if", operands: [test, yes, this.#single()] };
  }

  #closedBy(closing: string): Syntax {
    const syntax = this.expression();
    this.#reader.expect(closing);
    return syntax;
  }

  #binary(least: number): Syntax {
    let left = this.#typed();
    for (let most = Number.POSITIVE_INFINITY; ; ) {
      const [precedence = 0, build] = operators.get(this.#reader.peek()?.text ?? "") ?? [];
      if (!build || precedence < least || precedence > most) return left;

      this.#reader.take();
      left = build(left, this.#binary(precedence + 1));
      // Comparisons and ranges do not chain.
      most = precedence === comparison || precedence === range ? precedence - 1 : precedence;
    }
  }

  #typed(): Syntax {
    const reader = this.#reader;
    let left = this.#unary();
    while (reader.accept("=>")) {
      const isNamed = reader.peek()?.kind === "name";
      left = isNamed ? this.#call([left]) : other([left, this.#primary(), ...this.#arguments()]);
    }
    for (const kind of ["cast", "castable"] as const)
      if (reader.accept(kind, "as")) left = { kind, left, type: parseSequenceType(reader, ["?"]) };
    if (reader.accept("treat", "as") && parseSequenceType(reader)) left = other([left]);
    return reader.accept("instance", "of")
      ? { kind: "instance", left, type: parseSequenceType(reader) }
      : left;
  }

  #unary(): Syntax {
    const reader = this.#reader;
    // Multiplying gives negative zero and the same conversions as a sign does.
    if (reader.sees("-") || reader.sees("+")) {
      const left: Syntax = { kind: "number", text: reader.take().text === "-" ? "-1" : "1" };
      return { kind: "arithmetic", operator: "*", left, right: this.#unary() };
    }
    let left = this.#path();
    while (reader.accept("!")) left = { kind: "map", left, right: this.#path() };
    return left;
  }

  #path(): Syntax {
    const reader = this.#reader;
    if (reader.sees("/")) {
      const next = reader.peek(1);
      // Appendix A.1.2: a slash is a whole path only if no step could follow it.
      if (!next || (next.kind === "symbol" && !/^(\.\.?|[*@($[?])$/.test(next.text))) {
        reader.take();
        return { kind: "root" };
      }
    }

    let left: Syntax = reader.sees("/") || reader.sees("//") ? { kind: "root" } : this.#step();
    while (reader.sees("/") || reader.sees("//")) {
      if (reader.take().text === "//") left = below(left);
      left = { kind: "path", left, right: this.#step() };
    }
    return left;
  }

  #step(): Syntax {
    const reader = this.#reader;
    if (reader.accept("..")) return step("parent", anyNode, this.#predicates());

    const stated = reader.accept("@") ? "attribute" : this.#axis();
    const following = reader.peek(1)?.text;
    const startsPrimary =
      following === "(" || following === "#" || reader.sees("map", "{") || reader.sees("array", "{");
    const isKindTest = seesKindTest(reader);
    if (!stated && !isKindTest && !reader.sees("*") && (reader.peek()?.kind !== "name" || startsPrimary))
      return this.#postfix();

    const test = isKindTest
      ? parseKindTest(reader)
      : parseNameTest(reader, stated === "attribute" ? "attribute" : "element");
    const predicates = this.#predicates();
    if (!test || stated === "namespace") return other(predicates);
    return step(stated ?? (test.kind === "attribute" ? "attribute" : "child"), test, predicates);
  }

  #axis(): (typeof axes)[number] | "namespace" | undefined {
    const reader = this.#reader;
    if (reader.peek(1)?.text !== "::") return undefined;
    return (
      [...axes, "namespace" as const].find((name) => reader.accept(name, "::")) ?? reader.refuse("an axis")
    );
  }

  #predicates(): Syntax[] {
    const predicates = [];
    while (this.#reader.accept("[")) predicates.push(this.#closedBy("]"));
    return predicates;
  }

  #postfix(): Syntax {
    const reader = this.#reader;
    for (let left = this.#primary(); ; ) {
      if (reader.accept("[")) left = { kind: "filter", left, right: this.#closedBy("]") };
      else if (reader.sees("(")) left = other([left, ...this.#arguments()]);
      else if (reader.sees("?")) left = other([left, this.#primary()]);
      else return left;
    }
  }

  #primary(): Syntax {
    const reader = this.#reader;
    const kind = reader.peek()?.kind;
    if (kind === "string") return { kind, text: stringValueOf(reader.take()) };
    if (kind === "number") return { kind, text: reader.take().text };
    if (reader.accept("$")) return { kind: "variable", name: reader.name() };
    if (reader.accept(".")) return { kind: "context" };
    if (reader.accept("(", ")")) return { kind: "sequence", operands: [] };
    if (reader.accept("(")) return this.#closedBy(")");
    return this.#functionOrContainer() ?? (kind === "name" ? this.#call([]) : reader.refuse("an expression"));
  }

  #functionOrContainer(): Syntax | undefined {
    const reader = this.#reader;
    const single = (): Syntax => this.#single();
    if (reader.accept("[")) return other(reader.list("]", single));
    if (reader.accept("array", "{")) return other(reader.list("}", single));
    if (reader.accept("map", "{")) return other(reader.list("}", () => this.#entry()));
    if (reader.accept("?")) return other(reader.sees("(") ? [this.#primary()] : reader.take() && []);
    if (reader.peek(1)?.text === "#") {
      reader.resolve(reader.name(), FN);
      reader.take();
      return reader.take().kind === "number" ? other([]) : reader.refuse("a number");
    }
    if (!reader.accept("function", "(")) return undefined;

    const binds = reader.list(")", () => {
      reader.expect("$");
      const name = reader.name();
      if (reader.accept("as")) parseSequenceType(reader);
      return name;
    });
    if (reader.accept("as")) parseSequenceType(reader);
    reader.expect("{");
    return other(reader.list("}", single), binds);
  }

  #entry(): Syntax {
    const key = this.#single();
    this.#reader.expect(":");
    return other([key, this.#single()]);
  }

  #call(leading: readonly Syntax[]): Syntax {
    const reader = this.#reader;
    const start = reader.peek()?.start ?? 0;
    const name = reader.name();
    const { ns = "", local } = reader.resolve(name, FN);
    const operands = [...leading, ...this.#arguments()];
    return { kind: "call", name, ns, local, operands, start, end: reader.offset };
  }

  #arguments(): Syntax[] {
    const reader = this.#reader;
    reader.expect("(");
    return reader.list(")", () => {
      const isPlaceholder = reader.sees("?", ",") || reader.sees("?", ")");
      return isPlaceholder && reader.take() ? other([]) : this.#single();
    });
  }
}
