import { inLanguage } from "../../odd/prose.js";
import { attDefsOf, type ConstraintSpec, type Spec } from "../../odd/specs.js";
import { SCH } from "../../xml/namespaces.js";
import { elementsOf } from "../../xml/tree.js";
import type { Generation } from "../generation.js";
import type { Contexts } from "./contexts.js";

export interface Selected {
  readonly constraint: ConstraintSpec;
  /** Undefined for those of the schema itself. */
  readonly spec: Spec | undefined;
  context(): string | undefined;
}

export function isSchematron(scheme: string | undefined): boolean {
  return scheme === undefined || scheme === "schematron" || scheme === "isoschematron";
}

/** Of the constraints that share an ident, those in the language. */
function constraintsInLanguage(constraints: readonly ConstraintSpec[], language: string): ConstraintSpec[] {
  return constraints.filter(({ ident, at }) => {
    return inLanguage(
      constraints.filter((each) => each.ident === ident).map((each) => each.at),
      language,
    ).includes(at);
  });
}

/** The constraints that apply to a schema. */
export function selectConstraints(generation: Generation, contexts: Contexts): Selected[] {
  const { odd, attributes, language } = generation;
  const found = new Map<ConstraintSpec, Selected>();
  const take = (
    constraints: readonly ConstraintSpec[],
    spec: Spec | undefined,
    context: (of: ConstraintSpec) => string | undefined,
  ): void => {
    for (const constraint of constraintsInLanguage(constraints, language)) {
      if (!found.has(constraint) && isUsable(constraint, generation))
        found.set(constraint, { constraint, spec, context: () => context(constraint) });
    }
  };

  for (const spec of odd.specs.all) {
    const ownAttributes = attributes
      .of(spec)
      .own.filter(({ definition }) => definition.constraints.length > 0);
    const orphans = orphansOf(spec, generation);
    if (spec.constraints.length + ownAttributes.length + orphans.length === 0) continue;
    if (isUnusedClass(spec, generation, contexts)) continue;

    take(spec.constraints, spec, () => contexts.of(spec));
    take(orphans, spec, () => undefined);
    for (const { definition } of ownAttributes) {
      take(definition.constraints, spec, (constraint) =>
        contexts.ofElements(
          contexts.bearersOf((each) => each.constraints.includes(constraint)),
          `/${contexts.attributeStep(definition)}`,
        ),
      );
    }
  }
  take(odd.constraints, undefined, () => "/*");
  return [...found.values()];
}

/** As with the TEI Stylesheets, a rule with its own context outlives the class attribute that it was written in. */
function orphansOf(spec: Spec, { odd }: Generation): ConstraintSpec[] {
  const original = spec.kind === "class" ? odd.originals.get(spec) : undefined;
  if (!original || original === spec) return [];

  const deleted = attDefsOf(spec.attList).flatMap(({ mode, ident }) => (mode === "delete" ? [ident] : []));
  return attDefsOf(original.attList).flatMap(({ ident, constraints }) =>
    deleted.includes(ident) ? constraints : [],
  );
}

/** A module's classes come with it, used or not. The rules of an unused one could only misfire. */
function isUnusedClass(spec: Spec, { odd, attributes, members }: Generation, contexts: Contexts): boolean {
  if (spec.kind !== "class" || odd.customization.files.has(spec.at.file.url) || members.get(spec)?.length)
    return false;

  const definitions = attributes.of(spec).own.map(({ definition }) => definition);
  return contexts.bearersOf((each) => definitions.includes(each)).length === 0;
}

function isUsable(
  { scheme, constraint, ident, at }: ConstraintSpec,
  { odd, diagnostics }: Generation,
): boolean {
  if (!constraint) return false;

  const isOwn = odd.customization.files.has(at.file.url);
  if (!isSchematron(scheme)) {
    if (isOwn)
      diagnostics.note(
        "schematron",
        at,
        `the constraint "${ident}" is in the scheme "${scheme}", and only Schematron is checked.`,
      );
    return false;
  }

  const stranger = elementsOf(constraint).find(
    ({ ns, local }) => ns !== SCH && ["pattern", "rule", "assert", "report", "ns"].includes(local),
  );
  if (stranger && isOwn) {
    diagnostics.warning(
      "schematron",
      stranger,
      `the constraint "${ident}" is left out: <${stranger.name}> is not in the ISO Schematron namespace, ${SCH}.`,
    );
  }
  return !stranger;
}
