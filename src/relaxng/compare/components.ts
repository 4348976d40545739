import type { NameClass } from "../model/name-class.js";
import { alternatives, hasWildcard, nameKey, overlap, plainNames } from "../model/name-class.js";
import { appendTo, memoised, remember } from "../remember.js";
import type { Term } from "../validate/terms.js";
import type { GrammarAutomaton } from "./grammar-automaton.js";
import { partsOfTerm } from "./grammar-automaton.js";

/**
 * A component is a part of an element's content that is independent of the rest, in every declaration that is compared.
 * One component has the children and the text. Each of the others has only attributes, and no two share a name.
 */
export interface ContentComponent {
  readonly own: Term;
  /** This has the same part of each counterpart's content. The part is `empty` if the counterpart lacks it. */
  readonly others: readonly Term[];
}

export interface Decomposition {
  /** The last component has the children and the text. */
  readonly components: readonly ContentComponent[];
  /** Every counterpart has these attributes of the own content in the same form, so they need no comparison. */
  readonly shared: readonly Term[];
}

/** A factor is one part of one content. `owner` is the index of the counterpart, or -1 for the own content. */
interface ContentFactor {
  readonly owner: number;
  readonly term: Term;
  readonly names: readonly NameClass[];
  readonly isContent: boolean;
}

/**
 * Splits contents into components. RELAX NG 7.3 forbids two parts of a group to share an attribute's name, so a content
 * accepts exactly the combinations of what its components accept.
 */
export class ComponentFinder {
  readonly #from: GrammarAutomaton;
  readonly #to: GrammarAutomaton;
  readonly #shapeOfValue: (value: Term) => string;
  readonly #structures = new Map<string, number>();
  readonly #decompositions = new Map<string, Decomposition>();

  constructor(from: GrammarAutomaton, to: GrammarAutomaton, shapeOfValue: (value: Term) => string) {
    this.#from = from;
    this.#to = to;
    this.#shapeOfValue = shapeOfValue;
  }

  of(own: Term, others: readonly Term[]): Decomposition {
    const key = keyOfTerms(own, others);
    return this.#decompositions.get(key) ?? remember(this.#decompositions, key, this.#decompose(own, others));
  }

  /** Returns a number that is the same for two terms of attributes that are built alike, in either grammar. */
  readonly #structureOf: (term: Term) => number = memoised((term) => {
    const key =
      term.kind === "attribute"
        ? `${keyOfNames(term.name)} ${this.#shapeOfValue(term.content)}`
        : `${term.kind === "interleave" ? "group" : term.kind} ${partsOfTerm(term).map(this.#structureOf).sort()}`;
    return this.#structures.get(key) ?? remember(this.#structures, key, this.#structures.size);
  });

  #decompose(own: Term, others: readonly Term[]): Decomposition {
    const from = this.#from;
    const to = this.#to;
    const structures = others.map((other) => new Set(to.split(other).attributes.map(this.#structureOf)));
    const shared = from
      .split(own)
      .attributes.filter((part) => structures.every((each) => each.has(this.#structureOf(part))));
    const sharedStructures = new Set(shared.map(this.#structureOf));

    const factorsOf = (whole: Term, automaton: GrammarAutomaton, owner: number): ContentFactor[] => {
      const { attributes, content } = automaton.split(whole);
      const differing = attributes.filter((part) => !sharedStructures.has(this.#structureOf(part)));
      return [...differing, content].map((term) => ({
        owner,
        term,
        names: automaton.attributesIn(term).map(({ name }) => name),
        isContent: term === content,
      }));
    };
    const factors = [
      ...factorsOf(own, from, -1),
      ...others.flatMap((other, index) => factorsOf(other, to, index)),
    ];

    const join = (members: readonly ContentFactor[], { terms }: GrammarAutomaton, owner: number): Term =>
      members.reduce(
        (all, each) => (each.owner === owner ? terms.pair("group", all, each.term) : all),
        terms.empty,
      );
    const components = connected(factors).map((members) => ({
      own: join(members, from, -1),
      others: others.map((_, index) => join(members, to, index)),
    }));
    return { components, shared };
  }
}

export function keyOfTerms(own: Term, others: readonly Term[]): string {
  let key = String(own.id);
  for (const { id } of others) key += ` ${id}`;
  return key;
}

/** Groups the factors that share an attribute's name, directly or through others. The group of the contents is last. */
function connected(factors: readonly ContentFactor[]): ContentFactor[][] {
  const keysOf = ({ names, isContent }: ContentFactor): string[] => [
    ...names.flatMap(plainNames).map(nameKey),
    ...(isContent ? [""] : []),
  ];
  const byKey = new Map<string, ContentFactor[]>();
  for (const factor of factors) for (const key of keysOf(factor)) appendTo(byKey, key, factor);

  const wild = new Set(factors.filter(({ names }) => names.some(hasWildcard)));
  const meet = (one: ContentFactor, other: ContentFactor): boolean =>
    one.names.some((name) => other.names.some((each) => overlap(name, each)));
  const left = new Set(factors);
  const groupAround = (first: ContentFactor): ContentFactor[] => {
    const members = new Set([first]);
    for (const member of members) {
      left.delete(member);
      for (const key of keysOf(member)) {
        for (const namesake of byKey.get(key) ?? []) members.add(namesake);
        byKey.delete(key);
      }
      for (const other of wild.has(member) ? left : wild)
        if (!members.has(other) && meet(member, other)) members.add(other);
    }
    return [...members];
  };

  const contents = factors.filter(({ isContent }) => isContent).slice(0, 1);
  const last = contents.map(groupAround);
  const groups: ContentFactor[][] = [];
  for (const factor of left) groups.push(groupAround(factor));
  return [...groups, ...last];
}

function keyOfNames(names: NameClass): string {
  const keys = alternatives(names).map((each) =>
    each.kind === "name"
      ? nameKey(each)
      : JSON.stringify([each.kind === "nsName" ? each.ns : null, each.except && keyOfNames(each.except)]),
  );
  return JSON.stringify(keys.sort());
}
