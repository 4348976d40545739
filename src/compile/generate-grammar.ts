import type { Diagnostics } from "../diagnostics/diagnostics.js";
import type { Spec } from "../odd/specs.js";
import { classMembers } from "../odd/unify/class-members.js";
import { AttributeResolver } from "../odd/unify/resolve-attributes.js";
import type { UnifiedOdd } from "../odd/unify/unify.js";
import { combineDefinitions, type Definition } from "../relaxng/model/combine.js";
import {
  choice,
  type Define,
  type Grammar,
  mergeAnnotations,
  type Pattern,
  ref,
  START,
  visitPatterns,
} from "../relaxng/model/pattern.js";
import { locateAttribute } from "../xml/locate.js";
import type { XmlElement } from "../xml/tree.js";
import { ContentModels } from "./content-models.js";
import type { Generation } from "./generation.js";
import {
  definedNames,
  type ExternalParts,
  type ImportedModule,
  settleClashes,
} from "./imports/import-modules.js";
import { narrowWildcards } from "./imports/narrow-wildcards.js";
import { PatternNames } from "./pattern-names.js";
import { References } from "./references.js";
import { Repeater } from "./repeat.js";
import { specDefines } from "./spec-defines.js";

export interface GeneratedGrammar {
  readonly grammar: Grammar;
  readonly generation: Generation;
  /** The names of the patterns that each spec became, its main one first. */
  readonly patternsOf: ReadonlyMap<Spec, readonly string[]>;
  readonly modules: readonly ImportedModule[];
}

export function generateGrammar(
  odd: UnifiedOdd,
  external: ExternalParts,
  language: string,
  diagnostics: Diagnostics,
): GeneratedGrammar {
  const importedNames = definedNames(external.modules);
  const members = classMembers(odd.specs);
  const names = new PatternNames(odd);
  const attributes = new AttributeResolver(odd, diagnostics);
  const references = new References(odd, names, attributes, importedNames, diagnostics);
  const generation = {
    odd,
    language,
    names,
    references,
    attributes,
    members,
    repeater: new Repeater(),
    removed: new Set<XmlElement>(),
    diagnostics,
  };

  const contentModels = new ContentModels(generation, external);
  const bySpec = specDefines(generation, contentModels);
  const generated = [...[...bySpec.values()].flat(), ...contentModels.definitions];
  const modules = settleClashes(
    external.modules,
    generated.map(({ name }) => name),
    diagnostics,
  );

  const start = startOf(generation, modules);
  const imported = modules.flatMap(({ definitions, additions }) => [
    ...definitions,
    ...(additions?.definitions ?? []),
  ]);
  const defines = combineDefinitions(
    [...generated, ...imported.filter(({ name }) => name !== START)],
    diagnostics,
  );
  for (const added of modules.flatMap(({ additions }) => additions?.definitions ?? [])) {
    visitPatterns(added.pattern, (pattern) => {
      if (pattern.kind !== "ref" || defines.has(pattern.name)) return;
      // What a moduleRef adds is the ODD's own work, so a loose end there is no worse than in a content model.
      references.warnIfUnknown(pattern.name, "pattern", pattern.at, "so nothing matches here");
      defines.set(pattern.name, {
        name: pattern.name,
        pattern: { kind: "notAllowed", at: pattern.at },
        at: pattern.at,
      });
    });
  }
  const annotations =
    modules
      .flatMap((module) => [module.annotations, module.additions?.annotations])
      .reduce(mergeAnnotations, {}) ?? {};

  const joined = { start, defines, ns: odd.ns, annotations, at: odd.customization.at };
  const grammar = modules[0] ? narrowWildcards(joined, modules[0].source.at, diagnostics) : joined;
  const patternsOf = new Map([...bySpec].map(([spec, own]) => [spec, own.map(({ name }) => name)]));
  return { grammar, generation, patternsOf, modules };
}

/** What schemaSpec/@start names, and any start in a moduleRef's content. Failing both, the modules' own. */
function startOf({ odd, references, diagnostics }: Generation, modules: readonly ImportedModule[]): Define {
  const { start, at } = odd.customization;
  const named = (start ?? ["TEI", "teiCorpus"]).flatMap((name) => {
    const where = locateAttribute(at, "start", name);
    const found = references.find(name, true);
    if (found === undefined && start) {
      if (!references.isLeftOut(name))
        references.warnIfUnknown(name, "element or pattern", where, "so it cannot be a root");
      else
        diagnostics.warning(
          "unknown-name",
          where,
          `"${name}" cannot be a root, because the schema leaves it out.`,
        );
    }
    return found === undefined ? [] : [ref(found, where)];
  });

  const startsIn = (definitions: readonly Definition[]): Pattern[] =>
    definitions.filter(({ name }) => name === START).map(({ pattern }) => pattern);
  const options = [...named, ...modules.flatMap(({ additions }) => startsIn(additions?.definitions ?? []))];
  if (options.length === 0 && !start?.length)
    options.push(...modules.flatMap(({ definitions }) => startsIn(definitions)));
  if (options.length === 0) {
    const advice = start
      ? "Name an element of the schema in @start."
      : 'Without @start it is "TEI", which the schema lacks. Name the root in @start.';
    diagnostics.error(
      "unknown-name",
      locateAttribute(at, "start"),
      `the schema has no root element. ${advice}`,
    );
  }
  return { name: START, pattern: choice(options, at), at };
}
