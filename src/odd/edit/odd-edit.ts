import type { ExceptedName, Spec, SpecKind } from "../specs.js";

/** This names a spec. `ns` is needed only if elements of several namespaces share the ident. */
export interface SpecName {
  readonly kind: SpecKind;
  readonly ident: string;
  readonly ns?: string | undefined;
}

/** This names an attribute of an element or of a class, by the ident of its attDef. */
export interface AttributeName {
  readonly owner: SpecName;
  readonly attribute: string;
}

/**
 * This is what a pattern of a RELAX NG module may gain: a reference to an element, an attribute or a value. An
 * attribute with a `value` is an alternative to the pattern, and one without is optional beside it.
 */
export type PatternAddition =
  | { readonly kind: "child"; readonly key: string }
  | { readonly kind: "attribute"; readonly ns: string; readonly local: string; readonly value?: string }
  | { readonly kind: "value"; readonly value: string };

/**
 * An edit says what an ODD is to mean, and `applyEdits` finds the change to its text. Every name is an ident, and never
 * an altIdent. An edit that the ODD already satisfies changes nothing.
 */
export type OddEdit =
  /** With `only`, the module gives its classes, macros and datatypes, and just these elements. */
  | { readonly kind: "includeModule"; readonly module: string; readonly only?: readonly string[] }
  | { readonly kind: "leaveOutModule"; readonly module: string }
  /** This selects a spec, and undoes its deletion. `source` is the URL of a source other than the ODD's own. */
  | { readonly kind: "includeSpec"; readonly spec: SpecName; readonly source?: string | undefined }
  | { readonly kind: "leaveOutSpec"; readonly spec: SpecName }
  | { readonly kind: "addRoot"; readonly ident: string }
  /**
   * This adds to `@defaultExceptions`. If the schemaSpec lacks that attribute, it first gets the exceptions `inForce`.
   */
  | {
      readonly kind: "exceptNamespaces";
      readonly namespaces: readonly string[];
      readonly inForce: readonly ExceptedName[];
    }
  | { readonly kind: "joinClass"; readonly member: SpecName; readonly className: string }
  | { readonly kind: "leaveClass"; readonly member: SpecName; readonly className: string }
  /**
   * This undoes the owner's own exclusion of an attribute. If the owner still lacks the attribute, it is borrowed from
   * the class `from`, or else declared in the namespace `ns`. A borrowed or declared attribute is optional.
   */
  | (AttributeName & {
      readonly kind: "includeAttribute";
      readonly from?: string | undefined;
      readonly ns?: string | undefined;
    })
  | (AttributeName & { readonly kind: "leaveOutAttribute" })
  | (AttributeName & { readonly kind: "requireAttribute" | "makeAttributeOptional" })
  /**
   * Added values are allowed beside those that the attribute has. A removed value leaves the list, which forbids it
   * only if the list is closed. Closing makes these values the only ones.
   */
  | (AttributeName & {
      readonly kind: "addValues" | "removeValues" | "closeValues";
      readonly values: readonly string[];
    })
  /** `child` is the key by which a content model refers to a spec, or to a pattern of a RELAX NG module. */
  | { readonly kind: "allowChild"; readonly parent: SpecName; readonly child: string }
  | { readonly kind: "makeChildOptional"; readonly parent: SpecName; readonly child: string }
  /** This gives a spec the content model of its source again. */
  | { readonly kind: "restoreContent"; readonly owner: SpecName }
  /** This extends a pattern of the RELAX NG module that the ODD imports from the URL `module`. */
  | {
      readonly kind: "extendPattern";
      readonly module: string;
      readonly pattern: string;
      readonly addition: PatternAddition;
    };

export type EditOf<Kind extends OddEdit["kind"]> = OddEdit & { readonly kind: Kind };

export function specName({ kind, ident, ns }: Spec): SpecName {
  return ns === undefined ? { kind, ident } : { kind, ident, ns };
}
