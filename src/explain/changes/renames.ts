import type { Name } from "../../relaxng/model/name-class.js";
import { nameKey, plainNames } from "../../relaxng/model/name-class.js";
import { documentationOf } from "../../relaxng/model/pattern.js";
import type { SimpleElement } from "../../relaxng/model/simplify.js";
import { appendTo } from "../../relaxng/remember.js";
import type { DirectedDifference, SchemaVersion } from "./compared.js";

// No schema says that something was renamed, so these functions infer it. They only decide how changes are grouped and
// worded: a rename is reported as both narrowing and widening, as its two halves would be.

/** A rename has the old name and the new. */
export type Rename = readonly [before: Name, after: Name];

interface ElementName {
  readonly name: Name;
  readonly elements: SimpleElement[];
}

export interface ElementRename {
  readonly before: ElementName;
  readonly after: ElementName;
}

/**
 * Pairs the element names that only the old schema has with those that only the new one has. Two are paired if they
 * have the same spec or define, or the same local name, or if they are described alike and have the same parents,
 * children and attributes.
 */
export function renamedElements(old: SchemaVersion, fresh: SchemaVersion): ElementRename[] {
  const before = declaredNames(old);
  const after = declaredNames(fresh);
  const gone = [...before].flatMap(([key, each]) => (after.has(key) ? [] : each));
  const added = [...after].flatMap(([key, each]) => (before.has(key) ? [] : each));

  const keysOf = (side: SchemaVersion): ((each: ElementName) => string | undefined)[] => {
    const { automaton, routes } = side;
    const leavesOf = (element: SimpleElement) => automaton.leaves(automaton.terms.contentOf(element));
    const lasting = ({ name }: SimpleElement): string[] =>
      plainNames(name)
        .map(nameKey)
        .filter((key) => before.has(key) && after.has(key));
    const surroundings = ({ elements }: ElementName): string => {
      const parents = automaton.checked.elements.filter((parent) =>
        elements.some((element) =>
          automaton.smallest.besides(automaton.checked.simple.contentOf(parent)).has(element),
        ),
      );
      const content = elements.flatMap(leavesOf).flatMap((leaf) => {
        if (leaf.kind === "attribute") return plainNames(leaf.name).map((name) => `@${nameKey(name)}`);
        return leaf.kind === "element" ? lasting(leaf.source) : `#${leaf.kind}`;
      });
      const described = elements.map(({ source }) => documentationOf(source));
      return JSON.stringify([described, parents.flatMap(lasting).sort(), content.sort()]);
    };
    return [
      ({ elements: [first] }) => first && routes.ownerOfElement(first)?.name,
      ({ name }) => name.local,
      surroundings,
    ];
  };
  return pairUp(gone, added, keysOf(old), keysOf(fresh)).map(([one, other]) => ({
    before: one,
    after: other,
  }));
}

/**
 * Pairs the attributes that one element loses with those that it gains. Two are paired if they have the same local name
 * and values, or the same description. Two without descriptions must have the same values, and be the only two.
 */
export function renamedAttributes(
  lost: readonly DirectedDifference<"attribute">[],
  gained: readonly DirectedDifference<"attribute">[],
): Rename[] {
  type Fact = DirectedDifference<"attribute">;
  const valuesOf = ({ difference: { attribute }, from }: Fact): string =>
    from.differences.shapeOf(from.automaton.terms.from(attribute.content));
  const descriptionOf = ({ difference }: Fact): string | undefined =>
    documentationOf(difference.attribute.source);
  const named = (facts: typeof lost): typeof lost => [
    ...new Map(
      facts
        .filter(({ difference }) => !difference.name.isMadeUp)
        .map((fact) => [nameKey(fact.difference.name), fact]),
    ).values(),
  ];
  const gone = named(lost);
  const added = named(gained);
  const isOnlyPair = gone.length === 1 && added.length === 1;
  const keys = [
    (fact: Fact) => `${fact.difference.name.local} ${valuesOf(fact)}`,
    descriptionOf,
    (fact: Fact) => (isOnlyPair && !descriptionOf(fact) ? valuesOf(fact) : undefined),
  ];
  return pairUp(gone, added, keys, keys).map(([one, other]) => [one.difference.name, other.difference.name]);
}

function declaredNames({ automaton }: SchemaVersion): Map<string, ElementName> {
  const names = new Map<string, ElementName>();
  for (const element of automaton.checked.elements) {
    for (const name of plainNames(element.name)) {
      const elements = [...(names.get(nameKey(name))?.elements ?? []), element];
      names.set(nameKey(name), { name, elements });
    }
  }
  return names;
}

/**
 * Pairs the items of two lists that are the only ones with some key. Each kind of key is tried on what the last has
 * left.
 */
function pairUp<Item>(
  first: readonly Item[],
  second: readonly Item[],
  keysOfFirst: readonly ((item: Item) => string | undefined)[],
  keysOfSecond: typeof keysOfFirst,
): [Item, Item][] {
  const pairs: [Item, Item][] = [];
  for (const [index, keyOfFirst] of keysOfFirst.entries()) {
    const paired = new Set(pairs.flat());
    const byKey = (
      items: readonly Item[],
      keyOf: typeof keyOfFirst | undefined,
    ): Map<string | undefined, Item[]> => {
      const found = new Map<string | undefined, Item[]>();
      for (const item of items) if (!paired.has(item)) appendTo(found, keyOf?.(item), item);
      return found;
    };
    if (pairs.length === Math.min(first.length, second.length)) break;

    const others = byKey(second, keysOfSecond[index]);
    for (const [key, [one, ...more]] of byKey(first, keyOfFirst)) {
      const [other, ...moreOthers] = others.get(key) ?? [];
      if (key !== undefined && one && other && more.length + moreOthers.length === 0)
        pairs.push([one, other]);
    }
  }
  return pairs;
}
