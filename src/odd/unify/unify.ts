import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import type { Location } from "../../diagnostics/location.js";
import { TEI } from "../../xml/namespaces.js";
import type { XmlElement } from "../../xml/tree.js";
import type { Customization } from "../read/read-customization.js";
import { readSettings } from "../read/read-settings.js";
import { elementsDownToSpecs, type Source, teiVersionOf } from "../read/source.js";
import type { SourceReference } from "../specs.js";
import { type ConstraintSpec, type Identified, type Import, isAttributeClass, type Spec } from "../specs.js";
import { inheritedConstraints, noteInherited } from "./inherit-constraints.js";
import { inheritedImports, inSchemaOrder, withInheritedSettings } from "./inherit-schema.js";
import { mergeConstraints } from "./merge.js";
import { orphanedConstraints } from "./orphaned-constraints.js";
import { narrowAttributes, select } from "./select.js";
import type { SpecSet } from "./spec-set.js";
import { Unifier } from "./unifier.js";

/** A unified ODD is a customization merged with its sources, with every spec's mode applied. */
export interface UnifiedOdd {
  /** The customization and its schemaSpec both include the settings that are inherited from the source. */
  readonly customization: Customization;
  readonly schemaSpec: XmlElement;
  readonly sources: readonly OpenedSource[];
  readonly specs: SpecSet;
  /** This maps each spec that comes from a source to the form that it had there. */
  readonly originals: ReadonlyMap<Spec, Spec>;
  /** These are the specs that the schema had until a declaration deleted them. */
  readonly deleted: readonly Spec[];
  /** These are the changes, replacements and deletions that found no spec. */
  readonly unapplied: readonly Spec[];
  /** This is the namespace of the elements that have no `@ns`. */
  readonly ns: string;
  readonly teiVersion: string | undefined;
  readonly modules: readonly Identified[];
  readonly constraints: readonly ConstraintSpec[];
  readonly constraintDecls: readonly XmlElement[];
  readonly imports: readonly Import[];
}

/** This is a source with the URL that named it. If the source is itself a customization, `unified` is that ODD. */
export interface OpenedSource extends Source {
  readonly url: string;
  readonly unified?: UnifiedOdd;
}

/** Opens a source, or the default source if there is no reference. `needed` locates the selection that asks for it. */
export type OpenSource = (reference: SourceReference | undefined, needed: Location) => Promise<OpenedSource>;

/**
 * Merges a customization with its sources: Guidelines, "Making a Unified ODD". It takes the specs that the selections
 * ask for, narrows the classes that a classRef filters, and applies the customization's own specs by their modes. Then
 * it adds the constraints, settings and imports that the customization inherits.
 */
export async function unify(
  customization: Customization,
  open: OpenSource,
  diagnostics: Diagnostics,
): Promise<UnifiedOdd> {
  const selected = [];
  for (const selection of customization.selections) {
    const source = await open(selection.source ?? customization.source, selection.at);
    selected.push({ selection, source, entries: select(selection, source, diagnostics) });
  }
  const used = [...new Set(selected.map(({ source }) => source))];
  const main = selected.find(({ selection }) => !selection.source)?.source ?? used[0];
  const ns = customization.ns ?? main?.ns ?? TEI;

  const unifier = new Unifier(customization, ns, diagnostics);
  // A spec that is selected by name replaces the same spec that came with a module.
  const taken = selected.flatMap(({ selection, source, entries }) =>
    entries.map((entry) => ({ entry, source, selection })),
  );
  for (const { entry, source, selection } of inSchemaOrder(taken, main))
    unifier.take(entry, source, selection.kind !== "module");
  for (const { selection } of selected) {
    const spec =
      selection.kind === "class" &&
      (selection.include || selection.except) &&
      unifier.specs.find(selection.key, "class");
    if (spec && isAttributeClass(spec))
      unifier.replace(spec, narrowAttributes(spec, selection, customization.author, diagnostics));
    else if (spec) unifier.narrowMembers(selection);
  }
  const unapplied = unifier.applyAll(customization.specs);
  for (const spec of unifier.specs.all) {
    const orphans = orphanedConstraints(spec, unifier.originals.get(spec));
    if (orphans.length > 0)
      unifier.replace(spec, { ...spec, constraints: [...spec.constraints, ...orphans] });
  }

  const moduleNames = new Set(unifier.specs.all.map(({ module }) => module));
  const modules = [
    ...used.flatMap((source) => source.modules.filter(({ ident }) => moduleNames.has(ident))),
    ...customization.modules,
  ];
  const inherited = used.flatMap((source) => inheritedConstraints(source, source === main, moduleNames));
  const constraints = mergeConstraints(inherited, customization.constraints, diagnostics);
  noteInherited(
    constraints.filter((each) => inherited.includes(each)),
    customization,
    diagnostics,
  );
  const schemaSpec = withInheritedSettings(customization.at, main, unifier.specs, diagnostics);
  return {
    customization: { ...customization, ...readSettings(schemaSpec) },
    schemaSpec,
    sources: main ? [main, ...used.filter((source) => source !== main)] : used,
    specs: unifier.specs,
    originals: unifier.originals,
    deleted: unifier.deleted,
    unapplied,
    ns,
    teiVersion: main
      ? main.teiVersion
      : teiVersionOf(
          elementsDownToSpecs(customization.document.root).filter(({ local }) => local !== "edition"),
        ),
    modules: [...new Map(modules.map((module) => [module.ident, module])).values()],
    constraints,
    constraintDecls: [...customization.constraintDecls, ...used.flatMap((source) => source.constraintDecls)],
    imports: [...inheritedImports(main, customization, diagnostics), ...customization.imports],
  };
}
