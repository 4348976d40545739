import type { Difference, Meeting } from "../../relaxng/compare/differences.js";
import type { WitnessPart } from "../../relaxng/compare/smallest.js";
import { hasWildcard, nameKey, plainNames } from "../../relaxng/model/name-class.js";
import type { Compared } from "./compared.js";

/**
 * Maps each element name that the other schema lacks to a key for its cause. The cause is the ODD's reason, or else the
 * outermost missing element around it.
 */
export function missingElements(from: Compared, to: Compared): Map<string, string> {
  const named = (meetings: readonly Meeting[]): string[] =>
    meetings.flatMap(({ element }) => (element ? plainNames(element.name).map(nameKey) : []));
  const present = new Set(named(to.differences.meetings));
  const causes = new Map<string, string>();
  for (const { element, name, counterparts, parent } of from.differences.meetings) {
    if (
      !element ||
      !name ||
      hasWildcard(element.name) ||
      counterparts.length > 0 ||
      present.has(nameKey(name)) ||
      causes.has(nameKey(name))
    )
      continue;

    const obstacle = to.obstacles?.ofSpec(from.routes.specOf(element)?.ident ?? name.local);
    const module = to.obstacles?.offered(name.local)?.module;
    const outer = parent?.name && causes.get(nameKey(parent.name));
    causes.set(
      nameKey(name),
      obstacle ? `${obstacle.at.file.url} ${obstacle.at.offset} ${module}` : (outer ?? nameKey(name)),
    );
  }
  return causes;
}

/**
 * Returns a difference for each missing element that only another missing element can hold. Such an element has no
 * counterpart, so the comparison itself records nothing for it.
 */
export function insideMissing(
  { differences, automaton }: Compared,
  causes: ReadonlyMap<string, string>,
): Difference[] {
  const seen = new Set(
    differences.found.flatMap((each) => (each.kind === "child" ? nameKey(each.name) : [])),
  );
  return differences.meetings.flatMap(({ element: child, name, parent, counterparts }): Difference[] => {
    if (
      !child ||
      !name ||
      !parent?.element ||
      counterparts.length > 0 ||
      !causes.has(nameKey(name)) ||
      seen.has(nameKey(name))
    )
      return [];

    const content = automaton.checked.simple.contentOf(parent.element);
    const items = (): WitnessPart[] =>
      automaton.smallest.fill(content, {
        isLeaf: (each) => each === child,
        items: [automaton.smallest.element(child, name)],
      });
    return [{ kind: "child", name, child, meeting: parent, isSure: true, items }];
  });
}
