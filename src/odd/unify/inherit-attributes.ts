import { nameKey } from "../../relaxng/model/name-class.js";
import type { AttRef, Spec } from "../specs.js";
import { isAttributeClass, membershipsOf } from "../specs.js";
import type { Attribute, AttributeUse, Outcomes, ResolvedAttributes, Slip } from "./attribute-uses.js";
import type { SpecSet } from "./spec-set.js";

type Resolve = (spec: Spec) => ResolvedAttributes;

export function inheritedUses(spec: Spec, specs: SpecSet, resolve: Resolve): AttributeUse[] {
  const uses: AttributeUse[] = [];
  for (const { key } of membershipsOf(spec)) {
    const parent = specs.find(key, "class");
    if (parent && isAttributeClass(parent))
      uses.push({ kind: "class", spec: parent, attributes: resolve(parent) });
  }
  return uses;
}

export function referencedUses(
  reference: AttRef,
  specs: SpecSet,
  resolve: Resolve,
  slips: Slip[],
): AttributeUse[] {
  const { className, key } = reference;
  if (className === undefined) return key === undefined ? [] : [{ kind: "pattern", reference, name: key }];

  const parent = specs.find(className, "class");
  if (!parent) return [];
  const attributes = resolve(parent);
  if (key === undefined) return [{ kind: "class", spec: parent, attributes }];

  // Older ODDs name the attribute as its pattern does, without the colon.
  const { all } = attributes;
  const found =
    all.find(({ definition }) => definition.ident === key) ??
    all.find(({ definition }) => definition.ident.replace(":", "") === key);
  if (!found) slips.push({ kind: "unknown", reference, available: all });
  return found ? [found] : [];
}

/** Of two inherited attributes with one name, an override wins over what it overrides, and else the first. */
export function withoutRepeats(
  offered: readonly Attribute[],
  outcomes: Outcomes,
  slips: Slip[],
): Attribute[] {
  const byName = new Map<string, Attribute>();
  for (const attribute of offered) {
    const key = nameKey(attribute.definition.name);
    const rival = byName.get(key);
    if (!rival) byName.set(key, attribute);
    else if (rival !== attribute) {
      const wins = descendsFrom(attribute, rival);
      outcomes.set(wins ? rival : attribute, undefined);
      if (wins) byName.set(key, attribute);
      else if (!descendsFrom(rival, attribute))
        slips.push({ kind: "rivals", kept: rival, dropped: attribute });
    }
  }
  return byName.size === offered.length ? [...offered] : [...byName.values()];
}

function descendsFrom(attribute: Attribute | undefined, ancestor: Attribute): boolean {
  return attribute !== undefined && (attribute === ancestor || descendsFrom(attribute.overrides, ancestor));
}
