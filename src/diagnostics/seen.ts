import type { Diagnostic } from "./diagnostics.js";

/** No line of a file that can be read is longer than this. */
const longestLine = 2 ** 30;

/** Knows which diagnostics have been said. For each file it keeps a message once, and only a number for each place. */
export class Seen {
  readonly #files = new Map<string, Map<string, Set<number>>>();

  has({ url, message, line, column }: Diagnostic): boolean {
    return (
      this.#files
        .get(url)
        ?.get(message)
        ?.has(line * longestLine + column) ?? false
    );
  }

  add({ url, message, line, column }: Diagnostic): void {
    const messages = this.#files.get(url) ?? new Map<string, Set<number>>();
    const places = messages.get(message) ?? new Set<number>();
    if (messages.size === 0) this.#files.set(url, messages);
    if (places.size === 0) messages.set(message, places);
    places.add(line * longestLine + column);
  }
}
