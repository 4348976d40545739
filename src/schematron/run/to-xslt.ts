import type { Location } from "../../diagnostics/location.js";
import { serializeNode } from "../../xml/serialize.js";
import {
  attribute,
  copyElement,
  element,
  text,
  withAttributes,
  type XmlElement,
  type XmlNode,
} from "../../xml/tree.js";
import { type Reach, reachOf } from "../../xpath/compile/match.js";
import { assembleStylesheet, type Declaration, xsl } from "../../xslt/generate.js";
import type { StylesheetSource } from "../../xslt/stylesheet.js";
import {
  type Check,
  type Expression,
  isXPath1,
  type Part,
  type Pattern,
  type Rule,
  type Rules,
  type Variable,
} from "../rules.js";
import { OWN, ownFunctions, withOwnFunctions } from "./saxon-functions.js";

const own = (local: string): string => `Q{${OWN}}${local}`;
const MAP = "Q{http://www.w3.org/2005/xpath-functions/map}";
const ERROR = "$Q{http://www.w3.org/2005/xqt-errors}";

/** The parameter that lists, by their places, the patterns to run. */
export const wantedParameter = own("wanted");

/**
 * A stylesheet that writes, for each wanted pattern, a <pattern> with a <document> for each document that it checks.
 * That holds a <rule> each time one fires, and within it a <hit> for each finding or a <failure> for an error.
 */
export function patternsToXslt(
  patterns: readonly Pattern[],
  rules: Rules,
  variables: ReadonlyMap<string, Variable>,
  at: Location,
): StylesheetSource {
  const version = isXPath1(rules) ? "1.0" : undefined;
  const declared = (source: XmlElement, made: XmlElement): Declaration => ({
    at: source,
    element: withOwnFunctions(
      withAttributes(made, { version: attribute(made, "version") ?? version, "xml:base": source.base }),
    ),
  });

  const imports = rules.xslt.filter(({ local }) => local === "import");
  const users = [
    ...[...imports, ...rules.xslt.filter((each) => !imports.includes(each))].map((each) =>
      declared(each, each),
    ),
    ...patterns.flatMap((pattern, index) =>
      pattern.rules.map((rule, place) =>
        declared(rule.at, template(rule, place, modeOf(pattern, index, place))),
      ),
    ),
  ];
  const main = xsl("template", { match: "/", priority: "1000" }, [
    element("", "patterns", {}, patterns.map(runPattern)),
  ]);
  const frame = [...fixedDeclarations(), withOwnFunctions(main), ...patterns.flatMap(modeDeclarations)];
  const globals = usedVariables([...users.map(({ element }) => element), main], variables, rules).map(
    (each) => declared(each.at, variable(each)),
  );

  const declarations = [...users, ...globals, ...frame.map((each) => ({ element: each, at }))];
  return assembleStylesheet(rules.at.file.url, declarations, rules.prefixes, at);
}

/** Only those, so that a fault in another is no fault here. An included stylesheet may use any. */
function usedVariables(
  users: readonly XmlElement[],
  variables: ReadonlyMap<string, Variable>,
  { xslt }: Rules,
): Variable[] {
  if (xslt.some((each) => attribute(each, "href") !== undefined)) return [...variables.values()];

  const used = new Set<Variable>();
  const texts = users.map((each) => serializeNode(each));
  for (const each of texts) {
    for (const candidate of variables.values()) {
      if (used.has(candidate) || !each.includes(`$${candidate.name}`)) continue;
      used.add(candidate);
      texts.push(serializeNode(candidate.at));
    }
  }
  return [...used];
}

function fixedDeclarations(): XmlElement[] {
  const numbers = `${MAP}merge(for-each-pair($root/descendant::*, 1 to count($root/descendant::*), function($element, $number) { ${MAP}entry(generate-id($element), $number) }))`;
  const leaf = "text() | self::comment() | self::processing-instruction()";
  return [
    xsl("output", { method: "xml", indent: "no" }),
    xsl("param", { name: wantedParameter }),
    // Counting a node's predecessors for each finding would be quadratic, so the elements are numbered once.
    xsl("function", { name: own("numbers") }, [
      xsl("param", { name: "root" }),
      xsl("sequence", { select: numbers }),
    ]),
    xsl("variable", { name: own("numbers"), select: `${own("numbers")}(/)` }),
    xsl("template", { name: own("place") }, [
      xsl("param", { name: own("numbers"), tunnel: "yes" }),
      xsl("attribute", {
        name: "element",
        select: `ancestor-or-self::*[1] ! $${own("numbers")}(generate-id())`,
      }),
      xsl("attribute", { name: "attribute", select: "self::attribute() ! name()" }),
      xsl("attribute", { name: "child", select: `(self::${leaf}) ! count(preceding-sibling::node())` }),
    ]),
    ...ownFunctions(),
  ];
}

