import { isSamePlace } from "../diagnostics/location.js";
import { word } from "../odd/read/read-values.js";
import { membershipsOf, type Spec } from "../odd/specs.js";
import { isMeantForSibling, siblingsSharing } from "../odd/unify/siblings.js";
import type { UnifiedOdd } from "../odd/unify/unify.js";
import { descendants } from "../xml/tree.js";
import type { Subject } from "./subject.js";
import { elementOf } from "./subject.js";

export function unreachableElement(subject: Subject): void {
  const { own, odd, checked, diagnostics } = subject;
  // A compiled ODD, or a whole vocabulary, holds elements for its customizations to take up.
  if (odd.customization.isCompiled || (odd.sources.length === 0 && odd.teiVersion)) return;

  const reachable = new Set(checked.elements);
  for (const spec of own.filter((each) => each.kind === "element" && !odd.originals.has(each))) {
    const element = elementOf(spec, subject);
    if (!element || reachable.has(element) || isUsedBySibling(spec, odd)) continue;
    const advice =
      "Make it a member of a model class that is in use, refer to it in a content model, or name it in @start.";
    diagnostics.warning(
      "unreachable-element",
      spec.at,
      `no document can hold the element "${spec.ident}". ${advice}`,
    );
  }
}

/** Whether another schemaSpec that shares the element has it as a root, refers to it, or has a class of it that this one lacks. */
function isUsedBySibling(spec: Spec, odd: UnifiedOdd): boolean {
  const { at, ident } = spec;
  const names = [ident, ...membershipsOf(spec).map(({ key }) => key)];
  const refersToIt = ({ content }: Spec): boolean =>
    !!content &&
    descendants(content.at).some((each) => names.includes(word(each, "key") ?? word(each, "name") ?? ""));
  const isHereToo = (declaration: Spec): boolean =>
    odd.specs
      .named(declaration.ident)
      .some(({ history }) => history.some((step) => isSamePlace(step.at, declaration.at)));
  return (
    siblingsSharing(odd, at).some(
      ({ start, specs }) =>
        start?.includes(ident) || specs.some((each) => refersToIt(each) && !isHereToo(each)),
    ) || names.slice(1).some((key) => !odd.specs.find(key, "class") && isMeantForSibling(odd, at, key))
  );
}
