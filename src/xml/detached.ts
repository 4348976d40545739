/**
 * A string of its own, since V8 keeps the whole of a text for as long as it has a slice of it. As the name of a
 * property it is also interned, and so is compared by its address.
 */
export function detached(text: string): string {
  return Object.keys({ [text]: 0 })[0] ?? text;
}
