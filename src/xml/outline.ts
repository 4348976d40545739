import type { Namespaces, Tagged } from "./tree.js";

export interface RawAttribute {
  readonly name: string;
  readonly value: string;
}

/** A start tag as it is written. Those that are written alike are, as a rule, one object. */
export interface StartTag {
  readonly name: string;
  readonly attributes: readonly RawAttribute[];
  readonly length: number;
  readonly isEmpty: boolean;
  /** What it meant where it was last met. So elements that start alike share their names and attributes. */
  resolved: ResolvedTag | undefined;
}

export interface ResolvedTag extends Tagged {
  readonly namespaces: Namespaces;
  readonly xmlBase: string | undefined;
  /** The bindings around it. */
  readonly outer: Namespaces;
}

/** Where an element or instruction lies in a text. The text as a whole has a span too. */
export class Span {
  /** An instruction has none. */
  readonly tag: StartTag | undefined;
  readonly start: number;
  contentEnd: number;
  end: number;
  first: Span | undefined;
  next: Span | undefined;
  /** Nothing in it is wanted but the spans that are linked from `first`. */
  isSifted = false;

  constructor(tag: StartTag | undefined, start: number, end: number) {
    this.tag = tag;
    this.start = start;
    this.contentEnd = end;
    this.end = end;
  }

  get contentStart(): number {
    return this.start + (this.tag?.length ?? 0);
  }
}

export interface Outline {
  readonly text: string;
  /** The same text, but instructions with quotes are blanked: fast-xml-parser takes those for attribute values. */
  readonly parsable: string;
  readonly whole: Span;
}
