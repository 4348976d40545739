import type { GeneratedGrammar } from "../compile/generate-grammar.js";
import { elementName } from "../compile/spec-defines.js";
import type { Spec } from "../odd/specs.js";
import { nameKey } from "../relaxng/model/name-class.js";
import type { Mismatch } from "../relaxng/validate/mismatch.js";
import type { XmlName } from "../xml/tree.js";
import type { Obstacle } from "./obstacles.js";
import { Obstacles } from "./obstacles.js";

/** Finds why the schema lacks an element or an attribute that its source has at the place of a mismatch. */
export function obstacleFinder({
  generation,
}: GeneratedGrammar): (mismatch: Mismatch) => Obstacle | undefined {
  const { odd } = generation;
  const obstacles = new Obstacles(generation);
  const specOf = ({ ns, local }: XmlName): Spec | undefined =>
    odd.specs.all.find(
      (spec) => spec.kind === "element" && nameKey(elementName(spec, odd)) === nameKey({ ns, local }),
    );

  return (mismatch) => {
    const { element } = mismatch;
    const spec = specOf(element);
    if (mismatch.fault === "unknown-attribute")
      return spec && obstacles.ofAttribute(spec, mismatch.attribute.name)?.[0];

    const parent = "parent" in mismatch && mismatch.parent && specOf(mismatch.parent);
    if (spec) return parent ? obstacles.ofChild(parent, spec.ident)?.[0] : undefined;
    const offered = obstacles.offered(element.local);
    const isMeant = (offered?.kind ?? "element") === "element" && element.ns === (offered?.ns ?? odd.ns);
    return isMeant ? obstacles.ofSpec(element.local) : undefined;
  };
}
