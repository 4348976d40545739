import { FN, freeVariables, type Syntax } from "../../xpath/syntax/syntax.js";

// This file is a small type inference for XPath. An expression has a type here only if it raises no error at any node.

/** "node" and "string" stand for at most one item, and their plurals for any number. */
type SafeType = "node" | "nodes" | "string" | "strings" | "boolean" | "number";

/** Tells whether an expression is sure to raise no error. `syntaxOf` gives the expression of a variable without @as. */
export function cannotFail(
  syntax: Syntax,
  syntaxOf: (name: string) => Syntax | undefined = () => undefined,
): boolean {
  const ofVariable = (name: string): SafeType | undefined => {
    const value = syntaxOf(name);
    return value && freeVariables(value).length === 0 ? typeOf(value, () => undefined) : undefined;
  };
  return typeOf(syntax, ofVariable) !== undefined;
}

type MaybeType = SafeType | undefined;

const areNodes = (type: MaybeType): boolean => type === "node" || type === "nodes";
const isText = (type: MaybeType): boolean => type === "node" || type === "string";
const areTexts = (type: MaybeType): boolean => areNodes(type) || type === "string" || type === "strings";
const hasTruth = (type: MaybeType): boolean => type !== undefined && type !== "strings";

function typeOf(syntax: Syntax, ofVariable: (name: string) => MaybeType): MaybeType {
  const of = (part: Syntax): MaybeType => typeOf(part, ofVariable);
  const when = (holds: boolean, type: MaybeType): MaybeType => (holds ? type : undefined);
  switch (syntax.kind) {
    case "string":
    case "number":
      return syntax.kind;
    case "context":
    case "root":
      return "node";
    case "variable":
      return ofVariable(syntax.name);
    case "step": {
      const { axis, test, predicates } = syntax;
      const isNamed = axis === "attribute" && test.ns !== undefined && test.local !== undefined;
      const isOne = isNamed || axis === "self" || axis === "parent" || predicates.at(-1)?.kind === "number";
      return when(predicates.map(of).every(hasTruth), isOne ? "node" : "nodes");
    }
    case "path":
    case "map": {
      const [left, right] = [of(syntax.left), of(syntax.right)];
      if (left === "node") return right;
      return when(left === "nodes" && areTexts(right), areNodes(right) ? "nodes" : "strings");
    }
    case "filter": {
      const left = of(syntax.left);
      return when(areNodes(left) && hasTruth(of(syntax.right)), left);
    }
    case "union":
    case "intersect":
    case "except":
      return when(areNodes(of(syntax.left)) && areNodes(of(syntax.right)), "nodes");
    case "and":
    case "or":
      return when(hasTruth(of(syntax.left)) && hasTruth(of(syntax.right)), "boolean");
    case "compare": {
      const sides = [of(syntax.left), of(syntax.right)];
      const areAlike =
        sides.every(syntax.isGeneral ? areTexts : isText) || sides.every((each) => each === "number");
      return when(areAlike, "boolean");
    }
    case "sequence":
      return when(syntax.operands.map(of).every(areTexts), "strings");
    case "instance":
      return when(of(syntax.left) !== undefined, "boolean");
    case "if": {
      const [test, ...branches] = syntax.operands.map(of);
      return when(hasTruth(test) && branches.every(areTexts), branches.every(isText) ? "string" : "strings");
    }
    case "call":
      return when(syntax.ns === FN, typeOfCall(syntax.local, syntax.operands.map(of)));
    default:
      return undefined;
  }
}

function typeOfCall(local: string, operands: readonly MaybeType[]): MaybeType {
  if (operands.includes(undefined)) return undefined;
  switch (local) {
    case "current":
      return "node";
    case "count":
    case "position":
    case "last":
      return "number";
    case "true":
    case "false":
    case "exists":
    case "empty":
      return "boolean";
    case "not":
    case "boolean":
      return operands.every(hasTruth) ? "boolean" : undefined;
    case "name":
    case "local-name":
    case "namespace-uri":
      return operands.every((each) => each === "node") ? "string" : undefined;
    case "string":
    case "concat":
      return operands.every((each) => each !== "nodes" && each !== "strings") ? "string" : undefined;
    case "normalize-space":
    case "lower-case":
    case "upper-case":
      return operands.every(isText) ? "string" : undefined;
    case "string-length":
      return operands.every(isText) ? "number" : undefined;
    case "substring-before":
    case "substring-after":
      return operands.length === 2 && operands.every(isText) ? "string" : undefined;
    case "contains":
    case "starts-with":
    case "ends-with":
      return operands.length === 2 && operands.every(isText) ? "boolean" : undefined;
    default:
      return undefined;
  }
}
