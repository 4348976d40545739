export const FN = "http://www.w3.org/2005/xpath-functions";
export const XS = "http://www.w3.org/2001/XMLSchema";

export const axes = [
  "child",
  "descendant",
  "attribute",
  "self",
  "descendant-or-self",
  "following-sibling",
  "following",
  "parent",
  "ancestor",
  "preceding-sibling",
  "preceding",
  "ancestor-or-self",
] as const;
export type Axis = (typeof axes)[number];

export type NodeKind = "document" | "element" | "attribute" | "text" | "comment" | "instruction";

/** What is left undefined may be anything. */
export interface NodeTest {
  readonly kind: NodeKind | undefined;
  readonly ns: string | undefined;
  readonly local: string | undefined;
}

export interface SequenceType {
  /** A node test, the local name of an atomic type of XML Schema, or undefined for any other type. */
  readonly item: NodeTest | string | undefined;
  readonly occurs: "" | "?" | "*" | "+";
}

export type Comparator = "eq" | "ne" | "lt" | "le" | "gt" | "ge";
export type ArithmeticOperator = "+" | "-" | "*" | "div" | "idiv" | "mod";

export interface Step {
  readonly kind: "step";
  readonly axis: Axis;
  readonly test: NodeTest;
  readonly predicates: readonly Syntax[];
}

export interface Call {
  readonly kind: "call";
  /** As written. */
  readonly name: string;
  readonly ns: string;
  readonly local: string;
  readonly operands: readonly Syntax[];
  /** Where it stands in the text. */
  readonly start: number;
  readonly end: number;
}

type Pair<Kind, More = unknown> = {
  readonly kind: Kind;
  readonly left: Syntax;
  readonly right: Syntax;
} & More;

/** An XPath 3.1 expression, with its abbreviations spelt out. */
export type Syntax =
  | Step
  | Call
  | { readonly kind: "string" | "number"; readonly text: string }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "context" | "root" }
  | { readonly kind: "sequence"; readonly operands: readonly Syntax[] }
  /** `right` has each item of `left` as its focus. In a filter it is the predicate. */
  | Pair<"path">
  | Pair<"map">
  | Pair<"filter">
  | Pair<"and" | "or">
  | Pair<"union" | "intersect" | "except">
  | Pair<"range" | "concat" | "is" | "<<" | ">>">
  | Pair<"compare", { readonly comparator: Comparator; readonly isGeneral: boolean }>
  | Pair<"arithmetic", { readonly operator: ArithmeticOperator }>
  | { readonly kind: "if"; readonly operands: readonly [test: Syntax, yes: Syntax, no: Syntax] }
  /** `right` has `left`, or each item of it, as the variable. */
  | Pair<"for" | "let" | "some" | "every", { readonly name: string }>
  | { readonly kind: "cast" | "castable" | "instance"; readonly left: Syntax; readonly type: SequenceType }
  /** Maps, arrays, function items and the like. `binds` are the parameters of an inline function. */
  | { readonly kind: "other"; readonly operands: readonly Syntax[]; readonly binds: readonly string[] };

export const anyNode: NodeTest = { kind: undefined, ns: undefined, local: undefined };

export function step(axis: Axis, test: NodeTest, predicates: readonly Syntax[] = []): Step {
  return { kind: "step", axis, test, predicates };
}

function operandsOf(syntax: Syntax): readonly Syntax[] {
  if (syntax.kind === "step") return syntax.predicates;
  if ("operands" in syntax) return syntax.operands;
  if ("right" in syntax) return [syntax.left, syntax.right];
  return "left" in syntax ? [syntax.left] : [];
}

/** The expression and all within it. */
export function partsOf(syntax: Syntax): Syntax[] {
  const parts = [syntax];
  for (const part of parts) parts.push(...operandsOf(part));
  return parts;
}

/** Those parts that have the same focus as the whole. */
export function partsInFocus(syntax: Syntax): Syntax[] {
  const parts = [syntax];
  for (const part of parts) {
    if (part.kind === "path" || part.kind === "map" || part.kind === "filter") parts.push(part.left);
    else if (part.kind !== "step") parts.push(...operandsOf(part));
  }
  return parts;
}

export function isCallTo(syntax: Syntax, ...locals: string[]): boolean {
  return syntax.kind === "call" && syntax.ns === FN && locals.includes(syntax.local);
}

/** The variables that the expression uses and does not itself bind. */
export function freeVariables(syntax: Syntax): string[] {
  if (syntax.kind === "variable") return [syntax.name];
  if ("right" in syntax && "name" in syntax)
    return [
      ...freeVariables(syntax.left),
      ...freeVariables(syntax.right).filter((name) => name !== syntax.name),
    ];

  const inner = operandsOf(syntax).flatMap(freeVariables);
  return syntax.kind === "other" ? inner.filter((name) => !syntax.binds.includes(name)) : inner;
}
