import { usedValue } from "../../compile/annotations.js";
import { renamed } from "../../compile/attribute-patterns.js";
import type { CompiledOdd } from "../../compile/compiled-odd.js";
import type { Generation } from "../../compile/generation.js";
import { canonicalName, elementName } from "../../compile/spec-defines.js";
import type { Loader } from "../../load/loader.js";
import { type AttDef, attDefsOf, type Equiv, liveItems, type Spec } from "../../odd/specs.js";
import { type Name, nameKey } from "../../relaxng/model/name-class.js";
import { TEI } from "../../xml/namespaces.js";
import { copyElement, type XmlElement } from "../../xml/tree.js";
import { relativeUri } from "../../xml/uri.js";
import { assembleStylesheet, type Declaration, fixedValue, xsl } from "../../xslt/generate.js";
import type { StylesheetSource } from "../../xslt/stylesheet.js";
import { stringLiteral } from "../../xslt/xpath/tokens.js";
import type { Job } from "../job.js";
import { checkFilters, filterUrl } from "./check-filters.js";

export async function writeCanonical({ generated }: CompiledOdd, { url, loader }: Job): Promise<string> {
  return (await canonicalStylesheet(generated.generation, url, loader)).file.text;
}

/** The stylesheet that runs each equiv's filter and undoes each altIdent. `url` is where it will be read from. */
export async function canonicalStylesheet(
  generation: Generation,
  url: string,
  loader: Loader,
): Promise<StylesheetSource> {
  const { odd, diagnostics } = generation;
  const elements = odd.specs.all.filter(({ kind }) => kind === "element");
  const equivs = elements.flatMap(filtersOf);
  await checkFilters(equivs, loader);

  const others = odd.specs.all.flatMap((spec) => [
    ...(spec.kind === "element" ? [] : [spec]),
    ...attDefsOf(spec.attList).flatMap((definition) => [definition, ...liveItems(definition.valList)]),
  ]);
  for (const { at } of others.flatMap(filtersOf))
    diagnostics.warning(
      "misplaced-filter",
      at,
      "only the filter of an elementSpec is run, so this one is not.",
    );

  const { at } = odd.customization;
  const imports = new Map(equivs.map((equiv) => [filterUrl(equiv), equiv.at]));
  const frame = [
    xsl("output", { method: "xml", indent: "no", encoding: "UTF-8" }),
    xsl("preserve-space", { elements: "*" }),
    // An explicit copy, so that it outranks any template rule in a filter.
    xsl("template", { match: "/ | @* | node()" }, [copyOfNode()]),
  ];
  const declarations: Declaration[] = [
    ...[...imports].map(([filter, from]) => ({
      element: xsl("import", { href: relativeUri(filter, url) }),
      at: from,
    })),
    ...frame.map((element) => ({ element, at })),
    ...elements.flatMap((spec) => [
      ...elementTemplates(spec, generation),
      ...attributeTemplates(spec, generation),
    ]),
  ];
  return assembleStylesheet(url, declarations, new Map(), at);
}

function filtersOf({ equivs }: { readonly equivs: readonly Equiv[] }): Equiv[] {
  return equivs.filter(({ filter }) => filter);
}

function copyOfNode(): XmlElement {
  return xsl("copy", {}, [xsl("apply-templates", { select: "@* | node()" })]);
}

function test(axis: "" | "@", { ns, local }: Name): string {
  return /[{}\s]/.test(ns)
    ? `${axis}*:${local}[namespace-uri() = ${stringLiteral(ns)}]`
    : `${axis}Q{${ns}}${local}`;
}

function naming({ ns, local, prefix }: Name): Record<string, string> {
  return { name: prefix ? `${prefix}:${local}` : local, namespace: fixedValue(ns) };
}

/** The first equiv whose predicate holds wins. Where none does, the element only gets its own name back. */
function elementTemplates(spec: Spec, { odd }: Generation): Declaration[] {
  const used = elementName(spec, odd);
  const original = odd.originals.get(spec);
  // An element that was renamed and moved to the project's namespace goes back to its source's.
  const canonical = canonicalName(
    original && spec.altIdents.length > 0 ? { ...spec, ns: original.ns ?? odd.sources[0]?.ns ?? TEI } : spec,
    odd,
  );
  const match = test("", used);
  const filters = filtersOf(spec);

  const calls = filters.map(({ name, predicate, at }, index): Declaration => {
    const call = xsl("call-template", { name });
    const body = predicate
      ? xsl("choose", {}, [
          xsl("when", { test: predicate }, [call]),
          xsl("otherwise", {}, [xsl("next-match")]),
        ])
      : call;
    const template = xsl(
      "template",
      { match, priority: String(filters.length - index + 1), "xpath-default-namespace": odd.ns },
      [body],
    );
    const prefixes = new Map([
      ["tei", TEI],
      ...[...at.namespaces].filter(([prefix]) => prefix && prefix !== "xsl"),
    ]);
    return { element: copyElement(template, { namespaces: prefixes }), at };
  });
  if (nameKey(used) === nameKey(canonical)) return calls;

  const rename = xsl("element", naming(canonical), [xsl("apply-templates", { select: "@* | node()" })]);
  return [...calls, { element: xsl("template", { match, priority: "1" }, [rename]), at: spec.at }];
}

function attributeTemplates(spec: Spec, generation: Generation): Declaration[] {
  const { odd, attributes } = generation;
  return attributes.of(spec).all.flatMap(({ definition }) => {
    const used = renamed(definition.name, definition, odd.customization.targetLang);
    const select = originalValue(definition, generation);
    if (select === "." && nameKey(used) === nameKey(definition.name)) return [];

    const match = `${test("", elementName(spec, odd))}/${test("@", used)}`;
    return [
      {
        element: xsl("template", { match }, [xsl("attribute", { ...naming(definition.name), select })]),
        at: definition.at,
      },
    ];
  });
}

function originalValue({ valList, datatype }: AttDef, generation: Generation): string {
  const changed = liveItems(valList).filter((item) => usedValue(item, generation) !== item.ident);
  if (changed.length === 0) return ".";

  const map = `map { ${changed.map((item) => `${stringLiteral(usedValue(item, generation))}: ${stringLiteral(item.ident)}`).join(", ")} }`;
  if (!datatype || datatype.occurs.max <= 1) return `(${map}(normalize-space()), string())[1]`;
  return `string-join(tokenize(.) ! (${map}(.), .)[1], ' ')`;
}
