import { type Location, nowhere } from "../diagnostics/location.js";
import { type Annotations, allDefines, type Grammar, visitPatterns } from "../relaxng/pattern.js";
import { SCH, XSL } from "../xml/namespaces.js";
import {
  attribute,
  childElements,
  copyElement,
  descendants,
  element,
  elementsOf,
  isElement,
  mapElements,
  text,
  type XmlElement,
  type XmlNode,
} from "../xml/tree.js";
import { assembleStylesheet, type Declaration, fixedValue, stringLiteral, xsl } from "../xslt/generate.js";
import type { StylesheetSource } from "../xslt/stylesheet.js";

const OWN = "urn:odd2rng:schematron";
const fired = `Q{${OWN}}fired`;

/** The Schematron and XSLT elements among a grammar's annotations. */
export function embeddedSchematron(grammar: Grammar): XmlElement[] {
  const found = new Set<XmlElement>();
  const collect = ({ annotations }: { readonly annotations?: Annotations | undefined }): void => {
    for (const node of annotations
      ? [...(annotations.children ?? []), ...(annotations.following ?? [])]
      : []) {
      const members = isElement(node, SCH, "schema") ? elementsOf(node) : [node];
      for (const member of members) if (isElement(member, SCH) || isElement(member, XSL)) found.add(member);
    }
  };

  collect(grammar);
  for (const define of allDefines(grammar)) {
    visitPatterns(define.pattern, collect);
    collect(define);
  }
  return [...found];
}

/**
 * ISO Schematron as a stylesheet that writes a <finding> for each failed assertion, or undefined if there is no rule.
 * All rules share one walk over the document: each passes the node on with xsl:next-match, naming the patterns that
 * have fired, since only a pattern's first matching rule may.
 */
export function schematronToXslt(
  elements: readonly XmlElement[],
  url: string,
  at: Location,
): StylesheetSource | undefined {
  const named = (local: string): XmlElement[] => elements.filter((each) => isElement(each, SCH, local));
  const written = [
    ...named("pattern"),
    ...named("rule").map((rule) => element(SCH, "sch:pattern", {}, [rule])),
  ];
  const patterns = written.filter((each) => !isAbstract(each)).map((each) => instantiate(each, written));
  const allRules = [...written, ...patterns].flatMap((pattern) => childElements(pattern, SCH, "rule"));
  const place = (source: XmlElement): Location =>
    descendants(source).find(({ file }) => file !== nowhere.file) ?? at;

  const globals = new Map<string, Declaration>();
  const declare = (each: XmlElement): boolean => {
    const key =
      each.local === "let" || each.local === "variable"
        ? `$${attribute(each, "name")}`
        : String(globals.size);
    return (
      !globals.has(key) &&
      !!globals.set(key, { element: each.ns === SCH ? variable(each) : each, at: place(each) })
    );
  };
  for (const each of elements) if (each.ns === XSL || each.local === "let") declare(each);

  const templates = patterns.flatMap((pattern, index) => {
    // A pattern's variables are global. One whose name is taken is worked out again in each rule.
    const shadowing = elementsOf(pattern).filter(
      (each) => (each.ns === XSL || isElement(each, SCH, "let")) && !declare(each),
    );
    const locals = shadowing.map((each) => (each.ns === SCH ? variable(each, "root()") : each));
    return childElements(pattern, SCH, "rule")
      .filter((rule) => attribute(rule, "context"))
      .map((rule) => ({ rule, index, locals }));
  });
  if (templates.length === 0) return undefined;

  const declarations = [
    ...[...globals.values()].sort(
      (a, b) => Number(b.element.local === "import") - Number(a.element.local === "import"),
    ),
    ...frame().map((each) => ({ element: each, at })),
    ...templates.map(({ rule, index, locals }, position) => {
      return {
        element: ruleTemplate(rule, index, templates.length - position, [
          ...locals,
          ...ruleBody(rule, allRules, []),
        ]),
        at: place(rule),
      };
    }),
  ];
  const namespaces = new Map([
    ["xs", "http://www.w3.org/2001/XMLSchema"],
    ...named("ns").map((ns): [string, string] => [attribute(ns, "prefix") ?? "", attribute(ns, "uri") ?? ""]),
  ]);
  namespaces.delete("");
  return assembleStylesheet(url, declarations, namespaces, at);
}

function isAbstract(each: XmlElement): boolean {
  return attribute(each, "abstract") === "true";
}

