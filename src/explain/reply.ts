import type { Pointer } from "../diagnostics/message.js";
import type { AttDef, Spec } from "../odd/specs.js";
import type { Attribute } from "../odd/unify/attribute-uses.js";
import type { AttributeTerm } from "../relaxng/compare/grammar-automaton.js";
import type { Name } from "../relaxng/model/name-class.js";
import type { SimpleElement } from "../relaxng/model/simplify.js";

/** An element of the ODD or its source is known by its spec, and one of a RELAX NG module by its pattern. */
export type KnownElement =
  { readonly spec: Spec } | { readonly spec: undefined; readonly element: SimpleElement };

/** A lack is the first thing that a schema would need for the answer to be yes. */
export type Lack =
  | { readonly kind: "place"; readonly of: KnownElement }
  /** No source has the element, but the release of TEI that a compiled source was made from may. */
  | { readonly kind: "spec"; readonly ident: string; readonly source: string }
  | { readonly kind: "child"; readonly parent: SimpleElement; readonly child: KnownElement }
  | {
      readonly kind: "attribute";
      readonly element: SimpleElement;
      readonly name: Name;
      readonly ident: string;
      /** This is the attribute in the release of TEI, if a compiled source has left it out. */
      readonly released: AttDef | undefined;
    }
  | {
      readonly kind: "values";
      readonly element: SimpleElement;
      readonly term: AttributeTerm;
      readonly attribute: Attribute | undefined;
      readonly values: readonly string[];
    }
  /** No edit would help. The reason is a sentence. */
  | { readonly kind: "hopeless"; readonly reason: string };

export interface Answer {
  /** The summary is one sentence, which follows the yes or no. */
  readonly summary: string;
  readonly steps: readonly Pointer[];
  /** The answer is yes if nothing is lacking. */
  readonly lack?: Lack;
}

export function hopeless(reason: string): Lack {
  return { kind: "hopeless", reason };
}

/** Answers a question that uses a name which an altIdent has replaced. */
export function renamedAnswer(summary: string, old: string, name: string, at: Pointer["at"]): Answer {
  return {
    summary,
    steps: [{ text: `"${old}" is renamed "${name}"`, at }],
    lack: hopeless(
      `write "${name}" instead. To bring back "${old}" would break the texts that use the new name.`,
    ),
  };
}
