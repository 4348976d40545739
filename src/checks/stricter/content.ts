import { isSequence } from "../../compile/model-classes.js";
import type { Location } from "../../diagnostics/location.js";
import { lastStep } from "../../odd/history.js";
import type { Particle } from "../../odd/specs.js";
import { attDefsOf, membershipsOf, particlesIn } from "../../odd/specs.js";
import { locateAttribute } from "../../xml/locate.js";
import { descendants } from "../../xml/tree.js";
import type { Subject } from "../subject.js";
import type { Difference } from "./difference.js";

export function particles({ odd }: Subject): Difference[] {
  return odd.customization.specs.flatMap(({ content }) => particlesIn(content)).flatMap(differencesIn);
}

function differencesIn(particle: Particle): Difference[] {
  const on = (name: string): Location => locateAttribute(particle.at, name);
  switch (particle.kind) {
    case "valList":
      return particle.valList.items
        .filter(({ mode }) => mode === "delete")
        .map(({ at, ident }) => ({
          at,
          theirs: "ignore a delete in a content model",
          fails: `a text with "${ident}"`,
          remedy: "remove the valItem",
        }));
    case "alternate":
      return particle.parts
        .filter((part) => part.kind === "classRef" && isSequence(part.expand))
        .map(({ at }) => ({
          at,
          theirs: "make each member of this sequence an alternative",
          fails: "a text with a single member",
          remedy: "remove @expand",
        }));
    case "classRef":
      if (particle.expand || (particle.include?.length ?? 0) < 2) return [];
      return [
        {
          at: on("include"),
          theirs: "make a sequence of these members",
          fails: "a text with all of them in a row",
          remedy: 'add expand="sequence"',
        },
      ];
    case "anyElement":
      return [
        particle.require && {
          at: on("require"),
          theirs: "leave @require to Schematron",
          fails: "a text with an element of another namespace",
          remedy: "remove @require",
        },
        particle.except && {
          at: on("except"),
          theirs: "use the default exceptions here",
          fails: "a text with one of these elements",
          remedy: "remove @except",
        },
      ].filter((each) => each !== undefined);
    default:
      return [];
  }
}

export function memberships({ own }: Subject): Difference[] {
  return own
    .flatMap(membershipsOf)
    .filter(({ occurs }) => occurs.min !== 1 || occurs.max !== 1)
    .map(({ at, key }) => ({
      at,
      theirs: `count a member wherever ${key} is used, and not only in a sequence`,
      fails: "a text with none or several where one is required",
      remedy: "give the classRef minOccurs or maxOccurs",
    }));
}

export function namespaces({ own, odd }: Subject): Difference[] {
  return own.flatMap((spec) => {
    const original = odd.originals.get(spec);
    const { action, at } = lastStep(spec);
    if (
      spec.kind !== "element" ||
      !original ||
      action !== "change" ||
      (spec.ns ?? odd.ns) === (original.ns ?? odd.ns)
    )
      return [];
    return {
      at: locateAttribute(at, "ns"),
      theirs: "ignore a change that states another namespace",
      fails: `a text with ${spec.ident} in the old one`,
      remedy: "remove this elementSpec",
    };
  });
}

const readsRelativePath = /\b(doc|document|doc-available|unparsed-text)\s*\(\s*["'](?![a-z]+:|["'/])/i;

export function sideFiles({ own, odd, isOwn }: Subject): Difference[] {
  const owners = own.flatMap((spec) => [spec, ...attDefsOf(spec.attList)]);
  return [...odd.customization.constraints, ...owners.flatMap(({ constraints }) => constraints)]
    .flatMap(({ constraint }) => (constraint && isOwn(constraint) ? descendants(constraint) : []))
    .filter(({ attributes }) => attributes.some(({ value }) => readsRelativePath.test(value)))
    .map((at) => ({
      at,
      theirs: "leave this file to be looked for beside the generated schema",
      fails: "the rule",
      remedy: "write the path from the ODD",
    }));
}
