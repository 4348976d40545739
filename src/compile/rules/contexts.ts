import type { AttDef, Spec } from "../../odd/specs.js";
import { visitPatterns } from "../../relaxng/pattern.js";
import type { SchematronPrefixes } from "../../schematron/prefixes.js";
import { renamed } from "../attribute-patterns.js";
import type { GeneratedGrammar } from "../generate-grammar.js";
import { elementName } from "../spec-defines.js";

/** Works out where a constraint applies, for those that state no context. */
export class Contexts {
  readonly #generated: GeneratedGrammar;
  readonly #prefixes: SchematronPrefixes;

  constructor(generated: GeneratedGrammar, prefixes: SchematronPrefixes) {
    this.#generated = generated;
    this.#prefixes = prefixes;
  }

  /** An element itself; the members of a class; the elements whose content or attributes use a macro or datatype. */
  elementsOf(spec: Spec): Spec[] {
    const { generation, grammar } = this.#generated;
    if (spec.kind === "element") return [spec];

    if (spec.kind === "class") {
      const below = new Set([spec]);
      for (const each of below)
        for (const member of generation.members.get(each) ?? []) below.add(member.spec);
      return [...below].filter(({ kind }) => kind === "element");
    }

    const wanted = generation.names.of(spec);
    return generation.odd.specs.all.filter((candidate) => {
      const names = new Set(candidate.kind === "element" ? [generation.names.of(candidate)] : []);
      for (const name of names) {
        const pattern = grammar.defines.get(name)?.pattern;
        if (pattern && (pattern.kind !== "element" || names.size === 1)) {
          visitPatterns(pattern, (inner) => inner.kind === "ref" && names.add(inner.name));
        }
      }
      return names.has(wanted);
    });
  }

  /** The elements that have an attribute that passes the test. */
  bearersOf(test: (definition: AttDef) => boolean): Spec[] {
    const { odd, attributes } = this.#generated.generation;
    return odd.specs.all.filter(
      (spec) => spec.kind === "element" && attributes.of(spec).all.some(({ definition }) => test(definition)),
    );
  }

  attributeStep(definition: AttDef): string {
    return `@${this.#prefixes.step(renamed(definition.name, definition, this.#generated.generation.odd.customization.targetLang))}`;
  }

  /** Undefined when there is no element for the rule to apply to. */
  pattern(elements: readonly Spec[], suffix = ""): string | undefined {
    const { odd } = this.#generated.generation;
    return (
      elements.map((spec) => this.#prefixes.step(elementName(spec, odd)) + suffix).join(" | ") || undefined
    );
  }
}
