import type { FaultName } from "./codes.js";
import { byPosition } from "./diagnostic.js";
import { type Diagnostic, Diagnostics, inFileOrder } from "./diagnostics.js";
import type { Location } from "./location.js";
import type { Message } from "./message.js";

/** An error that is not worded yet. It takes a fraction of the memory of its diagnostic. */
export interface PendingError {
  readonly fault: FaultName;
  readonly at: Location;
  message(): Message;
}

/** The errors in a file that has too many to hold. Each batch is found when it is asked for, and lies after the last. */
export interface Overflow {
  readonly url: string;
  readonly batches: Iterable<PendingError[]>;
}

/**
 * Gives the diagnostics of a document file by file, and in each from top to bottom. A pending error is worded when its
 * turn comes, so a caller that writes each and keeps none needs little memory for any number of them.
 */
export function* inTurn(
  earlier: readonly Diagnostic[],
  overflow: Overflow | undefined,
  pending: readonly PendingError[],
  later: readonly Diagnostic[],
): Generator<Diagnostic> {
  const files = new Map<string, { pending: PendingError[]; worded: Diagnostic[] }>();
  const fileAt = (url: string) => {
    const file = files.get(url) ?? { pending: [], worded: [] };
    files.set(url, file);
    return file;
  };
  for (const each of earlier) fileAt(each.url).worded.push(each);
  if (overflow) fileAt(overflow.url);
  for (const each of pending) fileAt(each.at.file.url).pending.push(each);
  for (const each of later) fileAt(each.url).worded.push(each);

  const diagnostics = new Diagnostics();
  for (const [url, file] of files) {
    const held = merged(wordedOnce([file.pending], diagnostics), inFileOrder(file.worded).values());
    yield* url === overflow?.url ? merged(wordedOnce(overflow.batches, diagnostics), held) : held;
  }
}

/** Both are in order. At one place, those of `many` come first. */
function* merged(many: Iterable<Diagnostic>, few: Iterator<Diagnostic>): Generator<Diagnostic> {
  let next = few.next();
  for (const each of many) {
    for (; !next.done && byPosition(next.value, each) < 0; next = few.next()) yield next.value;
    yield each;
  }
  for (; !next.done; next = few.next()) yield next.value;
}

/** Two schemas may find the same fault, and so may one in an entity that is used twice. */
function* wordedOnce(batches: Iterable<PendingError[]>, diagnostics: Diagnostics): Generator<Diagnostic> {
  const saidHere = new Set<string>();
  for (const errors of batches) {
    errors.sort((one, other) => one.at.offset - other.at.offset);
    for (let index = 0; index < errors.length; index++) {
      const error = errors[index];
      if (!error) continue;

      const { fault, at } = error;
      const found = diagnostics.word("error", fault, at, error.message());
      if (saidHere.size === 0 || !saidHere.has(found.message)) yield found;

      const following = errors[index + 1]?.at;
      if (following?.offset === at.offset && following.file.url === at.file.url) saidHere.add(found.message);
      else if (saidHere.size > 0) saidHere.clear();
    }
  }
}
