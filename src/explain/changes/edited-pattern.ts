import type { Location } from "../../diagnostics/location.js";
import { overlap } from "../../relaxng/model/name-class.js";
import type { Define, Pattern } from "../../relaxng/model/pattern.js";
import { ref } from "../../relaxng/model/pattern.js";
import type { Term } from "../../relaxng/validate/terms.js";
import type { Compared, DirectedDifference } from "./compared.js";
import { counterpartBodies, oldThenNew, ownBodies, shapesIn } from "./compared.js";
import type { Link } from "./links.js";
import type { NotationChoices } from "./notation.js";
import { notationOf, withoutAttributes } from "./notation.js";

/** This is the content model or set of values whose edit caused a difference. Each pair is in the order old, new. */
export interface EditedPattern {
  /**
   * This names the macro, datatype or define that was edited. It is undefined if the element or attribute itself was.
   */
  readonly name: string | undefined;
  readonly notations: readonly [string, string];
  readonly places: readonly [Location | undefined, Location | undefined];
}

/** A site is what one schema writes at some place. An element with several declarations has a pattern for each. */
interface PatternSite {
  readonly side: Compared;
  readonly patterns: readonly Pattern[];
}

type SitePair = readonly [own: PatternSite, other: PatternSite];

export function editedValues(fact: DirectedDifference<"value">): EditedPattern {
  const { difference, from, to } = fact;
  const { attribute } = difference;
  const contentOf = (source: Pattern): Pattern[] => (source.kind === "attribute" ? [source.content] : []);
  const sites: SitePair = attribute
    ? [
        { side: from, patterns: attribute.namesakes.flatMap(({ source }) => contentOf(source)) },
        { side: to, patterns: attribute.counterparts.flatMap(({ source }) => contentOf(source)) },
      ]
    : elementSites(fact);

  const shapeOf = (side: Compared, define: Define): string => side.differences.shapeOf(termOf(side, define));
  const isValue = (define: Define): boolean =>
    from.automaton
      .leaves(termOf(from, define))
      .every(({ kind }) => kind !== "element" && kind !== "attribute");
  const shared = innermostDefine(
    sites,
    (own, other) => isValue(own) && shapeOf(from, own) !== shapeOf(to, other),
  );

  // The shared datatype is the cause only if it accounts for every value that one side has and the other lacks.
  const ownLeaves = shapesIn(difference.terms[0], from);
  const otherLeaves = shapesIn(difference.terms[1], to);
  const inShared = shared
    ? [...shapesIn(termOf(from, shared.own), from), ...shapesIn(termOf(to, shared.other), to)]
    : [];
  const isAccounted = [...ownLeaves, ...otherLeaves].every(
    (leaf) => inShared.includes(leaf) || (ownLeaves.includes(leaf) && otherLeaves.includes(leaf)),
  );
  return shared && isAccounted
    ? ofDefines(sites, shared, withoutAttributes)
    : ofSites(sites, withoutAttributes);
}

export function editedOrder(fact: DirectedDifference<"content">): EditedPattern {
  const { difference, from, to } = fact;
  const sites = elementSites(fact);
  const choices = showing(fact);
  const ownLeaves = from.automaton.leaves(difference.terms[0]);
  const differsInOrder = (own: Define, other: Define): boolean =>
    from.automaton.leaves(termOf(from, own)).some((leaf) => ownLeaves.includes(leaf)) &&
    from.differences.differsInOrder(termOf(from, own), termOf(to, other));

  const hasOnlyAttributes = ownLeaves.every(({ kind }) => kind === "attribute");
  const shared =
    hasOnlyAttributes || areOrderedAlike(sites) ? innermostDefine(sites, differsInOrder) : undefined;

  const whole = shared ? ofDefines(sites, shared, choices) : ofSites(sites, choices);
  if (whole.notations[0] !== whole.notations[1]) return whole;

  // If the model is written as it was, a class in it has gained or lost a member that the model also has elsewhere.
  const reworded = innermostDefine(shared ? sitesOf(sites, shared) : sites, (own, other) => {
    const { notations } = ofDefines(sites, { own, other }, choices);
    return notations[0] !== notations[1];
  });
  return reworded ? ofDefines(sites, reworded, choices) : whole;
}

