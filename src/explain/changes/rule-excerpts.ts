import { commonEnds } from "../../diagnostics/common-ends.js";

export function brief(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}

/** Texts up to this length are shown whole. */
const longest = 120;
/** This many words are kept on either side of what differs. */
const margin = 3;

/** Shortens two long texts by the words with which both begin and end. */
export function whereTheyDiffer(one: string, other: string): [string, string] {
  if (Math.max(one.length, other.length) <= longest) return [one, other];

  const [own, facing] = [one.split(" "), other.split(" ")];
  const { start: head, end: tail } = commonEnds(own, facing);
  const [skipped, dropped] = [Math.max(0, head - margin), Math.max(0, tail - margin)];
  const excerpt = (words: readonly string[]): string =>
    `${skipped > 0 ? "… " : ""}${words.slice(skipped, words.length - dropped).join(" ")}${dropped > 0 ? " …" : ""}`;
  return [excerpt(own), excerpt(facing)];
}
