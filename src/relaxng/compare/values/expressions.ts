// This file turns a regular expression of XML Schema into an automaton. refa builds a nondeterministic one by
// Thompson's construction, and the subset construction makes it deterministic as far as a search goes.
import type { CharSet, Concatenation, ENFA, NoParent } from "refa";
import type { Branches } from "../../../xsd-types/regex.js";
import { parseRegex } from "../../../xsd-types/regex.js";
import { lastCodePoint } from "./characters.js";
import type { Recogniser } from "./recogniser.js";
import { always, asSmall, between, recogniserOf, yesIf } from "./recogniser.js";
import { refa } from "./refa.js";

const fewNodes = 40;
const mostNodes = 40_000;
/** An expression that needs more nodes is approximated, with its counts cut to this. */
const mostCopies = 8;

type Counts = (min: number, max: number) => { readonly min: number; readonly max: number } | undefined;

const asWritten: Counts = (min, max) => ({ min, max });
const fewer: Counts = (min, max) =>
  min > mostCopies ? undefined : { min, max: Number.isFinite(max) ? Math.min(max, mostCopies) : max };
const looser: Counts = (min, max) => ({
  min: Math.min(min, mostCopies),
  max: max > mostCopies ? Number.POSITIVE_INFINITY : max,
});

/** Returns the automaton of a valid expression. `setOf` gives the characters of each atom. */
export function recogniserOfExpression(expression: string, setOf: (atom: string) => CharSet): Recogniser {
  const branches = parseRegex(expression);
  const build = (counts: Counts): Recogniser | undefined => {
    const { ENFA, TooManyNodesError } = refa();
    const sets = new Set<CharSet>();
    const alternativesOf = (part: Branches): NoParent<Concatenation>[] =>
      part.map((pieces) => ({
        type: "Concatenation",
        elements: pieces.map(({ atom, min, max }) => {
          const allowed = counts(min, max);
          if (!allowed) return { type: "Alternation", alternatives: [] };

          const alternatives = typeof atom === "string" ? oneOf(setOf(atom)) : alternativesOf(atom);
          return { type: "Quantifier", lazy: false, ...allowed, alternatives };
        }),
      }));
    const oneOf = (characters: CharSet): NoParent<Concatenation>[] => {
      sets.add(characters);
      return [{ type: "Concatenation", elements: [{ type: "CharacterClass", characters }] }];
    };

    try {
      const nodes = new ENFA.LimitedNodeFactory(mostNodes);
      const automaton = ENFA.fromRegex(alternativesOf(branches), { maxCharacter: lastCodePoint }, {}, nodes);
      const recogniser = determinised(automaton, [...sets]);
      return automaton.countNodes() > fewNodes ? recogniser : asSmall(recogniser);
    } catch (thrown) {
      if (thrown instanceof TooManyNodesError) return undefined;
      throw thrown;
    }
  };
  return build(asWritten) ?? between(build(fewer) ?? always.no, build(looser) ?? always.yes);
}

function determinised(automaton: ENFA, sets: readonly CharSet[]): Recogniser {
  const numbers = new Map([...automaton.nodes()].map((node, index) => [node, index]));
  // A transition without a set of characters is an empty one.
  const closureOf = (nodes: Set<ENFA.Node>): ENFA.Node[] => {
    for (const { out } of nodes) for (const [node, set] of out) if (!set) nodes.add(node);
    return [...nodes];
  };
  return recogniserOf<readonly ENFA.Node[]>(closureOf(new Set([automaton.initial])), sets, {
    keyOf: (nodes) => String(nodes.map((node) => numbers.get(node) ?? 0).sort((one, other) => one - other)),
    verdictOf: (nodes) => yesIf(nodes.includes(automaton.final)),
    weightOf: (nodes) => nodes.reduce((sum, { out }) => sum + out.size, 1),
    next(nodes, character) {
      const codePoint = character.codePointAt(0) ?? 0;
      const reached = new Set<ENFA.Node>();
      for (const { out } of nodes) for (const [node, set] of out) if (set?.has(codePoint)) reached.add(node);
      return reached.size > 0 ? closureOf(reached) : "no";
    },
  });
}
