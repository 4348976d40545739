import { commonEnds } from "../diagnostics/common-ends.js";
import { lineIndex, lineStarts } from "../diagnostics/location.js";
import type { FileChange } from "../odd/edit/apply-edits.js";
import { sourceFile } from "../xml/decode.js";
import type { Splice } from "../xml/splice.js";
import { splicedBytes, splicedText } from "../xml/splice.js";

export type { FileChange };

/**
 * A hunk is a run of lines that a change replaces. `line` is the first of them, or the one that new lines go before.
 */
export interface Hunk {
  readonly line: number;
  readonly removed: readonly string[];
  readonly added: readonly string[];
}

/** Returns the lines that a change removes from a file and adds to it. */
export function hunksOf({ file: { text }, splices }: FileChange): Hunk[] {
  const starts = lineStarts(text);
  const runs: { first: number; last: number; splices: Splice[] }[] = [];
  for (const splice of splices) {
    const first = lineIndex(starts, splice.offset);
    const last = lineIndex(starts, splice.offset + splice.length);
    const run = runs.at(-1);
    if (run && first <= run.last + 1) Object.assign(run, { last, splices: [...run.splices, splice] });
    else runs.push({ first, last, splices: [splice] });
  }

  return runs.map(({ first, last, splices: own }) => {
    const start = starts[first] ?? 0;
    const old = text.slice(start, (starts[last + 1] ?? text.length + 1) - 1);
    const removed = old.split("\n");
    const added = splicedText(
      old,
      own.map((each) => ({ ...each, offset: each.offset - start })),
    ).split("\n");
    const same = commonEnds(removed, added);
    const differing = (lines: string[]): string[] => lines.slice(same.start, lines.length - same.end);
    return { line: first + 1 + same.start, removed: differing(removed), added: differing(added) };
  });
}

/** Applies a change to the bytes that its file now has. Returns undefined if they are not the text that was read. */
export function changedBytes({ file, splices }: FileChange, bytes: Uint8Array): Uint8Array | undefined {
  return sourceFile(bytes, file.url).text === file.text ? splicedBytes(bytes, file.url, splices) : undefined;
}
