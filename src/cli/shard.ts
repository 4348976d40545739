import { resolve, sep } from "node:path";
import { digest } from "../host/node/disk-cache.js";
import { isUrl } from "../host/node/paths.js";
import type { Shard } from "./flags.js";

/**
 * Gives one share of the documents. A document's share follows from its path below the folder that holds them all. So
 * every machine agrees on it, wherever its checkout is, and a new document moves no other.
 */
export function shareOf(documents: readonly string[], shard: Shard | undefined): readonly string[] {
  if (!shard) return documents;

  // macOS may spell an accent in a file's name as a character of its own.
  const urls = documents.map((name) =>
    (isUrl(name) ? name : `file:${resolve(name).replaceAll(sep, "/")}`).normalize(),
  );
  const files = urls.filter((url) => url.startsWith("file:"));
  let top = files[0]?.replace(/[^/]*$/, "") ?? "";
  for (const url of files) while (!url.startsWith(top)) top = top.replace(/[^/]*\/$/, "");

  const shareOfUrl = (url = ""): number =>
    Number.parseInt(digest(url.startsWith(top) ? url.slice(top.length) : url).slice(0, 8), 16) % shard.count;
  return documents.filter((_, place) => shareOfUrl(urls[place]) === shard.index - 1);
}

/** Says how many documents a run has left to the other shares. */
export function describeShare({ index, count }: Shard, taken: number, all: number): string {
  return `Shard ${index}/${count} has ${taken} of the ${all} document${all === 1 ? "" : "s"}.`;
}
