import { inLanguage, isDeprecationInfo, plainText } from "../../odd/prose.js";
import { type Identified, liveItems, type Spec } from "../../odd/specs.js";
import { SCH } from "../../xml/namespaces.js";
import { element, text, type XmlElement } from "../../xml/tree.js";
import { collapse } from "../../xml/white-space.js";
import { stringLiteral } from "../../xslt/generate.js";
import { usedValue } from "../annotations.js";
import type { Generation } from "../generation.js";
import type { Contexts } from "./contexts.js";

/** A warning for each use of an element, attribute or value of this spec that has a validUntil. */
export function deprecationRules(spec: Spec, generation: Generation, contexts: Contexts): XmlElement[] {
  const rules: XmlElement[] = [];
  const warn = (item: Identified, what: string, context: string | undefined, test: string): void => {
    if (context === undefined) return;
    const reason = inLanguage(item.prose.filter(isDeprecationInfo), generation.language)
      .map(plainText)
      .join(" ");
    const message = collapse(
      `The ${what} is deprecated, and may be removed after ${item.validUntil}. ${reason}`,
    );
    rules.push(
      element(SCH, "sch:rule", { context }, [
        element(SCH, "sch:report", { test, role: "warning" }, [text(message)]),
      ]),
    );
  };

  if (spec.kind === "element" && spec.validUntil)
    warn(spec, `element ${spec.ident}`, contexts.pattern([spec]), "true()");
  for (const { definition } of generation.attributes.of(spec).own) {
    const values = liveItems(definition.valList).filter(({ validUntil }) => validUntil);
    const deprecated = definition.validUntil
      ? definition
      : spec.kind === "class" && spec.validUntil
        ? spec
        : undefined;
    if (!deprecated && values.length === 0) continue;

    const context = contexts.pattern(contexts.bearersOf((each) => each === definition));
    const step = contexts.attributeStep(definition);
    if (deprecated) warn(deprecated, `attribute ${step}`, context, step);
    for (const item of values) {
      const value = usedValue(item, generation);
      warn(
        item,
        `value "${value}" of ${step}`,
        context,
        `tokenize(normalize-space(${step}), ' ') = ${stringLiteral(value)}`,
      );
    }
  }
  return rules;
}
