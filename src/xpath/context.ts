import type { Location } from "../diagnostics/location.js";
import type { TreeNode } from "./data/nodes.js";
import type { Item, Sequence } from "./data/values.js";
import type { Syntax } from "./syntax/syntax.js";

export interface Focus {
  readonly item: Item;
  readonly position: number;
  readonly size: number;
}

export function focusOn(item: Item): Focus {
  return { item, position: 1, size: 1 };
}

/** Other files. Each method throws NotLoaded, or an XPathError. `from` decides what may be reached. */
export interface Resources {
  documents(urls: readonly string[], from: Location): TreeNode[];
  text(url: string, from: Location): string;
  collectionUris(url: string, from: Location): readonly string[];
  collection(url: string, from: Location): readonly TreeNode[];
}

/** The state of the work on one document. */
export interface Evaluation {
  readonly resources: Resources;
  /** The root of the document that is validated. */
  readonly primary: TreeNode;
  /** What current() gives. */
  readonly current: TreeNode;
  /** By whatever stands for the variable. */
  readonly values: Map<object, Sequence>;
  readonly memos: Memos;
}

/** Spelt out, because this is done for every node that a rule tries, and a spread costs several times as much. */
export function withCurrent(
  evaluation: Evaluation,
  current: TreeNode,
  values = evaluation.values,
): Evaluation {
  return {
    resources: evaluation.resources,
    primary: evaluation.primary,
    current,
    values,
    memos: evaluation.memos,
  };
}

export type Evaluate = (focus: Focus, evaluation: Evaluation) => Sequence;
export type Test = (focus: Focus, evaluation: Evaluation) => boolean;

export interface Binding {
  read(evaluation: Evaluation): Sequence;
  /** Whether it has one value for a whole document. */
  readonly isSteady: boolean;
}

export type KeyLookUp = (values: Sequence, top: TreeNode, evaluation: Evaluation) => readonly TreeNode[];

export interface StaticContext {
  readonly at: Location;
  readonly base: string;
  /** XPath 1.0 compatibility mode. */
  readonly isCompatible: boolean;
  /** Undefined for what only a stylesheet knows. */
  variable(name: string): Binding | undefined;
  key(name: string): KeyLookUp | undefined;
  /** Told of each part that will throw Unsupported if it is evaluated. */
  onUnsupported(): void;
}

/** What the compilers of paths, calls and patterns need of the whole. */
export interface Compiler {
  readonly context: StaticContext;
  value(syntax: Syntax): Evaluate;
  test(syntax: Syntax): Test;
  /** Whether, within one document, it depends on nothing but its focus. */
  isSteady(syntax: Syntax): boolean;
}

function isSame(one: Sequence | undefined, other: Sequence | undefined): boolean {
  return one === other || (one?.length === 1 && other?.length === 1 && Object.is(one[0], other[0]));
}

/**
 * One operation's last result, kept with the operands that gave it. A result that is reused is the same array, so
 * the next operation on it is reused too: `//person/@xml:id`, or any path from a shared ancestor, is worked out once.
 */
export class Memo<Result> {
  #last:
    | { readonly memos: Memos; readonly operands: readonly Sequence[]; readonly result: Result }
    | undefined;

  of(operands: readonly Sequence[], { memos }: Evaluation, compute: () => Result): Result {
    const last = this.#last;
    if (last?.memos === memos && last.operands.every((operand, index) => isSame(operand, operands[index])))
      return last.result;

    const result = compute();
    if (last?.memos !== memos) memos.add(this);
    this.#last = { memos, operands, result };
    return result;
  }

  forget(): void {
    this.#last = undefined;
  }
}

/** Those that hold parts of one document, and are told to forget when it is done. */
export type Memos = Set<{ forget(): void }>;

/** An index of a sequence, which is worth making only when a long one comes a second time. */
export class IndexMemo<Index> {
  readonly #memo = new Memo<{ visits: number; index?: Index | undefined }>();

  of(sequence: Sequence, evaluation: Evaluation, make: () => Index | undefined): Index | undefined {
    if (sequence.length < 8) return undefined;
    const entry = this.#memo.of([sequence], evaluation, () => ({ visits: 0, index: undefined }));
    if (++entry.visits === 2) entry.index = make();
    return entry.index;
  }
}
