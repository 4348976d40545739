import type { Location } from "../diagnostics/location.js";
import { readWords } from "../odd/read/read-values.js";
import { isAttributeClass, membershipsOf, particlesIn } from "../odd/specs.js";
import { locateAttribute } from "../xml/locate.js";
import { ownContents, type Subject } from "./subject.js";

/** Finds the markup that has no effect because of what the spec that it is about turns out to be. */
export function noEffectOnSpec(subject: Subject): void {
  const { own, odd, isOwn, diagnostics } = subject;
  const note = (at: Location, message: string): void => {
    if (isOwn(at)) diagnostics.note("no-effect", at, message);
  };

  for (const { ident, kind, mode, type, at } of odd.customization.specs) {
    const actual = odd.specs.find(ident, kind)?.type;
    if (mode === "change" && type && actual && type !== actual)
      note(
        locateAttribute(at, "type"),
        `@type has no effect: "${ident}" stays a class of the type "${actual}".`,
      );
  }

  for (const spec of own) {
    for (const { key, at, occurs } of membershipsOf(spec)) {
      const parent = odd.specs.find(key, "class");
      if (parent && isAttributeClass(parent) && (occurs.min !== 1 || occurs.max !== 1))
        note(at, `@min and @max have no effect: "${key}" is a class of attributes.`);
    }
    if (spec.content?.particles.length && spec.valList?.type === "closed" && spec.valList.mode !== "delete") {
      const isText = particlesIn(spec.content).every(
        ({ kind }) => !/^(elementRef|classRef|anyElement)$/.test(kind),
      );
      if (!isText)
        note(spec.content.at, "this content has no effect: the closed valList beside it takes its place.");
    }
  }

  for (const particle of ownContents(subject).flatMap(({ content }) => particlesIn(content))) {
    const target = particle.kind === "classRef" && odd.specs.find(particle.key, "class");
    const allowed = target && readWords(target.at, "generate");
    const expansion = (particle.kind === "classRef" && particle.expand) || "alternation";
    if (target && allowed && !allowed.includes(expansion))
      note(
        particle.at,
        `the @generate of "${target.ident}" does not list "${expansion}". It has no effect, so the reference holds.`,
      );
  }
}
