import type { Location } from "./location.js";

/** Puts `text` in the place of `length` code units. */
export interface Replacement {
  readonly at: Location;
  readonly length: number;
  readonly text: string;
}

export interface Repair {
  readonly title: string;
  /** Without any, there is no fix. */
  readonly replacements: readonly Replacement[];
}

export interface Pointer {
  readonly at: Location;
  readonly text: string;
}

export interface Wording {
  readonly text: string;
  /** Other places that bear on the fault. */
  readonly related?: readonly Pointer[] | undefined;
  /** A function is given the place of the fault. */
  readonly repair?: Repair | ((at: Location) => Repair) | undefined;
}

export type Message = string | Wording;

export function wordingOf(message: Message): Wording {
  return typeof message === "string" ? { text: message } : message;
}

/** Adds a related place, if there is one. */
export function seeAlso(message: Message, at: Location | undefined, text: string): Wording {
  const wording = wordingOf(message);
  return at ? { ...wording, related: [...(wording.related ?? []), { at, text }] } : wording;
}
