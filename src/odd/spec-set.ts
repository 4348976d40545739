import type { Spec, SpecKind } from "./specs.js";

/** Specifications in order, found by ident. Several share one when elements differ in namespace, or kinds differ. */
export class SpecSet {
  readonly #slots: { spec: Spec | undefined }[] = [];
  readonly #byIdent = new Map<string, { spec: Spec | undefined }[]>();

  get all(): Spec[] {
    return this.#slots.flatMap(({ spec }) => spec ?? []);
  }

  named(ident: string, kind?: SpecKind): Spec[] {
    const found: Spec[] = [];
    for (const { spec } of this.#byIdent.get(ident) ?? []) {
      if (spec && (kind === undefined || spec.kind === kind)) found.push(spec);
    }
    return found;
  }

  find(ident: string, kind: SpecKind): Spec | undefined {
    return this.#byIdent.get(ident)?.find(({ spec }) => spec?.kind === kind)?.spec;
  }

  add(spec: Spec): void {
    const slot = { spec };
    this.#slots.push(slot);
    if (!this.#byIdent.get(spec.ident)?.push(slot)) this.#byIdent.set(spec.ident, [slot]);
  }

  /** The new one takes the old one's place in the order, which class sequences depend on. */
  replace(old: Spec, spec: Spec | undefined): void {
    const slot = this.#byIdent.get(old.ident)?.find((each) => each.spec === old);
    if (slot) slot.spec = spec;
  }
}
