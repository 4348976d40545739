// This file matches a whole text against a pattern facet of XML Schema (Part 2, appendix F), without backtracking.
import { compile } from "xspattern";
import { messageOf } from "../diagnostics/diagnostics.js";
import { limits } from "../diagnostics/limits.js";

type RegexMatcher = (text: string) => boolean;

/**
 * A branch is a sequence of pieces, and a piece is an atom with its counts. An atom is the text of one character or
 * class, or the branches of a group.
 */
export interface Piece {
  readonly atom: string | Branches;
  min: number;
  max: number;
}
export type Branches = Piece[][];

const token = /\\[pP]\{[^}]*\}|\\.|\[(?:\\.|[^\]\\])*\]+|\{(\d+)(,?)(\d*)\}|./gsu;
const quantifiers: Readonly<Record<string, readonly [number, number]>> = {
  "?": [0, 1],
  "*": [0, Number.POSITIVE_INFINITY],
  "+": [1, Number.POSITIVE_INFINITY],
};

/**
 * xspattern unrolls a{3} to aaa, and slows with the square of the count. Past this many copies, `countingMatcher` does
 * the matching instead.
 */
const mostUnrolled = 8;
/** xspattern also slows steeply with the number of optional atoms or branches, so it matches no larger expression. */
const mostAtoms = 100;

/**
 * Compiles a regular expression of XML Schema into a matcher that never backtracks. Returns an error message if the
 * expression is invalid or too large.
 */
export function compileRegex(expression: string): RegexMatcher | string {
  const branches = parseRegex(expression);
  if (unrolledSize(branches) > limits.repeatedPatterns)
    return "the counts in this regular expression expand past the limit of 100,000 patterns.";

  try {
    const isSmall = copiesIn(branches) <= mostUnrolled && unrolledSize(branches) <= mostAtoms;
    const whole = compile(isSmall ? expression : withSmallCounts(expression));
    return runMatcher(branches) ?? (isSmall ? whole : countingMatcher(branches));
  } catch (thrown) {
    const offset = /at offset (\d+)/.exec(messageOf(thrown))?.[1];
    const detail = offset ? `it goes wrong from character ${Number(offset) + 1}` : messageOf(thrown);
    return `"${expression}" is not an XML Schema regular expression: ${detail}.`;
  }
}

/**
 * Parses the structure of a regular expression. It accepts any text, and leaves the check of the syntax to xspattern.
 */
export function parseRegex(expression: string): Branches {
  const whole: Branches = [[]];
  const open = [whole];
  for (const [found, least, comma, most] of expression.matchAll(token)) {
    const branches = open.at(-1) ?? whole;
    const last = branches.at(-1)?.at(-1);
    const counts = least
      ? ([Number(least), Number(most || (comma ? Number.POSITIVE_INFINITY : least))] as const)
      : quantifiers[found];
    if (found === "|") branches.push([]);
    else if (found === ")") open.pop();
    else if (counts && last) {
      last.min = counts[0];
      last.max = counts[1];
    } else {
      const atom = found === "(" ? [[]] : found;
      branches.at(-1)?.push({ atom, min: 1, max: 1 });
      if (typeof atom !== "string") open.push(atom);
    }
  }
  return whole;
}

const copiesOf = ({ min, max }: Piece): number => Math.max(1, Number.isFinite(max) ? max : min);

function unrolledSize(branches: Branches): number {
  const sizeOf = ({ atom }: Piece): number => (typeof atom === "string" ? 1 : unrolledSize(atom));
  return branches.flat().reduce((sum, piece) => sum + copiesOf(piece) * sizeOf(piece), 0);
}

/** Returns the largest number of copies that unrolling would make of any one atom. */
function copiesIn(branches: Branches): number {
  const within = ({ atom }: Piece): number => (typeof atom === "string" ? 1 : copiesIn(atom));
  return branches.flat().reduce((most, piece) => Math.max(most, copiesOf(piece) * within(piece)), 1);
}

/**
 * Replaces each count with a small one, so that xspattern can check the syntax quickly. The result has the same offsets
 * and the same syntax errors as the original.
 */
function withSmallCounts(expression: string): string {
  return expression.replace(token, (found, least: string | undefined, comma: string, most: string) => {
    if (!least) return found;
    const first = most && Number(least) > Number(most) ? "2" : "1";
    return `{${first.padStart(least.length, "0")}${comma}${most && "1".padStart(most.length, "0")}}`;
  });
}

/**
 * Returns a simple matcher if the expression is one class with a count, such as \S+. Most expressions in use have that
 * form, and need no automaton.
 */
function runMatcher(branches: Branches): RegexMatcher | undefined {
  const [piece, other] = branches.length === 1 ? branches.flat() : [];
  if (!piece || other || typeof piece.atom !== "string") return undefined;

  const matches = characterMatcher(piece.atom);
  return (text) => {
    let count = 0;
    for (const character of text) {
      if (!matches(character)) return false;
      count++;
    }
    return count >= piece.min && count <= piece.max;
  };
}

/** Returns a memoised matcher for one character. It is compiled on first use, which compiling an ODD never reaches. */
function characterMatcher(atom: string): RegexMatcher {
  let matches: RegexMatcher | undefined;
  const verdicts = new Map<string, boolean>();
  return (character) => {
    let verdict = verdicts.get(character);
    if (verdict === undefined) {
      matches ??= compile(atom);
      verdict = matches(character);
      verdicts.set(character, verdict);
    }
    return verdict;
  };
}

/** This function maps the positions where a subexpression may start in a text to the positions where it may end. */
type Advance = (starts: readonly number[], characters: readonly string[]) => readonly number[];

function countingMatcher(branches: Branches): RegexMatcher {
  const advance = overBranches(branches);
  return (text) => {
    const characters = [...text];
    return advance([0], characters).includes(characters.length);
  };
}

function overBranches(branches: Branches): Advance {
  const sequences = branches.map((pieces) => pieces.map(overPiece));
  return (starts, characters) => {
    const ends = sequences.map((steps) =>
      steps.reduce((positions, step) => step(positions, characters), starts),
    );
    return ends.length > 1 ? [...new Set(ends.flat())] : (ends[0] ?? []);
  };
}

function overPiece({ atom, min, max }: Piece): Advance {
  const once = typeof atom === "string" ? overCharacter(atom) : overBranches(atom);
  if (min === 1 && max === 1) return once;

  // A nullable atom meets any minimum count by matching the empty string.
  const required = once([0], []).length > 0 ? 0 : min;
  return (starts, characters) => {
    let positions = starts;
    for (let count = 0; count < required && positions.length > 0; count++)
      positions = once(positions, characters);

    // A position that was reached in fewer steps has more repetitions to spare, so only new positions go on.
    const reached = new Set(positions);
    for (let count = required; count < max && positions.length > 0; count++) {
      positions = once(positions, characters).filter((position) => !reached.has(position));
      for (const position of positions) reached.add(position);
    }
    return [...reached];
  };
}

function overCharacter(atom: string): Advance {
  const matches = characterMatcher(atom);
  return (starts, characters) => {
    const ends: number[] = [];
    for (const start of starts) {
      const character = characters[start];
      if (character !== undefined && matches(character)) ends.push(start + 1);
    }
    return ends;
  };
}
