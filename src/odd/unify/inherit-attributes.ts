import { nameKey } from "../../relaxng/model/name-class.js";
import type { AttRef, Spec } from "../specs.js";
import { isAttributeClass, membershipsOf } from "../specs.js";
import type { Attribute, AttributeUse, Outcomes, ResolvedAttributes, Slip } from "./attribute-uses.js";
import type { SpecSet } from "./spec-set.js";

type Resolve = (spec: Spec) => ResolvedAttributes;

/** Returns a use for each attribute class that the spec is a direct member of. */
export function inheritedUses(spec: Spec, specs: Pick<SpecSet, "find">, resolve: Resolve): AttributeUse[] {
  const uses: AttributeUse[] = [];
  for (const { key } of membershipsOf(spec)) {
    const parent = specs.find(key, "class");
    if (parent && isAttributeClass(parent))
      uses.push({ kind: "class", spec: parent, attributes: resolve(parent) });
  }
  return uses;
}

/** Returns the attributes that an attRef brings. A class that the schema lacks brings none. */
export function referencedUses(
  reference: AttRef,
  specs: Pick<SpecSet, "find">,
  resolve: Resolve,
  slips: Slip[],
): AttributeUse[] {
  const { className, key } = reference;
  if (className === undefined) return key === undefined ? [] : [{ kind: "pattern", reference, name: key }];

  const parent = specs.find(className, "class");
  if (!parent) return [];
  const attributes = resolve(parent);
  if (key === undefined) return [{ kind: "class", spec: parent, attributes }];

  // Older ODDs spell the attribute as its pattern's name does, without the colon.
  const { all } = attributes;
  const exact = all.filter(({ definition }) => definition.ident === key);
  const found =
    exact.length > 0 ? exact : all.filter(({ definition }) => definition.ident.replace(":", "") === key);
  if (found.length === 0) slips.push({ kind: "unknown", reference, available: all });
  const alternatives = found.filter(({ definition }) => definition.name.ns === found[0]?.definition.name.ns);
  return alternatives.length > 1 ? [{ kind: "choice", uses: alternatives }] : alternatives;
}

/**
 * Keeps one inherited attribute for each name. An override wins over the attribute that it overrides, and otherwise the
 * first wins. Attributes with the same name and the same owner are alternatives, so they all stay.
 */
export function withoutRepeats(
  offered: readonly Attribute[],
  outcomes: Outcomes,
  slips: Slip[],
): Attribute[] {
  const byName = new Map<string, Attribute[]>();
  for (const attribute of offered) {
    const key = nameKey(attribute.definition.name);
    const namesakes = byName.get(key) ?? [];
    const [kept] = namesakes;
    if (namesakes.includes(attribute)) continue;

    if (!kept || kept.owner === attribute.owner) byName.set(key, [...namesakes, attribute]);
    else if (namesakes.some((namesake) => descendsFrom(attribute, namesake))) {
      for (const namesake of namesakes) outcomes.set(namesake, undefined);
      byName.set(key, [attribute]);
    } else {
      outcomes.set(attribute, undefined);
      if (!namesakes.some((namesake) => descendsFrom(namesake, attribute)))
        slips.push({ kind: "conflict", kept, dropped: attribute });
    }
  }
  return byName.size === offered.length ? [...offered] : [...byName.values()].flat();
}

function descendsFrom(attribute: Attribute | undefined, ancestor: Attribute): boolean {
  return attribute !== undefined && (attribute === ancestor || descendsFrom(attribute.overrides, ancestor));
}