/** ISO Schematron 5.4.9: a pattern with @is-a is its abstract pattern, with each $parameter replaced. */
function instantiate(pattern: XmlElement, all: readonly XmlElement[]): XmlElement {
  const model = all.find((each) => isAbstract(each) && attribute(each, "id") === attribute(pattern, "is-a"));
  if (!model) return pattern;

  const params = new Map(
    childElements(pattern, SCH, "param").map((param) => [
      attribute(param, "name"),
      attribute(param, "value"),
    ]),
  );
  const substitute = (each: XmlElement): XmlElement => {
    const attributes = each.attributes.map((one) => ({
      ...one,
      value: one.value.replace(/\$([\w.-]+)/g, (whole, name) => params.get(name) ?? whole),
    }));
    return copyElement(mapElements(each, substitute), { attributes });
  };
  return substitute(model);
}

function frame(): XmlElement[] {
  const mode = `Q{${OWN}}rules`;
  const path = "string-join(ancestor-or-self::* ! string(count(preceding-sibling::*)), ' ')";
  return [
    xsl("output", { method: "xml", indent: "no" }),
    xsl("mode", { name: mode, "on-no-match": "deep-skip" }),
    xsl("template", { match: "/", priority: "1000" }, [
      element("", "findings", {}, [
        xsl("apply-templates", { select: "descendant-or-self::node() ! (., @*)", mode }),
      ]),
    ]),
    xsl("template", { match: "/", mode, priority: "0" }),
    xsl("template", { name: `Q{${OWN}}place` }, [
      xsl("attribute", { name: "path", select: path }),
      xsl("attribute", { name: "attribute", select: "self::attribute() ! name()" }),
    ]),
  ];
}

function finding(role: string | undefined, message: readonly XmlNode[]): XmlElement {
  return element("", "finding", { role: role && fixedValue(role) }, [
    xsl("call-template", { name: `Q{${OWN}}place` }),
    ...message,
  ]);
}

function ruleTemplate(
  rule: XmlElement,
  pattern: number,
  priority: number,
  body: readonly XmlElement[],
): XmlElement {
  const context = attribute(rule, "context") ?? "";
  const excuse = `${stringLiteral(`the rule for ${context} could not be evaluated: `)} || $Q{http://www.w3.org/2005/xqt-errors}description`;
  const guarded = xsl("try", {}, [
    ...body,
    xsl("catch", {}, [finding(undefined, [xsl("value-of", { select: excuse })])]),
  ]);
  return xsl("template", { match: context, mode: `Q{${OWN}}rules`, priority: String(priority) }, [
    xsl("param", { name: fired, select: "()" }),
    xsl("if", { test: `not($${fired} = ${pattern})` }, [guarded]),
    xsl("next-match", {}, [xsl("with-param", { name: fired, select: `$${fired}, ${pattern}` })]),
  ]);
}

function ruleBody(
  rule: XmlElement,
  allRules: readonly XmlElement[],
  open: readonly XmlElement[],
): XmlElement[] {
  return elementsOf(rule).flatMap((child): XmlElement[] => {
    if (child.ns !== SCH) return child.ns === XSL ? [child] : [];
    if (child.local === "let") return [variable(child)];
    if (child.local === "extends") {
      const base = allRules.find(
        (each) => isAbstract(each) && attribute(each, "id") === attribute(child, "rule"),
      );
      return base && !open.includes(base) ? ruleBody(base, allRules, [...open, base]) : [];
    }
    if (child.local !== "assert" && child.local !== "report") return [];

    const test = attribute(child, "test") ?? "";
    const message =
      child.children.length > 0 ? messageOf(child) : [xsl("text", {}, [text(`${child.local}: ${test}`)])];
    const found = finding(attribute(child, "role") ?? attribute(rule, "role"), message);
    return [
      child.local === "report"
        ? xsl("if", { test }, [found])
        : xsl("choose", {}, [xsl("when", { test }), xsl("otherwise", {}, [found])]),
    ];
  });
}

function variable(declaration: XmlElement, focus?: string): XmlElement {
  const value = attribute(declaration, "value");
  const select = value !== undefined && focus ? `${focus} ! (${value})` : value;
  return xsl(
    "variable",
    { name: attribute(declaration, "name"), as: attribute(declaration, "as"), select },
    value === undefined ? declaration.children : [],
  );
}

function messageOf(parent: XmlElement): XmlElement[] {
  return parent.children.flatMap((child): XmlElement[] => {
    if (child.kind === "text") return [xsl("text", {}, [child])];
    if (child.kind !== "element") return [];
    if (child.ns === XSL) return [child];
    if (child.local === "value-of") return [xsl("value-of", { select: attribute(child, "select") })];
    if (child.local !== "name") return messageOf(child);

    const path = attribute(child, "path") ?? ".";
    return [xsl("value-of", { select: `(${path}) ! (if (. instance of node()) then name() else .)` })];
  });
}
