import { meansAnyName } from "../compile/attribute-patterns.js";
import type { GeneratedGrammar } from "../compile/generate-grammar.js";
import type { Generation } from "../compile/generation.js";
import type { Location } from "../diagnostics/location.js";
import type { Content, Selection, Spec } from "../odd/specs.js";
import type { Slip } from "../odd/unify/attribute-uses.js";
import type { CheckedGrammar } from "../relaxng/check/check-grammar.js";
import type { SimpleElement } from "../relaxng/model/simplify.js";
import type { LeftOut } from "./left-out-names.js";

/** What a check of a compiled ODD looks at. A source's faults are not its user's to mend, so most look at `own` alone. */
export interface Subject extends GeneratedGrammar, Generation {
  readonly checked: CheckedGrammar;
  /** The specs that the customization declares or changes. */
  readonly own: readonly Spec[];
  readonly leftOut: LeftOut;
  /** As an ISO date. */
  readonly today: string;
  isOwn(at: Location): boolean;
}

export function elementOf(spec: Spec, { grammar, names, checked }: Subject): SimpleElement | undefined {
  const pattern = grammar.defines.get(names.of(spec))?.pattern;
  const simplified = pattern && checked.simple.simplify(pattern);
  return simplified?.kind === "element" ? simplified : undefined;
}

/** The selection that names a spec, by its key or in its @include. */
export function selectionOf({ ident }: Spec, { odd }: Subject): Selection | undefined {
  return odd.customization.selections.find(({ key, include }) => key === ident || include?.includes(ident));
}

export interface OwnedContent {
  readonly content: Content;
  readonly owner: Spec;
}

/** The content models and datatypes that take effect. */
export function contentsOf(specs: readonly Spec[], { attributes }: Subject): OwnedContent[] {
  return specs.flatMap((owner) => {
    const datatypes = attributes
      .of(owner)
      .own.flatMap(({ definition }) => (meansAnyName(definition) ? [] : [definition.datatype]));
    return [owner.content, ...datatypes].flatMap((content) => (content ? [{ content, owner }] : []));
  });
}

/** Those that the customization has written. */
export function ownContents(subject: Subject): OwnedContent[] {
  return contentsOf(subject.own, subject).filter(
    ({ content }) => content.author === subject.odd.customization.author,
  );
}

/** What did not fit among the attributes, of one kind. */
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
