import type { Location } from "../../diagnostics/location.js";
import { splitQName } from "../../xml/names.js";
import type { Namespaces } from "../../xml/tree.js";
import { hasScheme, resolveUri } from "../../xml/uri.js";
import { collapse } from "../../xml/white-space.js";
import { usesFocus, usesXsltState } from "../../xpath/syntax/dependencies.js";
import { standardFunctions } from "../../xpath/syntax/standard-functions.js";
import {
  type Call,
  expandedName,
  FN,
  type FunctionReference,
  isCallTo,
  type Syntax,
  XS,
} from "../../xpath/syntax/syntax.js";

/** Each method records something that an expression depends on. A result is the word that stands for it. */
export interface DependencyRecorder {
  variable(name: string): string;
  function(name: string, arity: number): string;
  /** Stands for the top-level XSLT whose local name matches `kind`, and that declares `name` if one is given. */
  declarations(kind: RegExp, name?: string): string;
  /** Stands for every variable and declaration, where it cannot be known which of them are used. */
  everything(): string;
  /** Records that a file is read. `url` is undefined if the address does not depend on where the schema is. */
  address(url: string | undefined, label: string, at: Location): string;
  prefixes(prefixes: Namespaces): string;
  makesName(): void;
  comparesWith(prefixes: Namespaces): void;
}

export interface SpellingContext {
  readonly prefixes: Namespaces;
  readonly base: string;
  readonly at: Location;
  /** These variables are bound by the expression or the XSLT around this place, from the outermost inwards. */
  readonly bound: readonly string[];
  readonly references: DependencyRecorder;
}

const readsAddress =
  /^(doc|doc-available|document|(uri-)?collection|unparsed-text.*|json-doc|stream-available)$/;
const nameMakers = ["node-name", "QName", "resolve-QName", "function-name"];
const looksUpAnything = /^(function-(lookup|available)|transform|load-xquery-module)$/;
const takesName = /^((element|type)-available|system-property|accumulator-(before|after))$/;

/**
 * Spells an expression canonically. White space, quotes, abbreviations, prefixes and the names of variables leave no
 * trace. A bound variable is spelt as its de Bruijn level.
 */
export function spellXPath(syntax: Syntax, context: SpellingContext): string {
  const { bound, references, prefixes } = context;
  const spell = (part: Syntax, ...names: readonly string[]): string =>
    spellXPath(part, names.length > 0 ? { ...context, bound: [...bound, ...names] } : context);

  switch (syntax.kind) {
    case "variable":
      return bound.includes(syntax.name)
        ? `$${bound.lastIndexOf(syntax.name)}`
        : references.variable(syntax.name);
    case "for":
    case "let":
    case "some":
    case "every":
      return `${syntax.kind}(${spell(syntax.left)},${spell(syntax.right, syntax.name)})`;
    case "inline-function":
      return `function${JSON.stringify(syntax.signature)}(${spell(syntax.left, ...syntax.names)})`;
    case "call":
    case "function-reference":
      return spellCall(syntax, context);
    case "step": {
      const { kind, ns, local, root } = syntax.test;
      const test = JSON.stringify([kind, ns, local, root]);
      return `${syntax.axis}${test}(${syntax.predicates.map((each) => spell(each))})`;
    }
    case "compare": {
      const sides = [syntax.left, syntax.right];
      if (syntax.isGeneral && !sides.some(isLiteral) && !sides.every(isName))
        references.comparesWith(prefixes);
      const operands = sides.map((side) => spellCompared(side, context));
      return `${syntax.isGeneral ? "general" : "value"}-${syntax.comparator}(${operands})`;
    }
    case "cast":
    case "castable": {
      const needed = syntax.target === "QName" ? spellNameIn(syntax.left, context) : "";
      return `${syntax.kind}-${syntax.target}-${syntax.allowsEmpty}(${spell(syntax.left)})${needed}`;
    }
    default: {
      const parts = "operands" in syntax ? syntax.operands : [];
      const left = "left" in syntax ? [syntax.left] : [];
      const right = "right" in syntax ? [syntax.right] : [];
      const rest = { ...syntax, operands: undefined, left: undefined, right: undefined };
      return `${JSON.stringify(rest)}(${[...parts, ...left, ...right].map((each) => spell(each))})`;
    }
  }
}

/** Tells whether the value of an expression may depend on the node at which it is evaluated. */
export function readsCurrentNode(syntax: Syntax): boolean {
  return usesFocus(syntax) || usesXsltState(syntax);
}

function isLiteral({ kind }: Syntax): boolean {
  return kind === "string" || kind === "number";
}

