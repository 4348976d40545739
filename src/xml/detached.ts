// V8 keeps the whole of a text for as long as it has a slice of it. These functions give a string of its own.

/** V8 keeps one copy of each property name, and compares two of those by their addresses and not letter by letter. */
export function interned(text: string): string {
  return Object.keys({ [text]: 0 })[0] ?? text;
}

/** A copy is much quicker to make than an interned string. To slice a joined string, V8 must first copy its parts. */
export function copied(text: string): string {
  return ` ${text}`.slice(1);
}
