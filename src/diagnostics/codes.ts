import type { Wording } from "./message.js";
import { didYouMean } from "./suggest.js";

/**
 * This table lists each code with the names of the faults that it covers. A fault without a name of its own is named by
 * its code. All names are stable, and docs/diagnostics.md explains them.
 */
export const faultsByCode = {
  encoding: [],
  "malformed-xml": [],
  unreadable: ["unread-module", "unknown-image-type", "unread-dtd", "passed-over"],
  unwritable: ["foreign-page", "other-kind-of-file", "uneditable"],
  "no-remedy": [],
  "stale-download": [],
  "forbidden-url": [],
  limit: [],
  cycle: [],
  xinclude: [],
  "not-an-odd": ["old-schematron-schema", "no-schema-spec", "unknown-schema-spec"],
  "no-source": ["unreadable-source", "empty-source"],
  "unknown-markup": [
    "stray-declaration",
    "unknown-odd-attribute",
    "unknown-odd-element",
    "unprefixed-pattern",
  ],
  "invalid-odd": [
    "misnamed-attribute",
    "prefix-contradicts-ns",
    "wrapped-pattern",
    "attributes-in-content",
    "name-for-key",
    "embedded-syntax",
    "member-of-model-class",
    "empty-closed-list",
    "default-not-listed",
    "bad-name",
    "content-without-url",
    "key-and-url",
    "filter-with-url",
    "repeated-child",
    "ambiguous-data-ref",
    "facet-without-name",
    "changed-and-deleted",
    "undeclared-prefix",
    "missing-odd-attribute",
    "bad-keyword",
    "min-above-max",
    "bad-count",
    "bad-prefix",
    "include-and-except",
    "classes-replaced",
    "deleted-module",
    "no-effect",
    "stray-namespace",
    "other-module",
  ],
  "unknown-module": [],
  "not-in-module": ["except-of-non-element"],
  "unknown-name": [
    "forgotten-module",
    "dropped-by-chain",
    "unknown-root",
    "no-root",
    "not-a-member",
    "unknown-reference",
    "unknown-spec-group",
    "not-in-class",
    "not-in-source",
  ],
  "nothing-to-change": [
    "nothing-to-extend",
    "no-such-membership",
    "other-namespace",
    "change-of-left-out",
    "other-kind",
    "no-such-spec",
    "no-such-attribute",
    "no-such-value",
    "no-such-constraint",
    "no-such-remarks",
  ],
  "already-exists": [],
  "name-clash": [],
  "unreachable-element": [],
  "impossible-element": [],
  expired: [],
  "relaxng-syntax": [],
  "undefined-pattern": ["no-start", "nothing-to-override", "stray-parent-ref"],
  "conflicting-combine": ["defined-twice", "combined-both-ways"],
  "duplicate-attribute": ["attribute-in-wildcard", "rival-attributes"],
  restriction: [
    "xmlns-attribute",
    "mixed-datatype",
    "unrepeated-wildcard",
    "prohibited-nesting",
    "repeated-attribute-group",
    "ambiguous-interleave",
    "too-wide-except",
  ],
  datatype: ["unknown-library", "bad-literal", "unknown-datatype", "bad-facet"],
  "id-conflict": [],
  xslt: [
    "incorrect-result",
    "misplaced-report",
    "unrunnable-rule",
    "script-in-rule",
    "failing-rule",
    "unrun-xslt",
    "rule-on-saxon",
    "failing-call",
    "confined-read",
  ],
  "equiv-filter": [
    "misplaced-filter",
    "filter-not-xslt",
    "filter-without-name",
    "unknown-template",
    "rival-filters",
  ],
  "invalid-document": [
    "unknown-element",
    "misplaced-element",
    "early-element",
    "incomplete-element",
    "unknown-attribute",
    "missing-attribute",
    "invalid-value",
    "misplaced-text",
  ],
  "invalid-id": ["duplicate-id", "unknown-id"],
  schematron: [
    "nothing-to-check",
    "source-rule",
    "other-scheme",
    "foreign-constraint",
    "inherited-rules",
    "misplaced-schematron",
    "old-schematron",
    "unknown-in-rules",
    "ambiguous-in-rules",
    "overruled-setting",
    "unportable-rule",
    "missing-test",
    "impossible-context",
    "hidden-rule",
  ],
  "unknown-phase": [],
  "xml-model": ["no-usable-schema", "faulty-schema", "unused-xml-model"],
  unfinished: [],
  "invalid-example": ["undeclared-example", "valid-counterexample"],
  docs: ["dead-link", "unsafe-link", "dropped-style", "unshown-markup"],
  conversion: ["loosened", "inexpressible", "dropped-rules"],
  config: [],
  "stale-output": [],
  stricter: [],
  inherited: ["not-yours"],
  usage: ["unused-source", "unknown-language", "output-extension"],
} as const;

export type DiagnosticCode = keyof typeof faultsByCode;
export type FaultName = DiagnosticCode | (typeof faultsByCode)[DiagnosticCode][number];

const codes = new Map(
  Object.entries(faultsByCode).flatMap(([code, faults]) => [code, ...faults].map((fault) => [fault, code])),
);

export function codeOf(fault: FaultName): DiagnosticCode {
  return codes.get(fault) as DiagnosticCode;
}

export function isFaultName(name: string): name is FaultName {
  return codes.has(name);
}

export function unknownFault(name: string): Wording {
  return didYouMean(`there is no diagnostic code or fault "${name}".`, name, codes.keys());
}
