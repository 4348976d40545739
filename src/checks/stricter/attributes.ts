import type { AttList } from "../../odd/specs.js";
import { attDefsOf, isAttributeClass } from "../../odd/specs.js";
import type { Attribute } from "../../odd/unify/attribute-uses.js";
import { findAttribute } from "../../odd/unify/merge.js";
import { locateAttribute } from "../../xml/locate.js";
import { attribute } from "../../xml/tree.js";
import type { Subject } from "../subject.js";
import type { Difference } from "./difference.js";

export function inheritedChanges({ own, attributes }: Subject): Difference[] {
  return own.filter(isAttributeClass).flatMap((spec) => {
    const { own: changed, deleted } = attributes.of(spec);
    const inherited = [...deleted, ...changed.flatMap(({ overrides }) => overrides ?? [])].filter(
      ({ owner }) => owner !== spec,
    );
    return attDefsOf(spec.attList).flatMap((definition) => {
      const { at, ident, mode, datatype, valList, usage, altIdents } = definition;
      const base = findAttribute(inherited, (each) => each.definition, definition);
      const narrows =
        mode === "delete" ||
        datatype ||
        (valList?.type ?? "open") !== "open" ||
        usage === "req" ||
        altIdents.length > 0;
      if (!base || mode === "add" || !narrows) return [];
      return {
        at,
        theirs: `ignore a ${mode} of what a class has from another, here ${base.owner.ident}`,
        fails: `a text ${usage === "req" ? "without" : "with"} @${ident}`,
        remedy: "remove the attDef",
      };
    });
  });
}

export function attributeLists({ odd, attributes }: Subject): Difference[] {
  return odd.customization.specs.flatMap(({ ident: owner, kind, attList }) => {
    const spec = odd.specs.find(owner, kind);
    const original = spec && odd.originals.get(spec);
    return attDefsOf(attList).flatMap((definition) => {
      const { valList, mode, ident } = definition;
      if (!spec || !valList || mode !== "change") return [];
      const effective = findAttribute(attributes.of(spec).own, (each) => each.definition, definition);
      if (effective?.definition.valList?.type !== "closed") return [];

      const found = { at: valList.at, fails: `a text with another value of @${ident}` };
      if (valList.mode === "change" && !valList.type)
        return {
          ...found,
          theirs: "open a closed list that is changed without @type",
          remedy: 'add type="open"',
        };
      const isDefined =
        kind === "element" && attDefsOf(original?.attList).some((each) => each.ident === ident);
      if (!isDefined || attribute(valList.at, "mode") !== undefined) return [];
      return {
        ...found,
        theirs: "ignore a list without @mode on an attribute that the element defines",
        remedy: "remove the list",
      };
    });
  });
}

export function inheritedAltIdents({ own, odd, attributes }: Subject): Difference[] {
  const ofClasses = own.filter(isAttributeClass).flatMap((spec) => attributes.of(spec).own);
  return ofClasses.flatMap(
    ({
      definition: {
        ident,
        altIdents: [at],
      },
    }) => {
      const keepsIt = ({ definition }: Attribute): boolean => definition.altIdents[0] === at;
      const changer =
        at && odd.specs.all.find((spec) => spec.kind === "element" && attributes.of(spec).own.some(keepsIt));
      if (!changer) return [];
      return {
        at,
        theirs: `keep the old name on elements that change the attribute, such as ${changer.ident}`,
        fails: `a text with @${ident} there`,
        remedy: "give those elements an altIdent with the old name",
      };
    },
  );
}

export function choices({ odd }: Subject): Difference[] {
  const within = (list: AttList): AttList[] => [
    list,
    ...list.items.flatMap((item) => (item.kind === "attList" ? within(item) : [])),
  ];
  return odd.customization.specs
    .flatMap(({ attList, kind }) => (!attList ? [] : kind === "class" ? within(attList) : [attList]))
    .filter(({ org, items }) => org === "choice" && items.length > 1)
    .map(({ at }) => ({
      at: locateAttribute(at, "org"),
      theirs: "lose this choice",
      fails: "a text with two of these attributes on one element",
      remedy: "remove @org",
    }));
}

export function selectedAttributes({ odd }: Subject): Difference[] {
  return odd.customization.selections
    .filter(
      ({ kind, key, include }) =>
        kind === "class" && include && odd.specs.find(key, "class")?.removedAttributes.length,
    )
    .map(({ at }) => ({
      at: locateAttribute(at, "include"),
      theirs: "can keep the other attributes of this class",
      fails: "a text with one of them",
      remedy: "remove @include",
    }));
}
