// This file guesses texts that may tell values apart. A guess proves nothing until the validator has judged it.
import { noNamespaces } from "../../../xml/tree.js";
import { momentReaders, momentText, mostZoneMinutes } from "../../../xsd-types/temporal.js";
import { samplesFor } from "../../datatypes/samples.js";
import type { Term } from "../../validate/terms.js";
import type { GrammarAutomaton } from "../grammar-automaton.js";
import { conditionsOf, decimalsAround, isFloating, ordersOf, unitOf } from "./conditions.js";

export interface ValueGuess {
  readonly text: string;
  readonly leaf: Term | undefined;
}

/** People read these more easily than the shortest text that shows the same difference. */
export const plainTexts = [
  "word",
  "two words",
  "",
  "12",
  "0",
  "-1",
  "2.5",
  "a:b",
  "#p1",
  "true",
  "1871-03-04",
];

/** A search whose letters are the items of a list stops at this many states. */
export const mostListStates = 300;
const longestGuess = 200_000;

/** Returns the datatypes and values in a term, with those of its lists and its exceptions. */
export function dataIn(term: Term, grammar: GrammarAutomaton): Extract<Term, { kind: "datum" }>[] {
  return grammar
    .flattenLists(grammar.leaves(term))
    .filter((leaf) => leaf.kind === "datum")
    .flatMap((leaf) => [leaf, ...(leaf.except ? dataIn(leaf.except, grammar) : [])]);
}

/** Returns texts that lie among a term's values, or just outside them. Each pattern facet gives up to `variety`. */
export function textsNear(term: Term, grammar: GrammarAutomaton, variety: number): string[] {
  return dataIn(term, grammar).flatMap(({ source }) =>
    source.kind === "value" ? source.value : samplesFor(source, variety),
  );
}

/** Returns other spellings of each bound and literal of a term's ordered types, and values that lie beside them. */
export function textsBeside(term: Term, grammar: GrammarAutomaton): string[] {
  return dataIn(term, grammar)
    .flatMap(({ source }) => conditionsOf(source))
    .filter(({ name }) => name === "value" || ordersOf[name])
    .flatMap(({ typeName, value }) => {
      if (isFloating(typeName)) return [`${value}e0`, ...(decimalsAround(value) ?? [])];
      if (typeName === "duration") return durationsBeside(value);
      return momentsBeside(value, typeName);
    });
}

function durationsBeside(literal: string): string[] {
  const steps = [1, -1].map((step) =>
    literal.replace(/\d+(?=\D*$)/, (count) => String(Number(count) + step)),
  );
  return [...steps, literal.replace(/\d/, "0$&"), "P0D", "P9999Y", "-P9999Y"];
}

function momentsBeside(literal: string, typeName: string): string[] {
  const fields = momentReaders.get(typeName)?.(literal);
  if (!fields) return [];

  const moved = (["minute", "hour", "day", "month", "year"] as const).flatMap((field) =>
    [1, -1].map((step) => ({ ...fields, [field]: fields[field] + step })),
  );
  const second = String(Number(fields.second));
  return [undefined, 0, 60, -60, mostZoneMinutes, -mostZoneMinutes].flatMap((zone) =>
    [fields, ...moved].map((each) => momentText(typeName, { ...each, second }, zone)),
  );
}

/** Returns texts as long as each length that a term names, and one longer. Where it can, it stretches the seeds. */
export function stretched(seeds: readonly string[], term: Term, grammar: GrammarAutomaton): string[] {
  const ofLength = (length: number, typeName: string): string[] => {
    const unit = unitOf(typeName);
    if (unit === "items") return ["a ".repeat(length).trim()];
    if (unit === "hexBytes") return ["00".repeat(length)];
    if (unit === "base64Bytes") return [btoa("\0".repeat(length))];
    return seeds.flatMap((seed) => [seed.padEnd(length, seed.at(-1)), seed.padStart(length, seed[0])]);
  };
  return dataIn(term, grammar)
    .flatMap(({ source }) => conditionsOf(source))
    .filter(({ name, value }) => name.endsWith("Length") && Number(value) <= longestGuess)
    .flatMap(({ value, typeName }) => [0, 1].flatMap((more) => ofLength(Number(value) + more, typeName)));
}

/** Returns the choice of all that the terms take as an item of a list, or as a whole. */
export function anyItemOf(terms: readonly Term[], grammar: GrammarAutomaton): Term {
  return grammar.terms.choice(grammar.flattenLists(terms.flatMap(grammar.leaves)));
}

/**
 * Returns lists that `content` accepts, from a search of the product automaton whose letters are items. A list with an
 * item that the `others` take nowhere comes with the leaf of that item.
 */
export function listsOf(
  content: Term,
  others: readonly Term[],
  [from, to]: readonly [GrammarAutomaton, GrammarAutomaton],
  itemsFor: (leaf: Term) => readonly string[],
): ValueGuess[] {
  const anyItem = anyItemOf(others, to);
  const lists = others.flatMap(to.leaves).flatMap((leaf) => (leaf.kind === "list" ? leaf.content : []));
  const found: ValueGuess[] = [];
  const reached = new Map([["", { own: content, counterparts: lists, items: [] as string[] }]]);
  for (const { own, counterparts, items } of reached.values()) {
    if (own.nullable) found.push({ text: items.join(" "), leaf: undefined });
    if (reached.size > mostListStates) continue;

    for (const [leaf, rest] of from.moves(own)) {
      for (const text of itemsFor(leaf)) {
        const longer = [...items, text];
        if (!to.accepts(anyItem, text)) {
          found.push({ text: [...longer, ...from.shortestEnd(rest)].join(" "), leaf });
          continue;
        }
        // The count is part of the state, so that a datatype that is no list is tried on two items.
        const next = counterparts.map((counterpart) => to.derive.text(counterpart, text, noNamespaces));
        const key = `${rest.id} ${next.map(({ id }) => id)} ${Math.min(longer.length, 2)}`;
        if (!reached.has(key)) reached.set(key, { own: rest, counterparts: next, items: longer });
      }
    }
  }
  return found;
}
