import { nowhere } from "../../diagnostics/location.js";
import { inLanguage } from "../../odd/prose.js";
import { attDefsOf, type ConstraintSpec, type Spec } from "../../odd/specs.js";
import { prefixesIn, SchematronPrefixes } from "../../schematron/prefixes.js";
import { splitQName } from "../../xml/names.js";
import { freshName, SCH, XSL } from "../../xml/namespaces.js";
import { serializeNode } from "../../xml/serialize.js";
import {
  attribute,
  copyElement,
  descendants,
  element,
  elementsOf,
  isElement,
  withAttributes,
  type XmlElement,
  type XmlNode,
} from "../../xml/tree.js";
import { isBlank } from "../../xml/white-space.js";
import type { GeneratedGrammar } from "../generate-grammar.js";
import { Contexts } from "./contexts.js";
import { deprecationRules } from "./deprecations.js";

/** The ISO Schematron of a schema. */
export interface Rules {
  readonly queryBinding: string;
  readonly namespaces: readonly XmlElement[];
  /** Variables, keys, functions, Quick Fixes and the like. */
  readonly declarations: readonly XmlElement[];
  /** By the spec that they belong to, or undefined for those of the schema itself. */
  readonly patterns: ReadonlyMap<Spec | undefined, readonly XmlElement[]>;
}

