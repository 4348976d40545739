import { type Expansion, isAttributeClass, type Spec } from "../odd/specs.js";
import type { Attribute } from "../odd/unify/resolve-attributes.js";
import type { UnifiedOdd } from "../odd/unify/unify.js";
import { freshName } from "../xml/namespaces.js";

/** Names the patterns as the Guidelines do, in "Names and Documentation in Generated Schemas". */
export class PatternNames {
  readonly #prefix: string;
  readonly #taken = new Set<string>();
  readonly #stems = new Map<Spec, string>();
  readonly #main = new Map<Spec, string>();
  readonly #attributes = new Map<Attribute, string>();

  constructor({ customization, specs }: UnifiedOdd) {
    this.#prefix = customization.prefix;
    for (const spec of specs.all) {
      const stem = this.claim(spec.ident.replace(":", "_"), spec.prefix);
      this.#stems.set(spec, stem);
      this.#main.set(spec, isAttributeClass(spec) ? this.claim(`${stem}.attributes`, "") : stem);
    }
  }

  /** A new name, with the schema's prefix. It is numbered if two things would have the same. */
  claim(name: string, prefix = this.#prefix): string {
    const claimed = freshName(prefix + name, this.#taken, "_");
    this.#taken.add(claimed);
    return claimed;
  }

  stem(spec: Spec): string {
    return this.#stems.get(spec) ?? spec.ident;
  }

  of(spec: Spec, expansion?: Expansion): string {
    return expansion ? `${this.stem(spec)}_${expansion}` : (this.#main.get(spec) ?? spec.ident);
  }

  ofAttribute(attribute: Attribute): string {
    let name = this.#attributes.get(attribute);
    if (name === undefined) {
      name = this.claim(
        `${this.stem(attribute.owner)}.attribute.${attribute.definition.ident.replace(":", "")}`,
        "",
      );
      this.#attributes.set(attribute, name);
    }
    return name;
  }
}
