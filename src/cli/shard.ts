import { resolve, sep } from "node:path";
import { digest } from "../host/node/disk-cache.js";
import { isUrl } from "../host/node/paths.js";
import type { Shard } from "./flags.js";

/**
 * Gives one share of the documents. `tops` are the folders that the user has named them by. A document's share follows from
 * its path below the folder that holds all of those. So every machine agrees on it, wherever its checkout is, and a new
 * document moves no other.
 */
export function shareOf(
  documents: readonly string[],
  tops: readonly string[],
  shard: Shard | undefined,
): readonly string[] {
  if (!shard) return documents;

  const folders = tops.map((top) => spelt(top).replace(/\/?$/, "/"));
  let common = folders[0] ?? "";
  for (const folder of folders) while (!folder.startsWith(common)) common = common.replace(/[^/]*\/$/, "");

  return documents.filter((name) => {
    const key = isUrl(name) ? name : spelt(name).slice(common.length);
    return Number.parseInt(digest(key).slice(0, 8), 16) % shard.count === shard.index - 1;
  });
}

/** Spells a path alike on every platform. macOS may give an accent as a character of its own. */
function spelt(path: string): string {
  return resolve(path).replaceAll(sep, "/").normalize();
}

/** Says how many documents a run has left to the other shares. */
export function describeShare({ index, count }: Shard, taken: number, all: number): string {
  return `Shard ${index}/${count} has ${taken} of the ${all} document${all === 1 ? "" : "s"}`;
}
