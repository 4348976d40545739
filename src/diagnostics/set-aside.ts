import type { Location } from "./location.js";

/** Places whose warnings and notes the user cannot act on, because nobody edits them. */
export interface Unedited {
  /** Names them in a message, as in "TEI's own specifications". */
  readonly name: string;
  includes(at: Location): boolean;
  /** For places in no file, this is where their diagnostics are shown. */
  readonly shownAt?: Location;
}

interface Remark {
  readonly fault?: string | undefined;
  readonly message: string;
}

/** Sums up several remarks in one message. Gives the first remark of each kind too, with the commonest kind first. */
export function summarise<Found extends Remark>(
  remarks: readonly Found[],
  names: ReadonlySet<string>,
): { message: string; firsts: Found[] } {
  const byFault = new Map<string | undefined, Found[]>();
  for (const each of remarks) if (!byFault.get(each.fault)?.push(each)) byFault.set(each.fault, [each]);
  const kinds = [...byFault].sort(([, one], [, other]) => other.length - one.length);
  const firsts = kinds.flatMap(([, [first]]) => first ?? []);

  const counts = kinds.map(([fault, { length }]) => `${length} ${fault}`).join(", ");
  const message = `${remarks.length} remarks${kinds.length > 1 ? ` (${counts})` : ""} concern ${[...names].join(" and ")}, and ask nothing of you. For example, ${firsts[0]?.message}`;
  return { message, firsts };
}
