import { compile } from "xspattern";
import type { Branches } from "../../xsd-types/regex.js";
import { parseRegex } from "../../xsd-types/regex.js";
import type { DataPattern } from "../model/pattern.js";

/** Each family of types has a noun for messages, and sample values for each of its types. */
const families: readonly (readonly [noun: string, samples: Readonly<Record<string, readonly string[]>>])[] = [
  [
    "a date",
    {
      date: ["1871-03-04"],
      gYear: ["1871"],
      gYearMonth: ["1871-03"],
      dateTime: ["1871-03-04T14:30:00"],
      gMonthDay: ["--03-04"],
      gMonth: ["--03"],
      gDay: ["---04"],
    },
  ],
  ["a time", { time: ["14:30:00"] }],
  ["a duration", { duration: ["PT1H30M", "P3D"] }],
  ["a number", { decimal: ["2.5", "0.5"], double: ["2.5", "0.5"], float: ["2.5", "0.5"] }],
  ["a truth value", { boolean: ["true"] }],
  ["a language tag", { language: ["en-GB", "en"] }],
  ["a URI", { anyURI: ["#p1", "https://example.org/"] }],
  [
    "a name",
    {
      Name: ["p1"],
      NCName: ["p1"],
      ID: ["p1"],
      IDREF: ["p1"],
      ENTITY: ["p1"],
      QName: ["p1"],
      NOTATION: ["p1"],
      NMTOKEN: ["p1"],
    },
  ],
  ["names", { IDREFS: ["p1 p2"], ENTITIES: ["p1 p2"], NMTOKENS: ["p1 p2"] }],
  ["hexadecimal data", { hexBinary: ["0FB7"] }],
  ["Base64 data", { base64Binary: ["dGV4dA=="] }],
  ["a value", { string: ["word"], normalizedString: ["word"], token: ["word"] }],
];

export function nounFor(type: string): string {
  return families.find(([, samples]) => Object.hasOwn(samples, type))?.[0] ?? "a whole number";
}

/** Returns a sample value of the datatype that passes `accepts`, if one can be found. */
export function sampleOf(pattern: DataPattern, accepts: (text: string) => boolean): string | undefined {
  return samplesFor(pattern, 1).find(accepts) ?? samplesFor(pattern, 30).find(accepts);
}

/**
 * Returns texts that may be values of the datatype, or lie just outside it. Each regular expression gives up to
 * `variety` samples.
 */
export function samplesFor({ type, params }: DataPattern, variety: number): string[] {
  const usual = families.find(([, samples]) => Object.hasOwn(samples, type))?.[1][type] ?? [
    "12",
    "1",
    "0",
    "-12",
  ];
  const fromFacets = params.flatMap(({ name, value }) => {
    const near = (steps: readonly number[]): number[] => steps.map((step) => Number(value) + step);
    if (name === "pattern") {
      // A pattern often narrows only how a value starts, as it does the year of a date.
      const completed = (start: string): string => start + (usual[0] ?? "").slice(start.length);
      const matching = samplesMatching(value, variety);
      return [...matching, ...matching.map(completed)];
    }
    if (name.endsWith("Digits"))
      return near([0, 1]).flatMap((count) =>
        ["", "0."].map((start) => start + "1".repeat(Math.min(count, 200))),
      );
    if (/length$/i.test(name))
      return near([0, 1, -1]).flatMap((count) =>
        ["x", "0F"].map((unit) => unit.repeat(Math.max(0, Math.min(count, 5000)))),
      );

    const years = [1, -1].map((step) =>
      value.trim().replace(/^\d{4}(?=-|$)/, (year) => String(Number(year) + step).padStart(4, "0")),
    );
    return [value.trim(), ...near([1, -1, 0.5, -0.5]).filter(Number.isFinite).map(String), ...years];
  });
  return [...usual, ...fromFacets];
}

const characters = [
  ..."1aA_-.#:+%0bcdefghijklmnopqrstuvwxyzBCDEFGHIJKLMNOPQRSTUVWXYZ23456789 !\"$&'()*,/;<=>?@[\\]^`{|}~é\u0301٣\u00a0",
];

/**
 * Returns texts made from a regular expression. The first is short: each choice takes its first branch that gives any
 * text, and each quantifier its minimum. The others vary both, by a fixed pseudo-random sequence.
 */
function samplesMatching(expression: string, variety: number): string[] {
  const whole = parseRegex(expression);
  const matching = new Map<string, string[]>();
  return Array.from({ length: variety }, (_, round) => {
    let seed = round;
    const pick = (count: number): number => {
      seed = (seed * 48_271) % 2_147_483_647;
      return (seed >> 4) % count;
    };
    const write = (branches: Branches): string => {
      const texts = branches.map((pieces) => {
        const parts = pieces.map(({ atom, min, max }) => {
          const count = Math.min(min + pick(3), max, 200);
          if (typeof atom !== "string") return write(atom).slice(0, 200).repeat(count);

          const options = matching.get(atom) ?? charactersIn(atom);
          matching.set(atom, options);
          return Array.from({ length: count }, () => options[pick(options.length || 1)]).join("");
        });
        return parts.join("");
      });
      return (round === 0 ? texts.find(Boolean) : texts[pick(texts.length)]) ?? "";
    };
    return write(whole);
  }).filter(Boolean);
}

/** Returns the characters that one atom of a regular expression matches, out of those that samples use. */
function charactersIn(atom: string): string[] {
  if (!/^[\\[.]/.test(atom)) return [atom];
  try {
    return [...new Set([...characters, ...atom])].filter(compile(atom));
  } catch {
    // The character class is nested more deeply than `parseRegex` reads, so the sample will not be accepted.
    return [];
  }
}
