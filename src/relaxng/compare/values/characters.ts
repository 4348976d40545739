import type { CharRange, CharSet } from "refa";
import { compile } from "xspattern";
import { isNameToken, isNcName, nameCharacters } from "../../../xml/names.js";
import { setOfEscape } from "../../../xsd-types/character-classes.js";
import { memoised } from "../../remember.js";
import { refa } from "./refa.js";

export const lastCodePoint = 0x10ffff;

/** A character stands for all those that no automaton in a search tells from it. A plainer one costs less. */
export interface Representative {
  readonly character: string;
  readonly cost: number;
}

/** These are the characters to show where there is a choice, the plainest first. */
const preferred: readonly (readonly [characters: string, cost: number])[] = [
  ["abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ", 1],
  ["-._:/#+,%!$()*;=?@[\\]^`{|}~'\"&<>", 2],
  [" ", 12],
  ["éÉß«»–§°½٣αя中", 20],
  ["\n\t\u0301\u00a0", 30],
];
const costOfOthers = 40;

const xmlCharacters: readonly CharRange[] = [
  { min: 0x9, max: 0xa },
  { min: 0xd, max: 0xd },
  { min: 0x20, max: 0xd7ff },
  { min: 0xe000, max: 0xfffd },
  { min: 0x10000, max: lastCodePoint },
];
const categories =
  "Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Zs Zl Zp Sm Sc Sk So Cc Cf Co Cn".split(" ");

const codePointsOf = (text: string): number[] => [...text].map((each) => each.codePointAt(0) ?? 0);

/** Finds the sets of characters that the validator's classes match, out of those that XML allows. */
export class CharacterSets {
  readonly #all = refa().CharSet.empty(lastCodePoint).union(xmlCharacters);

  /**
   * Returns the set of one atom of a regular expression. xspattern has its own idea of some classes, such as `\w`, and
   * is too slow to ask about every character. So it is asked about one character of each part that it must treat alike.
   */
  readonly ofAtom: (atom: string) => CharSet = memoised((atom) => {
    if (!/^[\\[.]/.test(atom)) return this.of(atom);

    const matches = compile(atom);
    const kinds = /\\(?:[dw]|p\{(?!Is))/i.test(atom) ? categories.map(this.#ofCategory) : [this.#all];
    const parts = intervalsOf(atom).flatMap((interval) => kinds.map((kind) => kind.intersect(interval)));
    const matching = parts.filter(({ ranges: [first] }) => first && matches(String.fromCodePoint(first.min)));
    return this.of("").union(...matching);
  });

  /** Returns the set of the characters in a text. */
  readonly of: (characters: string) => CharSet = memoised((characters) =>
    this.#all.intersect(
      refa().CharSet.fromCharacters(
        lastCodePoint,
        codePointsOf(characters).sort((one, other) => one - other),
      ),
    ),
  );

  /** Returns the characters that may start an NCName, or that may follow in one. None lies beyond the first plane. */
  readonly ofNames: (place: "first" | "later") => CharSet = memoised((place) => {
    const isAllowed = place === "first" ? isNcName : isNameToken;
    const firstPlane = Array.from({ length: 0x10000 }, (_, codePoint) => codePoint);
    const allowed = firstPlane.filter((codePoint) => isAllowed(String.fromCodePoint(codePoint)));
    return refa().CharSet.fromCharacters(lastCodePoint, allowed).without(this.of(":"));
  });

  /** Returns one character for each class of those that the sets do not tell apart, the plainest first. */
  alphabetOf(sets: Iterable<CharSet>): Representative[] {
    const classes = new (refa().CharBase)([this.#all, ...sets]).sets;
    const ranked = classes.map((set) => this.#plainest.find(({ codePoint }) => set.has(codePoint)) ?? set);
    const plain = this.#plainest.filter((each) => ranked.includes(each));
    const others = ranked.flatMap((each) => ("ranges" in each ? each.ranges.slice(0, 1) : []));
    return [
      ...plain,
      ...others.map(({ min }) => ({ character: String.fromCodePoint(min), cost: costOfOthers })),
    ];
  }

  readonly #plainest = preferred.flatMap(([characters, cost]) =>
    codePointsOf(characters).map((codePoint) => ({
      character: String.fromCodePoint(codePoint),
      codePoint,
      cost,
    })),
  );

  /** refa and xspattern have the same version of Unicode, so they agree on which characters share a category. */
  readonly #ofCategory = memoised((value: string): CharSet => {
    const property = {
      kind: "property",
      key: "General_Category",
      value,
      negate: false,
      strings: false,
    } as const;
    return refa().JS.createCharSet([property], { unicode: true }).intersect(this.#all);
  });
}

/** Cuts the code points into intervals, at each character where a range or a block of the atom may start or end. */
function intervalsOf(atom: string): CharRange[] {
  const blocks = [...atom.matchAll(/\\p(\{Is[^}]*\})/gi)].map(([, name]) => setOfEscape(`p${name}`)?.members);
  const names = /\\[ic]/i.test(atom) ? `${nameCharacters}:\\uD7FF\\u{10000}\\u{EFFFF}` : "";
  const escaped = [...`${names}${blocks.join("")}`.matchAll(/\\[xu]\{?([\da-f]+)/gi)];
  const ends = [
    ...codePointsOf(`${atom}${names} \t\n\r`),
    ...escaped.map(([, digits = ""]) => Number.parseInt(digits, 16)),
  ];
  const starts = [...new Set([0, ...ends.flatMap((end) => [end, end + 1])])]
    .filter((start) => start <= lastCodePoint)
    .sort((one, other) => one - other);
  return starts.map((min, index) => ({ min, max: (starts[index + 1] ?? lastCodePoint + 1) - 1 }));
}