function isName(syntax: Syntax): boolean {
  if (syntax.kind === "sequence") return syntax.operands.every(isName);
  return isCallTo(syntax, ...nameMakers) || isNameConstructor(syntax);
}

function isNameConstructor(syntax: Syntax): syntax is Call {
  return syntax.kind === "call" && syntax.ns === XS && syntax.local === "QName";
}

/** The prefix of a QName plays no part in a comparison, though it does in the QName's string value. */
function spellCompared(syntax: Syntax, context: SpellingContext): string {
  if (syntax.kind === "sequence") return `(${syntax.operands.map((each) => spellCompared(each, context))})`;
  const [name] = isNameConstructor(syntax) ? syntax.operands : [];
  return name?.kind === "string" ? `name(${spellNameIn(name, context)})` : spellXPath(syntax, context);
}

function spellNameIn(operand: Syntax | undefined, context: SpellingContext): string {
  context.references.makesName();
  return JSON.stringify(nameIn(operand, context) ?? context.references.prefixes(context.prefixes));
}

/** Returns the expanded name that a string literal stands for, and undefined for any other expression. */
function nameIn(operand: Syntax | undefined, { prefixes }: SpellingContext): string | undefined {
  if (operand?.kind !== "string") return undefined;
  const name = collapse(operand.text);
  const { prefix, local } = splitQName(name);
  const ns = prefix ? prefixes.get(prefix) : "";
  return ns === undefined || name.startsWith("Q{") ? undefined : expandedName({ ns, local });
}

function spellCall(call: Call | FunctionReference, context: SpellingContext): string {
  const { references, prefixes } = context;
  const { ns, local } = call;
  const operands = call.kind === "call" ? call.operands : [];
  const arity = call.kind === "call" ? operands.length : call.arity;
  const name = standardFunctions.has(ns)
    ? expandedName(call)
    : references.function(expandedName(call), arity);
  const spelt = (given: readonly Syntax[], ...needs: string[]): string =>
    `${call.kind} ${name}#${arity}(${given.map((each) => spellXPath(each, context))})${needs}`;

  if (ns === XS && local === "QName") return spelt(operands, spellNameIn(operands[0], context));
  if (ns !== FN) return spelt(operands);
  if (nameMakers.includes(local)) references.makesName();

  const anyName = (kind: RegExp): string => references.declarations(kind) + references.prefixes(prefixes);
  if (local === "key") {
    const key = nameIn(operands[0], context);
    const declared = key && references.declarations(/^key$/, key);
    return declared ? spelt(operands.slice(1), declared) : spelt(operands, key ?? anyName(/^key$/));
  }
  if (local === "format-number") {
    const formats = /^decimal-format$/;
    const format = arity > 2 ? (nameIn(operands[2], context) ?? anyName(formats)) : "";
    return spelt(operands, references.declarations(formats), format);
  }
  if (takesName.test(local))
    return spelt(operands, spellNameIn(operands[0], context), references.declarations(/^accumulator$/));
  if (looksUpAnything.test(local)) return spelt(operands, spellUnknown(context));
  if (readsAddress.test(local)) return spelt(operands, spellAddress(local, operands[0], context));
  const readsBase = local === "static-base-uri" || (local === "resolve-uri" && arity === 1);
  return readsBase ? spelt(operands, spellFolder(context)) : spelt(operands);
}

/** Spells all that an expression could depend on. */
export function spellUnknown(context: SpellingContext): string {
  const { references, prefixes } = context;
  return references.everything() + references.prefixes(prefixes) + spellFolder(context);
}

export function spellFolder({ references, base, at }: SpellingContext): string {
  return references.address(base.slice(0, base.lastIndexOf("/") + 1), "the folder that it reads from", at);
}

function spellAddress(local: string, operand: Syntax | undefined, context: SpellingContext): string {
  const { references, base, at } = context;
  const label = "the file that it reads";
  if (operand?.kind === "string")
    return references.address(resolveUri(collapse(operand.text), base) ?? base, label, at);

  // document() resolves the value of a node against that node's own base URI.
  const isIndependent = operand && (isAbsolute(operand) || (local === "document" && operand.kind === "step"));
  return isIndependent ? references.address(undefined, label, at) : spellFolder(context);
}

function isAbsolute(address: Syntax): boolean {
  if (address.kind === "string") return hasScheme(address.text);
  if (address.kind === "concat") return isAbsolute(address.left);
  if (address.kind !== "call") return false;

  const [first] = address.operands;
  if (isCallTo(address, "concat")) return first !== undefined && isAbsolute(first);
  return isCallTo(address, "resolve-uri", "base-uri", "document-uri");
}