function isSchematron(scheme: string | undefined): boolean {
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

export function collectRules(generated: GeneratedGrammar): Rules {
  return new RuleCollector(generated).collect();
}

interface Owned {
  readonly constraint: ConstraintSpec;
  readonly spec: Spec | undefined;
  context(): string | undefined;
}

class RuleCollector {
  readonly #generated: GeneratedGrammar;
  readonly #prefixes: SchematronPrefixes;
  readonly #contexts: Contexts;
  readonly #declarations = new Map<string, XmlElement>();
  readonly #patterns = new Map<Spec | undefined, XmlElement[]>();
  readonly #ids = new Set<string>();

  constructor(generated: GeneratedGrammar) {
    this.#generated = generated;
    this.#prefixes = new SchematronPrefixes(generated.generation.diagnostics);
    this.#contexts = new Contexts(generated, this.#prefixes);
  }

  collect(): Rules {
    const { generation } = this.#generated;
    const decls = generation.odd.constraintDecls.filter((each) => isSchematron(attribute(each, "scheme")));
    const constraints = this.#constraints();

    // All that is declared comes before what is only used, and that before the prefixes of supplied contexts.
    const holders = [...decls, ...constraints.flatMap(({ constraint }) => constraint.constraint ?? [])];
    for (const holder of holders)
      for (const each of descendants(holder)) if (isElement(each, SCH, "ns")) this.#prefixes.declare(each);
    for (const holder of holders) this.#prefixes.declareUsed(holder);

    for (const decl of decls)
      this.#add(
        elementsOf(decl).filter(({ ns }) => ns !== decl.ns),
        undefined,
        "constraintDecl",
        () => "/*",
      );
    for (const { constraint, spec, context } of constraints) {
      const children = constraint.constraint ? elementsOf(constraint.constraint) : [];
      this.#add(children, spec, [spec?.ident, constraint.ident].filter(Boolean).join("-"), context);
    }
    for (const spec of generation.odd.specs.all) {
      for (const rule of deprecationRules(spec, generation, this.#contexts))
        this.#add([rule], spec, `${spec.ident}-deprecated`, () => undefined);
    }

    this.#dropLooseInstances();

    const queryBinding = decls.map((each) => attribute(each, "queryBinding")).find(Boolean) ?? "xslt2";
    return {
      queryBinding,
      namespaces: this.#prefixes.declarations,
      declarations: [...this.#declarations.values()],
      patterns: this.#patterns,
    };
  }

  /** An instance of an abstract pattern that the schema lacks would make the whole Schematron invalid. */
  #dropLooseInstances(): void {
    const { odd, diagnostics } = this.#generated.generation;
    const ids = new Set([...this.#patterns.values()].flat().map((pattern) => attribute(pattern, "id")));
    for (const [spec, patterns] of this.#patterns) {
      const loose = patterns.filter(
        (pattern) => attribute(pattern, "is-a") !== undefined && !ids.has(attribute(pattern, "is-a")),
      );
      if (loose.length === 0) continue;

      this.#patterns.set(
        spec,
        patterns.filter((pattern) => !loose.includes(pattern)),
      );
      for (const pattern of loose) {
        const [param] = elementsOf(pattern);
        if (!param || !odd.customization.files.has(param.file.url)) continue;
        diagnostics.warning(
          "schematron",
          param,
          `there is no abstract pattern "${attribute(pattern, "is-a")}", so this instance of it is left out.`,
        );
      }
    }
  }

  #constraints(): Owned[] {
    const { odd, attributes, language } = this.#generated.generation;
    const contexts = this.#contexts;
    const found = new Map<ConstraintSpec, Owned>();
    const take = (
      constraints: readonly ConstraintSpec[],
      spec: Spec | undefined,
      context: (of: ConstraintSpec) => string | undefined,
    ): void => {
      for (const constraint of constraintsInLanguage(constraints, language)) {
        if (!found.has(constraint) && this.#isUsable(constraint))
          found.set(constraint, { constraint, spec, context: () => context(constraint) });
      }
    };

    for (const spec of odd.specs.all) {
      const ownAttributes = attributes
        .of(spec)
        .own.filter(({ definition }) => definition.constraints.length > 0);
      // As with the TEI Stylesheets, a rule with its own context outlives the class attribute that it was written in.
      const original = spec.kind === "class" ? odd.originals.get(spec) : undefined;
      const deleted =
        original && original !== spec
          ? attDefsOf(spec.attList)
              .filter(({ mode }) => mode === "delete")
              .map(({ ident }) => ident)
          : [];
      const orphans =
        deleted.length > 0
          ? attDefsOf(original?.attList).flatMap(({ ident, constraints }) =>
              deleted.includes(ident) ? constraints : [],
            )
          : [];
      if (spec.constraints.length + ownAttributes.length + orphans.length === 0 || this.#isUnusedClass(spec))
        continue;

      take(spec.constraints, spec, () => contexts.pattern(contexts.elementsOf(spec)));
      take(orphans, spec, () => undefined);
      for (const { definition } of ownAttributes) {
        take(definition.constraints, spec, (constraint) => {
          return contexts.pattern(
            contexts.bearersOf((each) => each.constraints.includes(constraint)),
            `/${contexts.attributeStep(definition)}`,
          );
        });
      }
    }
    take(odd.constraints, undefined, () => "/*");
    return [...found.values()];
  }

  /** A module's classes come with it, used or not. The rules of an unused one could only misfire. */
  #isUnusedClass(spec: Spec): boolean {
    const { odd, attributes, members } = this.#generated.generation;
    if (spec.kind !== "class" || odd.customization.files.has(spec.at.file.url) || members.get(spec)?.length)
      return false;

    const definitions = attributes.of(spec).own.map(({ definition }) => definition);
    return this.#contexts.bearersOf((each) => definitions.includes(each)).length === 0;
  }

  #isUsable({ scheme, constraint, ident, at }: ConstraintSpec): boolean {
    const { odd, diagnostics } = this.#generated.generation;
    if (!isSchematron(scheme) || !constraint) return false;

    const children = elementsOf(constraint);
    const stranger = children.find(
      ({ ns, local }) => ns !== SCH && ["pattern", "rule", "assert", "report", "ns"].includes(local),
    );
    if (stranger && odd.customization.files.has(at.file.url)) {
      diagnostics.warning(
        "schematron",
        stranger,
        `the constraint "${ident}" is left out: <${stranger.name}> is not in the ISO Schematron namespace, ${SCH}.`,
      );
    }
    return !stranger;
  }

  /** Sorts the children of one constraint into patterns and declarations. */
  #add(
    children: readonly XmlElement[],
    spec: Spec | undefined,
    id: string,
    context: () => string | undefined,
  ): void {
    const named = (...locals: string[]): XmlElement[] =>
      children.filter(({ ns, local }) => ns === SCH && locals.includes(local));
    const hasChecks = named("assert", "report", "extends").length > 0;
    const checks = hasChecks
      ? children.filter(
          ({ ns, local }) => (ns === SCH && /^(let|assert|report|extends)$/.test(local)) || local === "fix",
        )
      : [];
    const rules = [...named("rule"), ...(hasChecks ? [element(SCH, "sch:rule", {}, checks)] : [])];

    const locals: XmlElement[] = [];
    for (const child of children) {
      if (checks.includes(child) || (child.ns === SCH && /^(ns|rule|pattern|p)$/.test(child.local))) continue;

      const tidied = this.#tidy(child, () => undefined, false)[0] ?? child;
      const name = attribute(child, "name");
      const isVariable =
        name !== undefined && (child.local === "let" || (child.ns === XSL && child.local === "variable"));
      const key = isVariable ? `$${name}` : serializeNode(tidied);
      const known = this.#declarations.get(key);
      if (!known) this.#declarations.set(key, tidied);
      else if (serializeNode(known) !== serializeNode(tidied)) locals.push(child);
    }

    // Within a pattern only the first rule that matches fires, so a supplied rule has a pattern to itself.
    const ruleSets = [named("rule"), rules.slice(named("rule").length)].filter((set) => set.length > 0);
    const patterns = [
      ...named("pattern"),
      ...ruleSets.map((set) => element(SCH, "sch:pattern", {}, [...named("p"), ...locals, ...set])),
    ];
    for (const pattern of patterns) {
      const identified = withAttributes(pattern, {
        id: attribute(pattern, "id") ?? id.replace(/[^\p{L}\d._-]/gu, "_").replace(/^(?!\p{L})/u, "_"),
      });
      this.#patterns.set(spec, [
        ...(this.#patterns.get(spec) ?? []),
        ...this.#tidy(identified, context, true),
      ]);
    }
  }

  /** A copy that stands alone: one prefix for Schematron, a context for each rule, a unique id, and new indentation. */
  #tidy(original: XmlElement, context: () => string | undefined, uniqueIds: boolean): XmlElement[] {
    const isSch = original.ns === SCH;
    if (isSch && original.local === "ns") return [];
    if (isSch && /^(assert|report)$/.test(original.local) && !attribute(original, "test")) {
      this.#generated.generation.diagnostics.warning(
        "schematron",
        original,
        `this ${original.local} has no @test, so it is left out.`,
      );
      return [];
    }

    const values: Record<string, string | undefined> = { "xml:base": undefined };
    if (
      isSch &&
      original.local === "rule" &&
      !attribute(original, "context") &&
      attribute(original, "abstract") !== "true"
    ) {
      values.context = context();
      if (values.context === undefined) return [];
    }
    const id = isSch && uniqueIds ? attribute(original, "id") : undefined;
    if (id !== undefined) {
      values.id = freshName(id, this.#ids, "-");
      this.#ids.add(values.id);
    }

    const isStructure = isSch && /^(pattern|rule)$/.test(original.local);
    const children = original.children.flatMap((child): XmlNode[] => {
      if (child.kind === "element") return this.#tidy(child, context, uniqueIds);
      return child.kind === "text" && !(isStructure && isBlank(child.value)) ? [child] : [];
    });
    const used = isSch
      ? []
      : [...prefixesIn(original), splitQName(attribute(original, "target") ?? "").prefix];
    const namespaces = new Map(
      [...original.namespaces].filter(([prefix]) => prefix && used.includes(prefix)),
    );
    const name = isSch ? `sch:${original.local}` : original.name;
    return [
      copyElement(withAttributes(original, values), {
        name,
        children,
        namespaces,
        ...(isStructure && nowhere),
      }),
    ];
  }
}
