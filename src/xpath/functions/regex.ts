import { nameCharacters, startCharacters } from "../../xml/names.js";
import { unsupported } from "../errors.js";

/** The sets of xml/names.ts spell the higher planes as surrogates. */
const wide = (set: string): string =>
  `${set.replace("\\uDB7F", "\\uD7FF").replace("\\uDC00-\\uDFFF", "")}:\\u{10000}-\\u{EFFFF}`;

const escapes: Readonly<Record<string, string>> = {
  s: "[ \\t\\n\\r]",
  S: "[^ \\t\\n\\r]",
  d: "\\p{Nd}",
  D: "\\P{Nd}",
  w: "[^\\p{P}\\p{Z}\\p{C}]",
  W: "[\\p{P}\\p{Z}\\p{C}]",
  i: `[${wide(startCharacters)}]`,
  I: `[^${wide(startCharacters)}]`,
  c: `[${wide(nameCharacters)}]`,
  C: `[^${wide(nameCharacters)}]`,
  n: "\\n",
  r: "\\r",
  t: "\\t",
};

const piece = /\\[pP]\{[^}]*\}|\\.|\(\?.?|\{\d+(?:,\d*)?\}|./gsu;

function literal(character: string): string {
  return `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

/**
 * A regular expression of Functions and Operators 3.1, 5.6.1, as a global one of JavaScript. Blocks, back-references
 * and whatever is malformed are unsupported, so that Saxon-JS gives the answer or the error.
 */
export function translateRegex(source: string, flags: string): RegExp {
  // Under "i", JavaScript folds the case of a category too, and XPath does not.
  if (/[^smixq]/.test(flags) || (flags.includes("i") && /\\[pP]/.test(source))) unsupported();

  const body = flags.includes("q") ? [...source].map(literal).join("") : translate(source, flags);
  try {
    return new RegExp(body, flags.includes("i") ? "gui" : "gu");
  } catch {
    return unsupported();
  }
}

function translate(source: string, flags: string): string {
  const pieces = source.match(piece) ?? [];
  let body = "";
  for (let next = pieces.shift(); next !== undefined; next = pieces.shift()) {
    if (next === "[") body += characterClass(pieces);
    else if (!(flags.includes("x") && /^[ \t\n\r]$/.test(next))) body += outsideClass(next, flags);
  }
  return body;
}

function outsideClass(next: string, flags: string): string {
  if (next === ".") return flags.includes("s") ? "[\\s\\S]" : "[^\\n\\r]";
  if (next === "^" && flags.includes("m")) return "(?:^|(?<=\\n)(?!$))";
  if (next === "$" && flags.includes("m")) return "(?=\\n|$)";
  if (next.startsWith("\\")) return escaped(next);
  if (/^(\(\?:|[()|?*+^$]|\{\d.*)$/.test(next)) return next;
  return /^[({}\]]/.test(next) ? unsupported() : literal(next);
}

function escaped(next: string): string {
  if (/^\\[pP]\{[LMNPZSC][a-z]?\}$/.test(next)) return next;
  if (/^\\[\\|.?*+(){}$^[\]-]$/.test(next)) return literal(next.slice(1));
  return escapes[next.slice(1)] ?? unsupported();
}

/** Takes the pieces up to the closing bracket. Classes cannot nest in JavaScript, so lookaheads combine them. */
function characterClass(pieces: string[]): string {
  const isNegated = pieces[0] === "^" && pieces.shift() !== undefined;
  const sets: string[] = [];
  let members = "";
  let subtracted = "";
  for (let next = pieces.shift(); next !== "]" || !(members || sets[0]); next = pieces.shift()) {
    if (next === undefined || next === "[" || next === "]" || subtracted) unsupported();

    if (next === "-" && pieces[0] === "[" && pieces.shift()) subtracted = `(?!${characterClass(pieces)})`;
    else if (next.length > 1 && /^[({]/.test(next)) pieces.unshift(...next);
    else if (!next.startsWith("\\"))
      members += next === "-" && members && pieces[0] !== "]" ? "-" : literal(next);
    else if (!escaped(next).startsWith("[")) members += escaped(next);
    else if (members.endsWith("-") || (pieces[0] === "-" && !/^[[\]]$/.test(pieces[1] ?? ""))) unsupported();
    else sets.push(escaped(next));
  }

  if (sets.length === 0) return `(?:${subtracted}[${isNegated ? "^" : ""}${members}])`;
  return `(?:${subtracted}(?${isNegated ? "!" : "="}[${members}]|${sets.join("|")})[^])`;
}
