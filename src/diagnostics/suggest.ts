import { distance } from "fastest-levenshtein";

/** A sentence that offers the nearest name, with a leading space, or nothing when no name is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  let best: string | undefined;
  let bestDistance = name.length < 2 ? 1 : name.length < 6 ? 2 : name.length < 16 ? 3 : 4;

  for (const candidate of candidates) {
    const apart = distance(name.toLowerCase(), candidate.toLowerCase());
    if (
      candidate !== name &&
      (apart < bestDistance ||
        (!best && (swapsLetters(name, candidate, apart) || lacksAnEnd(name, candidate))))
    ) {
      best = candidate;
      bestDistance = apart;
    }
  }
  return best === undefined ? "" : ` Did you mean "${best}"?`;
}

/** A long name with a short piece missing at one end, as "data.pointer" is to "teidata.pointer". */
function lacksAnEnd(name: string, candidate: string): boolean {
  return (
    name.length > 6 &&
    candidate.length - name.length <= 4 &&
    (candidate.endsWith(name) || candidate.startsWith(name))
  );
}

/** Two swapped letters are one slip of the hand, though Levenshtein counts two edits. */
function swapsLetters(name: string, candidate: string, apart: number): boolean {
  return apart === 2 && [...name].sort().join("") === [...candidate].sort().join("");
}
