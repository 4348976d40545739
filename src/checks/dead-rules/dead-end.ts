import { contains, hasWildcard, overlap, plainNames } from "../../relaxng/model/name-class.js";
import { partsOf, type Simple } from "../../relaxng/model/simplify.js";
import { collapse, tokens } from "../../xml/white-space.js";
import { isCallTo, type NodeTest, type Step, type Syntax } from "../../xpath/syntax/syntax.js";
import { documentType, type GrammarAxes, type NodeType } from "./grammar-axes.js";

// This file is an abstract interpretation of XPath: a path is evaluated against the grammar, and not against a
// document. A construct that is not understood is assumed to match, so any dead end that is found is certain. The one
// exception is a finder that is told to keep mistaken namespaces out of wildcards.

/** A dead end is the step at which a context selects nothing in any valid document. */
export interface DeadEnd {
  readonly step: Step;
  /** The step starts from nodes of these types. The field is undefined if it may start from any node. */
  readonly from: readonly NodeType[] | undefined;
  /** This field is set if the attribute is allowed, but not with the value that it is compared with. */
  readonly value?: { readonly wanted: string; readonly allowed: readonly string[] };
}

/**
 * This is the abstract value of an expression. "anyNode" stands for any nodes of the document, and "unknown" for any
 * items at all, such as the nodes of another file.
 */
type SelectedNodes = readonly NodeType[] | "anyNode" | "unknown";

function isDeadEnd(result: SelectedNodes | DeadEnd): result is DeadEnd {
  return typeof result === "object" && "step" in result;
}

/** Evaluates a rule's context against a grammar, to find a step that can select nothing. */
export class DeadEndFinder {
  readonly #axes: GrammarAxes;
  readonly #isMistaken: (ns: string) => boolean;

  /**
   * If `isMistaken` holds for a namespace, an element in it matches only a name that the grammar declares, and no
   * wildcard.
   */
  constructor(axes: GrammarAxes, isMistaken: (ns: string) => boolean) {
    this.#axes = axes;
    this.#isMistaken = isMistaken;
  }

  inContext(context: Syntax): DeadEnd | undefined {
    const result = this.#select(context, "anyNode");
    return isDeadEnd(result) ? result : undefined;
  }

  #select(syntax: Syntax, from: SelectedNodes): SelectedNodes | DeadEnd {
    if (from === "unknown") return from;
    switch (syntax.kind) {
      case "root":
        return [documentType];
      case "context":
        return from;
      case "step":
        return this.#step(syntax, from);
      case "path":
        return this.#path(syntax.left, syntax.right, from);
      case "filter": {
        const items = this.#select(syntax.left, from);
        return isDeadEnd(items) ? items : (this.#inPredicate(syntax.right, items) ?? items);
      }
      case "intersect":
      case "except":
        return this.#select(syntax.left, from);
      case "union": {
        const left = this.#select(syntax.left, from);
        const right = this.#select(syntax.right, from);
        if (isDeadEnd(right)) return left;
        if (isDeadEnd(left)) return right;
        if (typeof left === "object" && typeof right === "object") return [...new Set([...left, ...right])];
        return left === "unknown" || right === "unknown" ? "unknown" : "anyNode";
      }
      default:
        return "unknown";
    }
  }

