import { compile } from "xspattern";
import type { DataPattern } from "../model/pattern.js";

/** For each family of types: what a person calls it, and values to try. */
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

/** A value of the datatype that `accepts` lets pass, if one can be found. */
export function sampleOf(
  { type, params }: DataPattern,
  accepts: (text: string) => boolean,
): string | undefined {
  const usual = families.find(([, samples]) => Object.hasOwn(samples, type))?.[1][type] ?? [
    "12",
    "1",
    "0",
    "-12",
  ];
  const fromFacets = params.flatMap(({ name, value }) => {
    if (name === "pattern") return sampleMatching(value);
    if (/length$/i.test(name)) return ["x", "0F"].map((unit) => unit.repeat(Math.min(Number(value), 200)));
    return name.endsWith("Exclusive")
      ? [1, -1, 0.5, -0.5].map((step) => String(Number(value) + step))
      : [value];
  });
  return [...usual, ...fromFacets].find(accepts);
}

const atom = /\\[pP]\{[^}]*\}|\\.|\[(?:\\.|[^\\[\]])*(?:\[(?:\\.|[^\\\]])*\])?\]|\{[\d,]+\}|./gsu;
const characters = [
  ..."1aA_-.#:+%0bcdefghijklmnopqrstuvwxyzBCDEFGHIJKLMNOPQRSTUVWXYZ23456789 !\"$&'()*,/;<=>?@[\\]^`{|}~",
];

/** Short texts that the regular expression may match: each choice takes its first branch, and each count its least. */
function sampleMatching(expression: string): string[] {
  const write = (atoms: string[]): string => {
    const branches: string[][] = [[]];
    for (let next = atoms.shift(); next !== undefined && next !== ")"; next = atoms.shift()) {
      const parts = branches.at(-1) ?? [];
      const count = /^[?*]$/.test(next) ? 0 : next === "+" ? 1 : Number(/^\{(\d+)/.exec(next)?.[1]);
      if (next === "|") branches.push([]);
      else if (!Number.isNaN(count))
        parts.push((parts.pop() ?? "").slice(0, 200).repeat(Math.min(count, 200)));
      else parts.push(next === "(" ? write(atoms) : characterFor(next));
    }
    return branches.map((parts) => parts.join("")).find(Boolean) ?? "";
  };
  return [write(expression.match(atom) ?? [])].filter(Boolean);
}

function characterFor(written: string): string {
  if (!/^[\\[.]/.test(written)) return written;
  try {
    return [...characters, ...written].find(compile(written)) ?? "";
  } catch {
    // A class that is nested more deeply than `atom` reads. The sample will then not be accepted.
    return "";
  }
}