function modeOf({ triesEveryRule }: Pattern, index: number, place: number): string {
  return own(`mode-${index}-${triesEveryRule ? place : 0}`);
}

function modeDeclarations(pattern: Pattern, index: number): XmlElement[] {
  const modes = new Set(pattern.rules.map((_, place) => modeOf(pattern, index, place)));
  return [...modes].map((mode) => xsl("template", { match: "/ | node() | @*", mode, priority: "-1000000" }));
}

function runPattern(pattern: Pattern, index: number): XmlElement {
  const { documents, rules } = pattern;
  const reaches = new Map<string, string[]>();
  for (const [place, { context }] of rules.entries()) {
    const mode = modeOf(pattern, index, place);
    reaches.set(mode, [...(reaches.get(mode) ?? []), ...reachOf(context.syntax).map(pathTo)]);
  }

  const numbers = documents ? `${own("numbers")}(.)` : `$${own("numbers")}`;
  const run = element("", "document", { url: documents && "{document-uri(.)}" }, [
    ...[...reaches].map(([mode, paths]) =>
      xsl("apply-templates", { select: [...new Set(paths)].join(" | "), mode }, [
        xsl("with-param", { name: own("numbers"), select: numbers, tunnel: "yes" }),
      ]),
    ),
  ]);
  const select =
    documents &&
    `let $${own("base")} := base-uri(/) return (${documents.text}) ! doc(resolve-uri(normalize-space(), $${own("base")}))`;
  return xsl("if", { test: `tokenize($${wantedParameter}) = '${index}'` }, [
    element("", "pattern", { n: String(index) }, [
      select ? xsl("for-each", { select: `(${select})/.` }, [run]) : run,
    ]),
  ]);
}

function pathTo({ test: { kind, local }, isTop }: Reach): string {
  if (kind === "document") return ".";
  if (kind === "attribute") return `descendant::*/@${local === undefined ? "*" : `*:${local}`}`;
  const axis = isTop ? "child" : kind === undefined ? "descendant-or-self" : "descendant";
  return `${axis}::${kind !== "element" ? "node()" : local === undefined ? "*" : `*:${local}`}`;
}

function template(rule: Rule, place: number, mode: string): XmlElement {
  const body = rule.body.map((statement, index) => {
    if (statement.kind === "xslt") return statement.at;
    return statement.kind === "variable" ? variable(statement) : guarded([checkOf(statement, index)], index);
  });
  return xsl("template", { match: rule.context.text, mode, priority: String(-place) }, [
    element("", "rule", { n: String(place) }, [xsl("for-each", { select: "." }, [guarded(body, undefined)])]),
  ]);
}

function guarded(body: readonly XmlElement[], check: number | undefined): XmlElement {
  const reason = `concat(${ERROR}description, ' (', local-name-from-QName(${ERROR}code), ')')`;
  const failure = element("", "failure", { n: check?.toString() }, [
    xsl("call-template", { name: own("place") }),
    xsl("value-of", { select: reason }),
  ]);
  return xsl("try", {}, [...body, xsl("catch", {}, [failure])]);
}

function variable({ at, name, value }: Variable): XmlElement {
  const made = xsl(
    "variable",
    { name, as: attribute(at, "as"), select: value?.text, "xml:base": at.base },
    value ? [] : at.children,
  );
  // It keeps the place of the original, so that its content is not indented.
  return copyElement(made, { file: at.file, offset: at.offset });
}

function checkOf({ kind, test, subject, message, details }: Check, index: number): XmlElement {
  const located = subject
    ? `((${subject.text})[1][. instance of node()][root() is root(current())], .)[1]`
    : ".";
  const hit = element("", "hit", { n: String(index) }, [
    xsl("for-each", { select: located }, [xsl("call-template", { name: own("place") })]),
    ...[message, ...details.map(({ parts }) => parts)].map((parts) =>
      element("", "text", {}, parts.map(partOf)),
    ),
  ]);
  const holds = (expression: Expression) => ({ test: expression.text, "xml:base": expression.base });
  return kind === "report"
    ? xsl("if", holds(test), [hit])
    : xsl("choose", {}, [xsl("when", holds(test)), xsl("otherwise", {}, [hit])]);
}

function partOf(part: Part): XmlNode {
  if (part.kind === "xslt") return part.at;
  return part.kind === "text"
    ? xsl("text", {}, [text(part.value)])
    : xsl("value-of", { select: part.select.text, "xml:base": part.select.base });
}
