import { remember } from "../remember.js";
import type { Term } from "../validate/terms.js";
import { optionsOf } from "../validate/terms.js";
import type { GrammarAutomaton } from "./grammar-automaton.js";
import { partsOfTerm } from "./grammar-automaton.js";

/**
 * Returns a test of whether the structure of two contents proves that `outer` accepts all that `inner` does. The test
 * saves a search of their states, of which an interleave has very many, and it holds of any two contents that are built
 * alike. Given a leaf of `from`, `counterpartsOf` returns the leaves of `to` that each accept all that it does.
 */
export function structuralInclusion(
  from: GrammarAutomaton,
  to: GrammarAutomaton,
  counterpartsOf: (leaf: Term) => readonly Term[],
): (inner: Term, outer: Term) => boolean {
  const known = new Map<string, boolean>();
  const standsAlone = (leaf: Term, other: Term): boolean =>
    counterpartsOf(leaf).some((counterpart) => to.singles(other).has(counterpart));

  const within = (one: Term, other: Term): boolean => {
    if (one.kind === "notAllowed") return true;
    if (one.nullable && !other.nullable) return false;
    if (one.kind === "empty") return true;
    if (partsOfTerm(one).length === 0) return standsAlone(one, other);

    const key = `${one.id} ${other.id}`;
    return known.get(key) ?? remember(known, key, compound(one, other));
  };

  const compound = (one: Term, other: Term): boolean => {
    if (one.kind === "choice") return one.options.every((option) => within(option, other));

    // A repetition that takes each leaf alone takes the leaves in any order and number.
    const repeatsAll = (option: Term): boolean =>
      option.kind === "oneOrMore" && from.leaves(one).every((leaf) => standsAlone(leaf, option));
    if (optionsOf(other).some(repeatsAll)) return true;

    switch (other.kind) {
      case "choice":
        return other.options.some((option) => within(one, option));
      case "oneOrMore":
        return one.kind === "oneOrMore" || one.kind === "upTo"
          ? within(one.content, other)
          : within(one, other.content);
      case "upTo":
        return one.kind === "upTo" && one.max <= other.max && within(one.content, other.content);
      case "group":
      case "interleave": {
        const inner = from.split(one);
        const outer = to.split(other);
        if (outer.attributes.length > 0)
          return fitInto(inner.attributes, outer.attributes, false) && within(inner.content, outer.content);

        const parts = membersOf(one, one.kind === "group" ? "group" : other.kind);
        return fitInto(parts, membersOf(other, other.kind), other.kind === "group");
      }
      default:
        return false;
    }
  };

  /** Tests whether each part fits a different one of the slots, and the slots that are left over are nullable. */
  const fitInto = (parts: readonly Term[], slots: readonly Term[], isOrdered: boolean): boolean => {
    const left = [...slots];
    for (const part of parts) {
      const index = left.findIndex((slot) => within(part, slot));
      if (index < 0) return false;

      // The matching slot is used up. If the order counts, so are the slots before it, which must then be nullable.
      const first = isOrdered ? 0 : index;
      const passed = left.splice(first, index + 1 - first);
      if (!passed.slice(0, -1).every(({ nullable }) => nullable)) return false;
    }
    return left.every(({ nullable }) => nullable);
  };
  return within;
}

function membersOf(term: Term, kind: "group" | "interleave"): Term[] {
  return term.kind === kind ? partsOfTerm(term).flatMap((part) => membersOf(part, kind)) : [term];
}
