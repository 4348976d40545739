import type { Difference, Meeting } from "../../relaxng/compare/differences.js";
import type { WitnessPart } from "../../relaxng/compare/smallest.js";
import { hasWildcard, nameKey, plainNames } from "../../relaxng/model/name-class.js";
import type { SimpleElement } from "../../relaxng/model/simplify.js";
import type { Term } from "../../relaxng/validate/terms.js";
import type { Compared } from "./compared.js";

/**
 * Maps each element name that the other schema lacks to a key for its cause. The cause is the ODD's reason for leaving
 * the element out. Failing that, it is the cause of a missing child that the element needs, or of the missing element
 * around it.
 */
export function missingElements(from: Compared, to: Compared): Map<string, string> {
  const present = new Set(
    to.differences.meetings.flatMap(({ element }) => (element ? plainNames(element.name).map(nameKey) : [])),
  );
  const missing = new Map<string, { element: SimpleElement; parent: Meeting | undefined }>();
  for (const { element, name, counterparts, parent } of from.differences.meetings) {
    const isMissing =
      element &&
      name &&
      !hasWildcard(element.name) &&
      counterparts.length === 0 &&
      !present.has(nameKey(name));
    if (isMissing && !missing.has(nameKey(name))) missing.set(nameKey(name), { element, parent });
  }

  const reasons = new Map<string, string>();
  for (const [key, { element }] of missing) {
    const ident = identOf(element, from);
    const at = ident === undefined ? undefined : to.obstacles?.ofSpec(ident)?.at;
    if (ident && at) reasons.set(key, `${at.file.url} ${at.offset} ${to.obstacles?.offered(ident)?.module}`);
  }

  const { automaton } = from;
  const missingKeyOf = (leaf: Term): string | undefined =>
    leaf.kind === "element"
      ? plainNames(leaf.source.name)
          .map(nameKey)
          .find((key) => missing.has(key))
      : undefined;
  const withoutMissing = automaton.replacer((leaf) =>
    missingKeyOf(leaf) ? automaton.terms.notAllowed : leaf,
  );
  const neededBy = (element: SimpleElement): string[] => {
    const content = automaton.terms.contentOf(element);
    const isStillDeclared = to.routes.owners.has(from.routes.ownerOfElement(element)?.name ?? "");
    const isEmptied = isStillDeclared && withoutMissing(content) === automaton.terms.notAllowed;
    return isEmptied ? automaton.leaves(content).flatMap((leaf) => missingKeyOf(leaf) ?? []) : [];
  };

  // The search goes breadth first from the element, and so ends at the nearest element that has a reason.
  const causeOf = (key: string): string => {
    const reached = new Set([key]);
    let outermost = key;
    for (const each of reached) {
      const reason = reasons.get(each);
      if (reason) return reason;

      const { element, parent } = missing.get(each) ?? {};
      const outer = parent?.name && nameKey(parent.name);
      const next = [...(element ? neededBy(element) : []), ...(outer && missing.has(outer) ? [outer] : [])];
      if (next.length === 0) outermost = each;
      for (const other of next) reached.add(other);
    }
    return outermost;
  };
  return new Map([...missing.keys()].map((key) => [key, causeOf(key)]));
}

/**
 * Returns the ident by which an ODD would know an element. An element of a module that is imported by its URL has none.
 */
export function identOf(element: SimpleElement, { schema, routes }: Compared): string | undefined {
  if (schema.generated) return routes.specOf(element)?.ident;
  return plainNames(element.name).find(({ ns }) => ns === schema.grammar.ns)?.local;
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
