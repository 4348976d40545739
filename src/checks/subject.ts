import type { GeneratedGrammar } from "../compile/generate-grammar.js";
import type { Generation } from "../compile/generation.js";
import type { Location } from "../diagnostics/location.js";
import { meansAnyName } from "../odd/means-any-name.js";
import type { Content, Selection, Spec } from "../odd/specs.js";
import type { Slip } from "../odd/unify/attribute-uses.js";
import type { CheckedGrammar } from "../relaxng/check/check-grammar.js";
import type { SimpleElement } from "../relaxng/model/simplify.js";
import type { LeftOut } from "./left-out-names.js";

/**
 * Holds everything that a check of a compiled ODD looks at. The user of a source cannot mend its faults, so most checks
 * look only at `own`.
 */
export interface Subject extends GeneratedGrammar, Generation {
  readonly checked: CheckedGrammar;
  /** These are the specs that the customization declares or changes. */
  readonly own: readonly Spec[];
  readonly leftOut: LeftOut;
  /** Today's date is given in ISO 8601 form, so that it compares with @validUntil as a string. */
  readonly today: string;
  /** Returns whether the place is in the customization, so that its author can act on a diagnostic there. */
  isOwn(at: Location): boolean;
}

/** Returns the simplified element pattern of a spec, or undefined if the spec's define is not an element. */
export function elementOf(spec: Spec, { grammar, names, checked }: Subject): SimpleElement | undefined {
  const pattern = grammar.defines.get(names.of(spec))?.pattern;
  const simplified = pattern && checked.simple.simplify(pattern);
  return simplified?.kind === "element" ? simplified : undefined;
}

/** Returns the selection that names a spec, by its @key or in its @include. */
export function selectionOf({ ident }: Spec, { odd }: Subject): Selection | undefined {
  return odd.customization.selections.find(({ key, include }) => key === ident || include?.includes(ident));
}

export interface OwnedContent {
  readonly content: Content;
  readonly owner: Spec;
}

/** Returns the content models of the specs, and those datatypes of their own attributes that take effect. */
export function contentsOf(specs: readonly Spec[], { attributes }: Subject): OwnedContent[] {
  return specs.flatMap((owner) => {
    const datatypes = attributes
      .of(owner)
      .own.flatMap(({ definition }) => (meansAnyName(definition) ? [] : [definition.datatype]));
    return [owner.content, ...datatypes].flatMap((content) => (content ? [{ content, owner }] : []));
  });
}

/** Returns the content models and datatypes that the customization itself has written. */
export function ownContents(subject: Subject): OwnedContent[] {
  return contentsOf(subject.own, subject).filter(
    ({ content }) => content.author === subject.odd.customization.author,
  );
}

/**
 * Returns the slips of one kind that were found while the attributes of the specs were resolved, each with its spec.
 */
export function slipsOf<Kind extends Slip["kind"]>(
  kind: Kind,
  specs: readonly Spec[],
  { attributes }: Subject,
): { slip: Extract<Slip, { kind: Kind }>; spec: Spec }[] {
  const isOfKind = (slip: Slip): slip is Extract<Slip, { kind: Kind }> => slip.kind === kind;
  return specs.flatMap((spec) =>
    attributes
      .of(spec)
      .slips.filter(isOfKind)
      .map((slip) => ({ slip, spec })),
  );
}
