import { annotate, type Grammar } from "../../relaxng/pattern.js";
import { SCH } from "../../xml/namespaces.js";
import { element, elementsOf, isElement, text, type XmlElement } from "../../xml/tree.js";
import type { GeneratedGrammar } from "../generate-grammar.js";
import type { Rules } from "./collect-rules.js";

/** The grammar with each spec's patterns after its defines, where Schematron-aware validators look for them. */
export function embedRules({ grammar, patternsOf }: GeneratedGrammar, rules: Rules): Grammar {
  if (rules.patterns.size === 0) return grammar;

  const defines = new Map(grammar.defines);
  for (const [spec, following] of rules.patterns) {
    const define = spec && defines.get(patternsOf.get(spec)?.[0] ?? "");
    if (define) defines.set(define.name, annotate(define, { following }));
  }
  const children = [
    ...rules.namespaces,
    ...rules.declarations,
    ...(rules.patterns.get(undefined) ?? []),
    ...(grammar.annotations.children ?? []),
  ];
  return { ...grammar, defines, annotations: { ...grammar.annotations, children } };
}

/** One ISO Schematron schema, with its children in the order that the standard requires. */
export function schematronSchema(rules: Rules, title: string): XmlElement {
  const named = (local: string): XmlElement[] =>
    rules.declarations.filter((each) => isElement(each, SCH, local));
  const merged = (local: string): XmlElement[] =>
    named(local).length > 0 ? [element(SCH, `sch:${local}`, {}, named(local).flatMap(elementsOf))] : [];
  const patterns = [...rules.patterns.values()].flat();

  return element(SCH, "sch:schema", { queryBinding: rules.queryBinding }, [
    element(SCH, "sch:title", {}, [text(title)]),
    ...rules.namespaces,
    ...rules.declarations.filter(({ ns }) => ns !== SCH),
    ...["include", "let", "phase"].flatMap(named),
    ...(patterns.length > 0 ? patterns : [element(SCH, "sch:pattern")]),
    ...merged("diagnostics"),
    ...merged("properties"),
  ]);
}
