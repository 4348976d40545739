import type { Subject } from "./subject.js";
import { elementOf } from "./subject.js";

export function unreachableElement(subject: Subject): void {
  const { own, odd, checked, diagnostics } = subject;
  // A compiled ODD, or a whole vocabulary, holds elements for its customizations to take up.
  if (odd.sources.length === 0 && odd.teiVersion) return;

  const reachable = new Set(checked.elements);
  for (const spec of own.filter((each) => each.kind === "element" && !odd.originals.has(each))) {
    const element = elementOf(spec, subject);
    if (!element || reachable.has(element)) continue;
    const advice =
      "Make it a member of a model class that is in use, refer to it in a content model, or name it in @start.";
    diagnostics.warning(
      "unreachable-element",
      spec.at,
      `no document can hold the element "${spec.ident}". ${advice}`,
    );
  }
}