  #path(left: Syntax, right: Syntax, from: SelectedNodes): SelectedNodes | DeadEnd {
    // In a//b, the text nodes below a have no children, so only its elements matter.
    const isBelow =
      left.kind === "path" &&
      left.right.kind === "step" &&
      left.right.axis === "descendant-or-self" &&
      right.kind === "step" &&
      (right.axis === "child" || right.axis === "attribute");
    const origins = this.#select(isBelow ? left.left : left, from);
    if (isDeadEnd(origins)) return origins;
    return this.#select(
      right,
      isBelow && typeof origins === "object" ? this.#axes.along("descendant-or-self", origins) : origins,
    );
  }

  #step(step: Step, from: Exclude<SelectedNodes, "unknown">): SelectedNodes | DeadEnd {
    const { axis, test, predicates } = step;
    const staysInElements =
      axis === "parent" || axis === "ancestor" || (axis === "self" && from !== "anyNode");
    // A grammar does not say where comments and white space are, so only a step to elements or attributes is followed.
    const isKnown =
      test.kind === "element" || test.kind === "attribute" || (test.kind === undefined && staysInElements);
    const reached = from === "anyNode" ? this.#axes.all : this.#axes.along(axis, from);
    const selected = isKnown ? reached.filter((type) => this.#mayPass(type, test)) : "anyNode";
    if (selected.length === 0) return { step, from: from === "anyNode" ? undefined : from };

    return (
      predicates.map((each) => this.#inPredicate(each, selected)).find((each) => each !== undefined) ??
      selected
    );
  }

  #mayPass(type: NodeType, { kind, ns, local }: NodeTest): boolean {
    if (kind === undefined || type.kind === "document" || type.kind !== kind) return kind === undefined;

    const isDeclared = plainNames(type.name).some(
      (name) => (ns ?? name.ns) === name.ns && (local ?? name.local) === name.local,
    );
    if (isDeclared || !hasWildcard(type.name)) return isDeclared;
    if (ns === undefined) return true;
    if (kind === "element" && this.#isMistaken(ns)) return false;
    return local === undefined ? overlap(type.name, { kind: "nsName", ns }) : contains(type.name, ns, local);
  }

  /** Returns the dead end that makes a predicate false for every node in `from`, if there is one. */
  #inPredicate(predicate: Syntax, from: SelectedNodes): DeadEnd | undefined {
    if (predicate.kind === "and")
      return this.#inPredicate(predicate.left, from) ?? this.#inPredicate(predicate.right, from);
    if (predicate.kind === "or")
      return this.#inPredicate(predicate.right, from) && this.#inPredicate(predicate.left, from);

    const [operand, literals] = operandsOfTest(predicate);
    const selected = this.#select(operand, from);
    if (isDeadEnd(selected)) return selected;
    if (literals === undefined || operand.kind !== "step" || typeof selected !== "object") return undefined;

    const lists = selected.map((type) =>
      type.kind === "attribute" ? closedValues(type.content) : undefined,
    );
    if (!lists.every((list) => list !== undefined)) return undefined;

    const allowed = lists.flat();
    const mayBe = (literal: string): boolean =>
      allowed.includes(collapse(literal)) || tokens(literal).every((each) => allowed.includes(each));
    if (literals.some(mayBe)) return undefined;
    return {
      step: operand,
      from: typeof from === "object" ? from : undefined,
      value: { wanted: literals[0] ?? "", allowed },
    };
  }
}

/**
 * Returns the operand that must select something for a predicate to hold. If the predicate tests it for equality with
 * string literals, those are returned too.
 */
function operandsOfTest(predicate: Syntax): [operand: Syntax, literals?: string[]] {
  if (predicate.kind === "call" && isCallTo(predicate, "exists", "boolean"))
    return [predicate.operands[0] ?? predicate];
  if (predicate.kind !== "compare") return [predicate];

  const { left, right, comparator } = predicate;
  const strings = right.kind === "sequence" ? right.operands : [right];
  if (strings.length > 0 && strings.every((each) => each.kind === "string"))
    return comparator === "eq"
      ? [left, strings.flatMap((each) => ("text" in each ? each.text : []))]
      : [left];
  return [right.kind === "number" ? left : predicate];
}

/** Returns all the values of a pattern that is a choice or a list of tokens, and undefined for any other pattern. */
function closedValues(pattern: Simple): string[] | undefined {
  if (pattern.kind === "value")
    return /^(token|string)$/.test(pattern.source.type) ? [collapse(pattern.source.value)] : undefined;
  if (!/^(choice|list|oneOrMore|group|empty)$/.test(pattern.kind)) return undefined;

  const lists = partsOf(pattern).map(closedValues);
  return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
}
