import { SCH, XSL } from "../../xml/namespaces.js";
import { attribute, type XmlAttribute, type XmlElement } from "../../xml/tree.js";
import { isBlank } from "../../xml/white-space.js";
import { XPathError } from "../../xpath/errors.js";
import { parseName, parseType, parseXPath } from "../../xpath/syntax/parse.js";
import { expandedName } from "../../xpath/syntax/syntax.js";
import { type InheritedSettings, prefixesAt, within } from "../../xpath/xslt/scope.js";
import { isVariable } from "../read/blocks.js";
import { mapTemplate } from "../read/expressions.js";
import {
  type DependencyRecorder,
  type SpellingContext,
  spellFolder,
  spellUnknown,
  spellXPath,
} from "./spell-xpath.js";

const holdsXPath =
  /^(test|select|match|use|use-when|value|count|from|group-(by|adjacent|starting-with|ending-with)|initial-value|xpath|context-item|with-params|namespace-context|for-each-item|for-each-source)$/;

/**
 * Spells an element of XSLT canonically, as `spellXPath` does an expression. An sch:let is spelt as an xsl:variable.
 * `bound` names the variables and parameters of XSLT that are in scope.
 */
export function spellXslt(
  element: XmlElement,
  outer: InheritedSettings,
  bound: readonly string[],
  references: DependencyRecorder,
  parent?: XmlElement,
): string {
  const settings = within(outer, element);
  const context = {
    prefixes: prefixesAt(element, settings),
    base: element.base,
    at: element,
    bound,
    references,
  };
  const isInstruction = element.ns === XSL || (element.ns === SCH && element.local === "let");
  const local = !isInstruction ? "" : element.local === "let" ? "variable" : element.local;

  // Whatever refers to one of these is spelt with its number, so its name plays no part.
  const isNameless =
    /^(variable|function|key)$/.test(local) || (local === "param" && parent?.local === "function");
  const attributes = element.attributes
    .filter(({ name }) => name !== "xml:base" && !(isNameless && name === "name"))
    .map((each) => `${expandedName(each)}=${spellAttribute(each, local, settings, context)}`);

  let inner = context;
  const children = element.children.flatMap((child) => {
    if (child.kind === "text") {
      if (isBlank(child.value) && local !== "text" && !settings.preservesSpace) return [];
      return settings.expandsText ? spellTemplate(child.value, settings, inner) : JSON.stringify(child.value);
    }
    if (child.kind !== "element") return [];

    const spelt = spellXslt(child, settings, inner.bound, references, element);
    const name =
      isVariable(child) && parsed(() => parseName(attribute(child, "name") ?? "", context.prefixes));
    if (name) inner = { ...inner, bound: [...inner.bound, name] };
    return spelt;
  });
  const name = local || `${expandedName(element)} ${element.name}`;
  const compatibility = settings.isCompatible ? "1.0" : "";
  return `${name}${compatibility}[${attributes.sort()}](${children})${spellNeeds(element, local, context)}`;
}

/** Spells what an instruction uses besides its attributes and its content. */
function spellNeeds(element: XmlElement, local: string, context: SpellingContext): string {
  const { references, prefixes } = context;
  const name = attribute(element, "name") ?? "";
  switch (local) {
    case "call-template":
      return references.declarations(
        /^template$/,
        parsed(() => parseName(name, prefixes)),
      );
    case "apply-templates":
    case "apply-imports":
    case "next-match":
      return references.declarations(/^(template|mode)$/);
    case "element":
    case "attribute":
      return name.includes("{") ? references.prefixes(prefixes) : (element.namespaces.get("") ?? "");
    case "evaluate":
      return spellUnknown(context);
    case "include":
    case "import":
    case "source-document":
    case "merge-source":
      return spellFolder(context);
    default:
      return "";
  }
}

function spellAttribute(
  { name, value }: XmlAttribute,
  instruction: string,
  settings: InheritedSettings,
  context: SpellingContext,
): string {
  const { prefixes, references } = context;
  if (instruction && holdsXPath.test(name)) return spellText(value, settings, context);
  const type =
    instruction && name === "as" && parsed(() => parseType(value, prefixes, settings.defaultNamespace));
  if (type) return JSON.stringify(type);

  // Any other attribute may hold names, such as those of modes or elements, whose prefixes have a meaning.
  const literal = mapTemplate(value, () => "");
  const bindings = [...prefixes].filter(([prefix]) =>
    prefix ? literal.includes(`${prefix}:`) : name === "elements",
  );
  const sets = name.endsWith("use-attribute-sets") ? references.declarations(/^attribute-set$/) : "";
  return spellTemplate(value, settings, context) + JSON.stringify(bindings.sort()) + sets;
}

function spellTemplate(template: string, settings: InheritedSettings, context: SpellingContext): string {
  const hasInnerBraces = /\{[^{}]+\{/.test(template);
  return hasInnerBraces
    ? JSON.stringify(template) + spellUnknown(context)
    : JSON.stringify(mapTemplate(template, (xpath) => spellText(xpath, settings, context)));
}

function spellText(xpath: string, { defaultNamespace }: InheritedSettings, context: SpellingContext): string {
  const syntax = parsed(() => parseXPath(xpath, context.prefixes, defaultNamespace));
  return syntax ? spellXPath(syntax, context) : JSON.stringify(xpath) + spellUnknown(context);
}

/** Returns what `parse` returns, or undefined if its text is malformed. */
export function parsed<Result>(parse: () => Result): Result | undefined {
  try {
    return parse();
  } catch (thrown) {
    if (!(thrown instanceof XPathError)) throw thrown;
    return undefined;
  }
}
