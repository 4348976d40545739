import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import { TEI } from "../../xml/namespaces.js";
import { attribute, childElements, descendants, textOf, type XmlElement } from "../../xml/tree.js";
import type { Author } from "../history.js";
import type { ConstraintSpec, Identified, Import, Spec, SpecKind } from "../specs.js";
import { readConstraintSpec, readIdentified } from "./read-identified.js";
import { readImport } from "./read-import.js";
import { readSpec, specKinds } from "./read-specs.js";
import { word } from "./read-values.js";

/** A specification that is known by name, and read only if it is wanted. */
export interface SourceEntry {
  readonly kind: SpecKind;
  readonly ident: string;
  readonly module: string | undefined;
  read(diagnostics: Diagnostics): Spec;
}

/** A set of specifications that a customization selects from. */
export interface Source {
  /** The release of TEI that it is, or that it was compiled from. */
  readonly teiVersion: string | undefined;
  /** The namespace of those of its elements that state none. */
  readonly ns: string | undefined;
  /** With the settings that it inherits. A library of specifications has none. */
  readonly schemaSpec: XmlElement | undefined;
  /** The idents that it has left out of its own sources, as far as that can be known. */
  readonly leftOut: ReadonlySet<string>;
  readonly entries: readonly SourceEntry[];
  readonly modules: readonly Identified[];
  /** Those that belong to no one specification. */
  readonly constraints: readonly ConstraintSpec[];
  readonly constraintDecls: readonly XmlElement[];
  readonly imports: readonly Import[];

  readonly root: XmlElement;
}

const opaque = new Set(["egXML", "head", "moduleSpec", "constraintSpec", "constraintDecl", "moduleRef"]);

/** The elements of a document outside its specifications and examples, and the specifications themselves. */
export function outline(root: XmlElement): XmlElement[] {
  const isOpaque = ({ local }: XmlElement): boolean => specKinds.has(local) || opaque.has(local);
  return descendants(root, (element) => !isOpaque(element)).filter(({ ns }) => ns === TEI);
}

export function indexSource(
  root: XmlElement,
  elements: readonly XmlElement[],
  diagnostics: Diagnostics,
): Source {
  const named = (local: string): XmlElement[] => elements.filter((each) => each.local === local);
  const [schemaSpec] = named("schemaSpec");
  const author: Author = { kind: "source", prefix: schemaSpec && (word(schemaSpec, "prefix") ?? "") };
  const reading = { author, diagnostics };
  const ownModule = schemaSpec && derivedModule(word(schemaSpec, "ident") ?? "schema");

  const entries: SourceEntry[] = [];
  for (const element of elements) {
    const kind = specKinds.get(element.local);
    if (!kind) continue;

    const module = word(element, "module") ?? ownModule;
    let spec: Spec | undefined;
    const read = (run: Diagnostics): Spec => {
      if (spec) return spec;

      const reported = run.reported;
      const fresh = Object.assign(
        readSpec(element, kind, { author, diagnostics: run }),
        asDeclared(element, author),
        { module },
      );
      // A source may outlive the run, so a spec with a fault is read again, for each run to hear of it.
      if (run.reported === reported) spec = fresh;
      return fresh;
    };
    entries.push({ kind, ident: word(element, "ident") ?? "", module, read });
  }

  return {
    teiVersion: teiVersionOf(elements),
    ns: schemaSpec && attribute(schemaSpec, "ns"),
    schemaSpec,
    leftOut: new Set(),
    entries,
    modules: named("moduleSpec").map((each) => readIdentified(each, reading)),
    constraints: named("constraintSpec").map((each) => readConstraintSpec(each, reading)),
    constraintDecls: named("constraintDecl"),
    imports: schemaSpec
      ? childElements(schemaSpec, TEI, "moduleRef").flatMap((each) => readImport(each, reading))
      : [],
    root,
  };
}

/** The TEI Stylesheets give this module to what has none, and chained ODDs select it by that name. */
export function derivedModule(schema: string): string {
  return `derived-module-${schema}`;
}

/** A compiled ODD of the TEI Stylesheets keeps the modes that its customization had. In a source they say nothing. */
function asDeclared(at: XmlElement, author: Author): Pick<Spec, "mode" | "history"> {
  return { mode: "add", history: [{ action: "add", author, at }] };
}

/** The instruction by which a compiled ODD, ours or the TEI Stylesheets', names its release of TEI. */
export const versionInstruction = "TEIVERSION";

export function teiVersionOf(elements: readonly XmlElement[]): string | undefined {
  const statements = elements.flatMap((element) => {
    if (element.local === "edition")
      return /^\s*(P5\s+)?Version\s+\d.*Last\s+updated/s.test(textOf(element)) ? [textOf(element)] : [];
    if (element.local !== "schemaSpec" && element.local !== "TEI") return [];
    return element.children.flatMap((child) =>
      child.kind === "instruction" && child.target === versionInstruction ? [child.value] : [],
    );
  });
  return statements.map((statement) => /\d+\.\d+\.\d+\w*/.exec(statement)?.[0]).find(Boolean);
}
