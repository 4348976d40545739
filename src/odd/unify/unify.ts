import type { Diagnostics } from "../../diagnostics/diagnostics.js";

import { TEI } from "../../xml/namespaces.js";
import type { XmlElement } from "../../xml/tree.js";
import type { Customization } from "../read/read-customization.js";
import { outline, type Source, type SourceEntry, teiVersionOf } from "../read/source.js";
import {
  type ConstraintSpec,
  type Identified,
  type Import,
  isAttributeClass,
  kindNames,
  passes,
  type Spec,
} from "../specs.js";
import { inheritedConstraints, noteInherited } from "./inherit-constraints.js";
import { mergeConstraints, mergeSpec, warnExists, warnNothingTo } from "./merge.js";
import { narrowAttributes, select } from "./select.js";
import type { Sources } from "./sources.js";
import { SpecSet } from "./spec-set.js";

/** A customization merged with its sources: Guidelines, "Making a Unified ODD". */
export interface UnifiedOdd {
  readonly customization: Customization;
  readonly sources: readonly Source[];
  readonly specs: SpecSet;
  /** For each spec that comes from a source, what it was there. */
  readonly originals: ReadonlyMap<Spec, Spec>;
  /** What was selected and then deleted. */
  readonly deleted: readonly Spec[];
  /** The namespace of the elements that state none. */
  readonly ns: string;
  readonly teiVersion: string | undefined;
  readonly modules: readonly Identified[];
  readonly constraints: readonly ConstraintSpec[];
  readonly constraintDecls: readonly XmlElement[];
  readonly imports: readonly Import[];
}

