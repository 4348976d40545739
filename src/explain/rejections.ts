import type { GeneratedGrammar } from "../compile/generate-grammar.js";
import { elementName } from "../compile/spec-defines.js";
import type { Message } from "../diagnostics/message.js";
import { seeAlso, wordingOf } from "../diagnostics/message.js";
import type { Spec } from "../odd/specs.js";
import { nameKey } from "../relaxng/model/name-class.js";
import { remember } from "../relaxng/remember.js";
import type { Mismatch } from "../relaxng/validate/mismatch.js";
import type { XmlName } from "../xml/tree.js";
import type { Obstacle } from "./obstacles.js";
import { Obstacles } from "./obstacles.js";

/** Adds to a validator's message why the schema lacks an element or attribute that its source has there. */
export function rejectionExplainer({
  generation,
}: GeneratedGrammar): (mismatch: Mismatch, message: Message) => Message {
  const { odd } = generation;
  const obstacles = new Obstacles(generation);
  const specOf = ({ ns, local }: XmlName): Spec | undefined =>
    odd.specs.all.find(
      (spec) => spec.kind === "element" && nameKey(elementName(spec, odd)) === nameKey({ ns, local }),
    );

  const find = (mismatch: Mismatch): Obstacle | undefined => {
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

  const known = new Map<string, Obstacle | undefined>();
  return (mismatch, message) => {
    if (!["unknown-element", "misplaced-element", "unknown-attribute"].includes(mismatch.fault))
      return message;

    const other =
      "parent" in mismatch ? mismatch.parent : "attribute" in mismatch ? mismatch.attribute : undefined;
    const key = `${mismatch.fault} ${nameKey(mismatch.element)} ${other && nameKey(other)}`;
    // A stranger's document may have any number of names.
    if (known.size > 10_000) known.clear();
    const obstacle = known.has(key) ? known.get(key) : remember(known, key, find(mismatch));
    if (!obstacle) return message;

    const wording = wordingOf(message);
    return seeAlso(
      { ...wording, text: `${wording.text} In the ODD, ${obstacle.text}.` },
      obstacle.at,
      "the reason",
    );
  };
}