/** Returns the content model that has gained or lost a child or its text. A class has members and no content model. */
export function editedChildren(fact: DirectedDifference, link: Link | undefined): EditedPattern | undefined {
  const sites = elementSites(fact);
  const holder = link?.holder;
  if (!holder) return ofSites(sites, withoutAttributes);

  const [own, ...moreOwn] = holder.defines;
  const [other] = fact.to.routes.owners.get(holder.name)?.defines ?? [];
  const isClass = holder.spec ? holder.spec.kind === "class" : moreOwn.length > 0;
  return own && other && !isClass ? ofDefines(sites, { own, other }, withoutAttributes) : undefined;
}

function elementSites({ difference: { meeting }, from, to }: DirectedDifference): SitePair {
  return [
    { side: from, patterns: ownBodies(meeting, from) },
    { side: to, patterns: counterpartBodies(meeting, to) },
  ];
}

function termOf({ automaton }: Compared, { symbol, at }: Define): Term {
  return automaton.terms.from(automaton.checked.simple.simplify(ref(symbol, at)));
}

/** Returns the choices that show only the part of a content that differs. */
function showing({ difference: { terms }, from, to }: DirectedDifference<"content">): NotationChoices {
  const attributes = [from.automaton.attributesIn(terms[0]), to.automaton.attributesIn(terms[1])];
  const all = attributes.flat();
  const hasChildren =
    all.length < from.automaton.leaves(terms[0]).length + to.automaton.leaves(terms[1]).length;
  return {
    showsChild: () => hasChildren,
    attribute(pattern) {
      if (pattern.kind !== "attribute" || !all.some(({ source }) => source.source === pattern))
        return "omitted";
      // The values matter only where they decide between declarations of one name.
      const isAmbiguous = attributes.some(
        (each) => each.filter(({ name }) => overlap(name, pattern.name)).length > 1,
      );
      return isAmbiguous ? "values" : "name";
    },
  };
}

/** Tests whether two content models are written alike, but for the children, classes and macros that only one has. */
function areOrderedAlike(sites: SitePair): boolean {
  const mentioned = sites.map(({ side, patterns }) => {
    const names = new Set<string>();
    notationOf(patterns, side, { ...withoutAttributes, showsChild: (name) => Boolean(names.add(name)) });
    return names;
  });
  const showsChild = (name: string): boolean => mentioned.every((names) => names.has(name));
  const { notations } = ofSites(sites, { ...withoutAttributes, showsChild });
  return notations[0] === notations[1];
}

interface DefinePair {
  readonly own: Define;
  readonly other: Define;
}

/** Returns a define that both sites reach under one name, that differs, and that reaches no other which differs. */
function innermostDefine(
  sites: SitePair,
  differs: (own: Define, other: Define) => boolean,
): DefinePair | undefined {
  const [ownDefines = [], otherDefines] = sites.map(
    ({ side, patterns }) => new Map(patterns.flatMap((pattern) => [...side.routes.definesWithin(pattern)])),
  );
  const differing = [...ownDefines].flatMap(([name, own]) => {
    const other = otherDefines?.get(name);
    return other && own.pattern.kind !== "element" && differs(own, other) ? { name, own, other } : [];
  });
  const { routes } = sites[0].side;
  return differing.find(
    ({ own }) => !differing.some(({ name }) => routes.definesWithin(own.pattern).has(name)),
  );
}

function sitesOf([{ side: from }, { side: to }]: SitePair, { own, other }: DefinePair): SitePair {
  return [
    { side: from, patterns: [own.pattern] },
    { side: to, patterns: [other.pattern] },
  ];
}

function ofDefines(sites: SitePair, defines: DefinePair, choices: NotationChoices): EditedPattern {
  const { own, other } = defines;
  const from = sites[0].side;
  return {
    ...ofSites(sitesOf(sites, defines), choices),
    name: from.routes.ownerOfDefine(own)?.name,
    places: oldThenNew(from, own.at, other.at),
  };
}

function ofSites([own, other]: SitePair, choices: NotationChoices): EditedPattern {
  const write = ({ side, patterns }: PatternSite): string => notationOf(patterns, side, choices);
  return {
    name: undefined,
    notations: oldThenNew(own.side, write(own), write(other)),
    places: [undefined, undefined],
  };
}
