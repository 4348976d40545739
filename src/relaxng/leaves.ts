import { partsOf, type Simple } from "./simplify.js";

/** Finds the patterns of one kind within others, without looking into elements or attributes. Memoised. */
export function leafFinder<Kind extends Simple["kind"]>(
  kind: Kind,
): (pattern: Simple) => readonly (Simple & { kind: Kind })[] {
  type Leaf = Simple & { kind: Kind };
  const none: readonly Leaf[] = [];
  const known = new Map<Simple, readonly Leaf[]>();
  const isLeaf = (pattern: Simple): pattern is Leaf => pattern.kind === kind;

  const find = (pattern: Simple): readonly Leaf[] => {
    if (isLeaf(pattern)) return [pattern];
    if (pattern.kind === "attribute" || pattern.kind === "element" || pattern.kind === "data") return none;

    let found = known.get(pattern);
    if (!found) {
      const lists = partsOf(pattern)
        .map(find)
        .filter((list) => list.length > 0);
      found = lists.length > 1 ? union(lists) : (lists[0] ?? none);
      known.set(pattern, found);
    }
    return found;
  };
  return find;
}

function union<Item>(lists: readonly (readonly Item[])[]): Item[] {
  const items = new Set<Item>();
  for (const list of lists) for (const item of list) items.add(item);
  return [...items];
}
