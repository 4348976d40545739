import type { Diagnostics } from "../diagnostics/diagnostics.js";
import type { Location } from "../diagnostics/location.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { expansions, isAttributeClass, kindNames, type Spec, type SpecKind } from "../odd/specs.js";
import type { AttributeResolver } from "../odd/unify/resolve-attributes.js";
import type { UnifiedOdd } from "../odd/unify/unify.js";
import type { PatternNames } from "./pattern-names.js";

const derivedName = new RegExp(`^(.+?)(?:_(${expansions.join("|")})|\\.attributes|\\.attribute\\.(.+))$`);

/** Decides what a name in an ODD refers to. Undefined means nothing in this schema: the reference is removed. */
export class References {
  readonly #odd: UnifiedOdd;
  readonly #names: PatternNames;
  readonly #attributes: AttributeResolver;
  readonly #imported: ReadonlySet<string>;
  readonly #diagnostics: Diagnostics;
  #byStem: Map<string, Spec> | undefined;
  #leftOut: Set<string> | undefined;

  constructor(
    odd: UnifiedOdd,
    names: PatternNames,
    attributes: AttributeResolver,
    imported: ReadonlySet<string>,
    diagnostics: Diagnostics,
  ) {
    this.#odd = odd;
    this.#names = names;
    this.#attributes = attributes;
    this.#imported = imported;
    this.#diagnostics = diagnostics;
  }

  /** Where two elements share an ident, a reference means the one in its own namespace, else the schema's. */
  spec(key: string, kind: SpecKind | undefined, from?: Spec): Spec | undefined {
    const { specs, ns } = this.#odd;
    const candidates = specs.named(key, kind);
    const [first] = candidates;
    if (candidates.length < 2) return first && from && this.#areStrangers(from, first) ? undefined : first;

    const inNamespace = (wanted: string): Spec | undefined =>
      candidates.find((each) => (each.ns ?? ns) === wanted);
    return inNamespace(from?.ns ?? ns) ?? inNamespace(ns) ?? candidates[0];
  }

  /** When two vocabularies are mixed, one's reference to its own left-out element does not mean the other's namesake. */
  #areStrangers(from: Spec, target: Spec): boolean {
    const { originals, customization } = this.#odd;
    if (target.prefix === from.prefix || target.ns === from.ns || customization.files.has(from.at.file.url))
      return false;
    const [one, other] = [originals.get(from), originals.get(target)];
    return (
      target.prefix !== undefined && one !== undefined && other !== undefined && one.at.file !== other.at.file
    );
  }

  /** The pattern for an elementRef or the like. A key may also name another kind of spec, or an imported pattern. */
  key(key: string, kind: SpecKind, from: Spec, at: Location): string | undefined {
    const spec = this.spec(key, kind, from);
    return spec ? this.#names.of(spec) : this.pattern(key, true, at, from, kindNames[kind]);
  }

  /** The pattern for a name as RELAX NG has it. With `autoPrefix`, the name is written without the schema's prefix. */
  pattern(
    name: string,
    autoPrefix: boolean,
    at: Location,
    from?: Spec,
    what = "element, class, macro, datatype or imported pattern",
  ): string | undefined {
    const found = this.find(name, autoPrefix, from);
    if (found === undefined) this.warnIfUnknown(name, what, at);
    return found;
  }

  find(name: string, autoPrefix: boolean, from?: Spec): string | undefined {
    const unprefixed = autoPrefix
      ? this.#generated(name, (ident) => this.spec(ident, undefined, from))
      : undefined;
    if (unprefixed !== undefined) return unprefixed;
    if (this.#imported.has(name)) return name;

    this.#byStem ??= new Map(this.#odd.specs.all.map((spec) => [this.#names.stem(spec), spec]));
    const prefixed = this.#generated(name, (stem) => this.#byStem?.get(stem));
    const withPrefix = this.#odd.customization.prefix + name;
    return (
      prefixed ??
      (autoPrefix && this.#imported.has(withPrefix) && !this.isLeftOut(name) ? withPrefix : undefined)
    );
  }

  /** What a source has and the customization left out goes quietly, as does any loose end of a source. */
  warnIfUnknown(name: string, what: string, at: Location, outcome = "so the reference is removed"): void {
    const { customization, specs } = this.#odd;
    if (!customization.files.has(at.file.url) || this.isLeftOut(name)) return;

    const { prefix } = customization;
    const advice =
      this.#odd.sources.length === 0 ? " If it is TEI's, select its module with a moduleRef." : "";
    const hint =
      specs.named(name).length > 0 && prefix
        ? ` Did you mean "${prefix}${name}"?`
        : didYouMean(name, [
            ...specs.all.map(({ ident }) => ident),
            ...this.#imported,
            ...(this.#leftOut ?? []),
          ]);
    this.#diagnostics.warning(
      "unknown-name",
      at,
      `there is no ${what} "${name}", ${outcome}.${hint || advice}`,
    );
  }

  isLeftOut(name: string): boolean {
    const { sources, deleted, specs, customization } = this.#odd;
    this.#leftOut ??= new Set(
      [...sources.flatMap(({ entries }) => entries), ...deleted].map(({ ident }) => ident),
    );

    const bare = name.startsWith(customization.prefix) ? name.slice(customization.prefix.length) : name;
    return [name, bare].some((written) => {
      const stem = derivedName.exec(written)?.[1];
      return (
        (this.#leftOut?.has(written) && specs.named(written).length === 0) ||
        (stem !== undefined && this.#leftOut?.has(stem))
      );
    });
  }

  #generated(name: string, lookUp: (stem: string) => Spec | undefined): string | undefined {
    const whole = lookUp(name);
    if (whole) return this.#names.of(whole);

    const [, stem, suffix, attributeName] = derivedName.exec(name) ?? [];
    const spec = stem === undefined ? undefined : lookUp(stem);
    if (spec?.kind !== "class" || isAttributeClass(spec) === (suffix !== undefined)) return undefined;
    if (attributeName === undefined)
      return this.#names.of(
        spec,
        expansions.find((each) => each === suffix),
      );

    const attribute = this.#attributes
      .of(spec)
      .all.find(({ definition }) => definition.ident.replace(":", "") === attributeName);
    return attribute && this.#names.ofAttribute(attribute);
  }
}
