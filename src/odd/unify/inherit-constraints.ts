import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import { locateAttribute } from "../../xml/locate.js";
import { SCH } from "../../xml/namespaces.js";
import { attribute, descendants } from "../../xml/tree.js";
import type { Customization } from "../read/read-customization.js";
import type { Source } from "../read/source.js";
import type { ConstraintSpec } from "../specs.js";

/** False for one that only declares what rules use: variables, functions, abstract patterns and rules. */
function checksDocuments({ constraint }: ConstraintSpec): boolean {
  const isConcrete = (each: ConstraintSpec["at"]): boolean => attribute(each, "abstract") !== "true";
  const parts = constraint ? descendants(constraint, isConcrete) : [];
  return parts.some(
    (each) =>
      each.ns === SCH && (/^(assert|report|extends|include)$/.test(each.local) || attribute(each, "is-a")),
  );
}

/**
 * Those of a source's constraints that belong to no one spec: a module's, with the module; what the rules of any spec
 * may need; and, from the main source, the schema-wide rules, so that a chained ODD that changes nothing has the same.
 */
export function inheritedConstraints(
  source: Source,
  isMain: boolean,
  modules: ReadonlySet<string | undefined>,
): ConstraintSpec[] {
  return source.constraints.filter((constraint) => {
    const module = attribute(constraint.at, "module");
    return module
      ? modules.has(module)
      : !checksDocuments(constraint) || (isMain && source.schemaSpec !== undefined);
  });
}

export function noteInherited(
  inherited: readonly ConstraintSpec[],
  { at }: Customization,
  diagnostics: Diagnostics,
): void {
  const idents = inherited
    .filter((each) => !attribute(each.at, "module") && checksDocuments(each))
    .map(({ ident }) => `"${ident}"`);
  if (idents.length === 0) return;
  diagnostics.note(
    "inherited-rules",
    locateAttribute(at, "source"),
    `the source's schema-wide constraints apply here too: ${[...new Set(idents)].join(", ")}. The TEI Stylesheets leave them behind. To do so, add a constraintSpec with mode="delete" for each.`,
  );
}