export async function unify(
  customization: Customization,
  sources: Sources,
  diagnostics: Diagnostics,
): Promise<UnifiedOdd> {
  const selected = [];
  for (const selection of customization.selections) {
    const source = await sources.open(selection.source ?? customization.source, selection.at);
    selected.push({ selection, source, entries: select(selection, source, diagnostics) });
  }
  const used = [...new Set(selected.map(({ source }) => source))];
  const main = selected.find(({ selection }) => !selection.source)?.source ?? used[0];
  const ns = customization.ns ?? main?.ns ?? TEI;

  const unifier = new Unifier(customization, ns, used, diagnostics);
  // What is named singly takes the place of what came with a module.
  for (const { selection, source, entries } of selected) {
    for (const entry of entries) unifier.take(entry, source, selection.kind !== "module");
  }
  for (const { selection } of selected) {
    const spec =
      selection.kind === "class" &&
      (selection.include || selection.except) &&
      unifier.specs.find(selection.key, "class");
    if (spec && isAttributeClass(spec)) unifier.replace(spec, narrowAttributes(spec, selection, diagnostics));
    else if (spec) unifier.narrowMembers(spec.ident, (member) => passes(selection, member));
  }
  unifier.applyAll(customization.specs);

  for (const { at, mode } of customization.modules.filter((module) => module.mode === "delete")) {
    diagnostics.warning(
      "invalid-odd",
      at,
      `mode="${mode}" has no effect on a moduleSpec. To leave a module out, remove its moduleRef.`,
    );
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
  return {
    customization,
    sources: main ? [main, ...used.filter((source) => source !== main)] : used,
    specs: unifier.specs,
    originals: unifier.originals,
    deleted: unifier.deleted,
    ns,
    teiVersion: main
      ? main.teiVersion
      : teiVersionOf(outline(customization.document.root).filter(({ local }) => local !== "edition")),
    modules: [...new Map(modules.map((module) => [module.ident, module])).values()],
    constraints,
    constraintDecls: [...customization.constraintDecls, ...used.flatMap((source) => source.constraintDecls)],
    imports: customization.imports,
  };
}

class Unifier {
  readonly specs = new SpecSet();
  readonly originals = new Map<Spec, Spec>();
  readonly deleted: Spec[] = [];
  readonly #customization: Customization;
  readonly #ns: string;
  readonly #sources: readonly Source[];
  readonly #diagnostics: Diagnostics;

  constructor(
    customization: Customization,
    ns: string,
    sources: readonly Source[],
    diagnostics: Diagnostics,
  ) {
    this.#customization = customization;
    this.#ns = ns;
    this.#sources = sources;
    this.#diagnostics = diagnostics;
  }

  take(entry: SourceEntry, source: Source, overrides: boolean): void {
    let spec = entry.read(this.#diagnostics);
    // An element keeps the namespace that its source gives it, unless the schemaSpec states one for all.
    const homeNs = source.ns ?? TEI;
    if (
      spec.kind === "element" &&
      spec.ns === undefined &&
      this.#customization.ns === undefined &&
      homeNs !== this.#ns
    ) {
      spec = { ...spec, ns: homeNs };
    }

    const existing = this.#sameAs(spec);
    if (existing && !overrides) return;
    if (existing) this.specs.replace(existing, spec);
    else this.specs.add(spec);
    this.originals.set(spec, spec);
  }

  replace(old: Spec, spec: Spec): void {
    this.specs.replace(old, spec);
    const original = this.originals.get(old);
    if (original) this.originals.set(spec, original);
  }

  narrowMembers(className: string, keeps: (member: string) => boolean): void {
    for (const spec of this.specs.all) {
      const { classes } = spec;
      if (!classes?.memberships.some(({ key }) => key === className) || keeps(spec.ident)) continue;
      this.replace(spec, {
        ...spec,
        classes: { ...classes, memberships: classes.memberships.filter(({ key }) => key !== className) },
      });
    }
  }

  /** In document order, except that a change waits for an addition that comes after it. */
  applyAll(declarations: readonly Spec[]): void {
    const waiting = declarations.filter((declaration) => !this.#apply(declaration));
    for (const declaration of waiting) {
      if (declaration.mode === "delete" || !this.#apply(declaration)) this.#lacksTarget(declaration);
    }
  }

  /** An element is identified with its namespace. One that is added under a prefix of its own is a pattern of its own. */
  #sameAs({ kind, ident, mode, prefix, ns = this.#ns }: Spec): Spec | undefined {
    const isApart = (other: Spec): boolean =>
      mode === "add" && prefix !== undefined && prefix !== (other.prefix ?? this.#customization.prefix);
    return this.specs
      .named(ident, kind)
      .find((each) => kind !== "element" || ((each.ns ?? this.#ns) === ns && !isApart(each)));
  }

  /** Tells whether the declaration found something to apply to. */
  #apply(declaration: Spec): boolean {
    const { mode, ident, kind } = declaration;
    // A change or replace may state a new namespace. A delete that states one means the element in that one.
    const goesByIdent = mode !== "add" && !(mode === "delete" && declaration.ns !== undefined);
    const target = this.#sameAs(declaration) ?? (goesByIdent ? this.specs.find(ident, kind) : undefined);
    if (!target) {
      if (mode === "add") this.specs.add(this.#asNew(declaration, undefined));
      return mode === "add";
    }

    if (mode === "add") warnExists(declaration, kindNames[kind], this.#diagnostics);
    if (mode === "delete") {
      this.specs.replace(target, undefined);
      this.deleted.push(target);
    } else
      this.replace(
        target,
        mode === "change"
          ? mergeSpec(target, declaration, this.#diagnostics)
          : this.#asNew(declaration, target),
      );
    return true;
  }

  #asNew(declaration: Spec, replaced: Spec | undefined): Spec {
    const { classes, constraints } = declaration;
    return {
      ...declaration,
      mode: "add",
      // The TEI Stylesheets give this module to what has none, and chained ODDs select it by that name.
      module: declaration.module ?? replaced?.module ?? `derived-module-${this.#customization.ident}`,
      ns: declaration.ns ?? replaced?.ns,
      type: declaration.type ?? replaced?.type,
      classes: classes && {
        mode: "replace",
        memberships: classes.memberships.filter(({ mode }) => mode !== "delete"),
      },
      constraints: constraints.filter(({ mode }) => mode !== "delete"),
    };
  }

  #lacksTarget(declaration: Spec): void {
    const { kind, ident, mode, at } = declaration;
    const entries = this.#sources.flatMap((source) => source.entries).filter((entry) => entry.kind === kind);
    const unselected = this.specs.find(ident, kind)
      ? undefined
      : entries.find((entry) => entry.ident === ident);
    const wasDeleted = this.deleted.some((each) => each.ident === ident && each.kind === kind);

    // Deleting what the schema leaves out anyway has the effect that its author wants.
    if (mode === "delete" && (unselected || wasDeleted)) return;
    if (!unselected && !wasDeleted) {
      const known = [...entries, ...this.specs.all.filter((spec) => spec.kind === kind)].map(
        (each) => each.ident,
      );
      const other = this.specs.named(ident)[0];
      if (other?.kind === kind)
        this.#diagnostics.warning(
          "nothing-to-change",
          at,
          `there is no "${ident}" in the namespace "${declaration.ns}" to ${mode}.`,
        );
      else if (other)
        this.#diagnostics.warning(
          "nothing-to-change",
          at,
          `"${ident}" is a ${kindNames[other.kind]}: use ${other.kind}Spec to ${mode} it.`,
        );
      else warnNothingTo(declaration, kindNames[kind], known, this.#diagnostics);
      return;
    }

    const reason = wasDeleted
      ? "it is deleted"
      : `it is not selected from its module, "${unselected?.module}"`;
    this.#diagnostics.warning(
      "nothing-to-change",
      at,
      `this ${mode} of the ${kindNames[kind]} "${ident}" has no effect, because ${reason}.`,
    );
  }
}
