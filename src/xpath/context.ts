import type { Location } from "../diagnostics/location.js";
import type { Namespaces } from "../xml/tree.js";
import { CallStack } from "./call-stack.js";
import type { TreeNode, TreeSource } from "./data/nodes.js";
import { constructTree } from "./data/tree-builder.js";
import { empty, type Item, type Sequence } from "./data/values.js";
import { raise, XPathError } from "./errors.js";
import type { LazyCode } from "./lazy-code.js";
import type { Meter } from "./meter.js";
import type { FunctionName, Signature, Syntax } from "./syntax/syntax.js";

export interface Focus {
  readonly item: Item;
  readonly position: number;
  readonly size: number;
}

export function focusOn(item: Item): Focus {
  return { item, position: 1, size: 1 };
}

function refuseFocus(): never {
  return raise("XPDY0002", "there is no context item here");
}

export const noFocus: Focus = {
  get item() {
    return refuseFocus();
  },
  get position() {
    return refuseFocus();
  },
  get size() {
    return refuseFocus();
  },
};

/**
 * The evaluator's only way to other files. Each method throws NotLoaded, or an XPathError. `from` is the place of the
 * expression, and decides what may be reached.
 */
export interface Resources {
  documents(urls: readonly string[], from: Location): TreeNode[];
  text(url: string, from: Location, encoding?: string): string;
  collectionUris(url: string, from: Location): readonly string[];
  collection(url: string, from: Location): readonly TreeNode[];
}

/** The trees that rules make are numbered from here, and so come after those of all files. */
const firstTemporarySerial = 2 ** 40;

/** What all the expressions that are evaluated for one document share. */
export class DocumentRun {
  /** The root of the document that is validated. */
  readonly primary: TreeNode;
  readonly resources: Resources;
  readonly meter: Meter;
  readonly now = new Date();
  /** The texts of xsl:message that the caller has not yet taken. */
  readonly messages: string[] = [];
  /** The memos that hold parts of this document. */
  readonly memos = new Set<{ forget(): void }>();
  readonly #once = new Map<unknown, { value: unknown } | XPathError | "begun">();
  readonly #calls = new CallStack(this.messages);
  #serial = firstTemporarySerial;

  constructor(primary: TreeNode, resources: Resources, meter: Meter) {
    this.primary = primary;
    this.resources = resources;
    this.meter = meter;
  }

  /** Runs the body of a function or a template, one level deeper. The callee and the operands decide its result. */
  call(callee: object, operands: readonly Sequence[], body: () => Sequence): Sequence {
    return this.meter.made(this.#calls.call(callee, operands, body));
  }

  /** Makes a new tree, and gives its root. */
  construct(top: TreeSource, base: string): TreeNode {
    return constructTree(top, base, this.#serial++).root;
  }

  /** Works out a global variable or an index when it is first needed, and keeps the result or the error. */
  once<Value>(key: unknown, subject: string, compute: () => Value): Value {
    const known = this.#once.get(key);
    if (known === "begun") raise("XTDE0640", `${subject} depends on itself`);
    if (known instanceof XPathError) throw known;
    if (known) return known.value as Value;

    this.#once.set(key, "begun");
    try {
      const value = compute();
      this.#once.set(key, { value });
      return value;
    } catch (thrown) {
      if (thrown instanceof XPathError) this.#once.set(key, thrown);
      else this.#once.delete(key);
      throw thrown;
    }
  }

  finish(): void {
    for (const memo of this.memos) memo.forget();
  }
}

/** The value of one local variable, and a link to those further out. `cell` is whatever stands for the variable. */
interface Frame {
  readonly cell: unknown;
  /** The value, or a function that works it out when it is first read. */
  value: Sequence | (() => Sequence);
  readonly outer: Frame | undefined;
}

/** The dynamic context, apart from the focus. */
export interface Evaluation {
  readonly run: DocumentRun;
  /** The focus whose item current() gives. */
  readonly current: Focus;
  readonly frame: Frame | undefined;
}

/** An evaluation in which no local variable is bound. */
export function startAt(current: Focus, run: DocumentRun): Evaluation {
  return { run, current, frame: undefined };
}

export function bind({ run, current, frame }: Evaluation, cell: unknown, value: Frame["value"]): Evaluation {
  return { run, current, frame: { cell, value, outer: frame } };
}

export function boundValue(evaluation: Evaluation, cell: unknown): Sequence | undefined {
  let { frame } = evaluation;
  while (frame && frame.cell !== cell) frame = frame.outer;
  if (typeof frame?.value !== "function") return frame?.value;

  frame.value = frame.value();
  return frame.value;
}

/** The cells in which XSLT's instructions keep what current-group() and its like give. */
export const xsltCells = { group: Symbol(), groupingKey: Symbol(), capturedGroups: Symbol(), mode: Symbol() };

export type Evaluate = (focus: Focus, evaluation: Evaluation) => Sequence;
export type Test = (focus: Focus, evaluation: Evaluation) => boolean;

export interface Binding {
  read(evaluation: Evaluation): Sequence;
  /** Whether the variable has one value for a whole document. */
  readonly isSteady: boolean;
}

/** A new local variable. The binding itself is the cell to which its value is bound. */
export function localBinding(): Binding {
  const binding: Binding = {
    isSteady: false,
    read: (evaluation) => boundValue(evaluation, binding) ?? empty,
  };
  return binding;
}

export type KeyLookUp = (values: Sequence, top: TreeNode, run: DocumentRun) => readonly TreeNode[];

/** A function that a schema or a stylesheet declares. */
export interface UserFunction {
  signature(): Signature;
  call(operands: readonly Sequence[], run: DocumentRun): Sequence;
  /** A call in tail position of the function's own body. It takes no room on the stack. */
  callAgain(operands: readonly Sequence[]): Sequence;
}

/** What an expression can refer to by name. Each name is an expanded name. */
export interface Declarations {
  variable(name: string): Binding | undefined;
  function(name: Omit<FunctionName, "name">, arity: number): UserFunction | undefined;
  key(name: string): KeyLookUp | undefined;
  /** The attributes of an xsl:decimal-format. The default format has the empty name. */
  decimalFormat(name: string): Readonly<Record<string, string>> | undefined;
  /** Told of each construct that will throw Unsupported if it is evaluated. */
  onUnsupported(construct: string): void;
}

export interface StaticContext extends Declarations {
  readonly at: Location;
  readonly base: string;
  readonly prefixes: Namespaces;
  /** XPath 1.0 compatibility mode. */
  readonly isCompatible: boolean;
  readonly code: LazyCode;
}

export function withVariable<Context extends Pick<Declarations, "variable">>(
  context: Context,
  name: string,
  binding: Binding,
): Context {
  return { ...context, variable: (each: string) => (each === name ? binding : context.variable(each)) };
}

/** What the compilers of paths, calls and patterns need of the whole. */
export interface Compiler {
  readonly context: StaticContext;
  value(syntax: Syntax): Evaluate;
  test(syntax: Syntax): Test;
  /** Whether, within one document, an expression depends on nothing but its focus. */
  isSteady(syntax: Syntax): boolean;
  /** A compiler for the scope of one more local variable. */
  declaring(name: string, binding: Binding): Compiler;
}
