import { splitQName } from "../xml/names.js";
import { ANNOTATIONS, RNG, SCH, XML, XSD } from "../xml/namespaces.js";
import { copyElement, element, text, type XmlElement, type XmlNode } from "../xml/tree.js";
import { collapse } from "../xml/white-space.js";
import { alternatives, type NameClass } from "./name-class.js";
import {
  type Annotations,
  allDefines,
  type Define,
  type Grammar,
  type Pattern,
  START,
  type ValuePattern,
} from "./pattern.js";

export const grammarNamespaces: ReadonlyMap<string, string> = new Map([
  ["", RNG],
  ["a", ANNOTATIONS],
  ["sch", SCH],
]);

/** The grammar in RELAX NG's XML syntax. */
export function grammarToXml(grammar: Grammar): XmlElement {
  const { ns, annotations } = grammar;
  const children = [...(annotations.children ?? [])];
  for (const define of allDefines(grammar))
    children.push(defineToXml(define, ns), ...(define.annotations?.following ?? []));

  const root = annotated(element(RNG, "grammar", { ns, datatypeLibrary: XSD }, children), annotations);
  return copyElement(root, { namespaces: grammarNamespaces });
}

export function defineToXml({ name, pattern, annotations }: Define, ns: string): XmlElement {
  const children = [...(annotations?.children ?? [])];
  if (name === START) append(children, pattern, ns);
  else appendSequence(children, pattern, ns);
  return annotated(
    name === START ? element(RNG, "start", {}, children) : element(RNG, "define", { name }, children),
    annotations,
  );
}

function annotated(plain: XmlElement, annotations: Annotations | undefined): XmlElement {
  if (!annotations?.attributes) return plain;
  return copyElement(plain, { attributes: [...plain.attributes, ...annotations.attributes] });
}

/** Where several patterns are read as a group, a group needs no element of its own. */
function appendSequence(nodes: XmlNode[], pattern: Pattern, ns: string): void {
  if (pattern.kind !== "group" || pattern.annotations) append(nodes, pattern, ns);
  else for (const part of pattern.parts) append(nodes, part, ns);
}

function append(nodes: XmlNode[], pattern: Pattern, ns: string): void {
  const { annotations } = pattern;
  const children = annotations?.children ? [...annotations.children] : [];
  nodes.push(annotated(patternToXml(pattern, children, ns), annotations));
  if (pattern.kind === "value") nodes.push(...children);
  if (annotations?.following) nodes.push(...annotations.following);
}

/** `children` comes holding the annotations, and receives the rest. */
function patternToXml(pattern: Pattern, children: XmlNode[], ns: string): XmlElement {
  switch (pattern.kind) {
    case "empty":
    case "notAllowed":
    case "text":
      return element(RNG, pattern.kind, undefined, children);
    case "ref":
      return element(RNG, "ref", { name: pattern.name }, children);
    case "choice":
    case "group":
    case "interleave":
      for (const part of pattern.parts) append(children, part, ns);
      return element(RNG, pattern.kind, undefined, children);
    case "optional":
    case "zeroOrMore":
    case "oneOrMore":
    case "list":
    case "mixed":
      appendSequence(children, pattern.content, ns);
      return element(RNG, pattern.kind, undefined, children);
    case "element":
    case "attribute":
      return namedToXml(pattern, children, ns);
    case "data": {
      for (const { name, value } of pattern.params)
        children.push(element(RNG, "param", { name }, [text(value)]));
      if (pattern.except) {
        const excepted: XmlNode[] = [];
        append(excepted, pattern.except, ns);
        children.push(element(RNG, "except", undefined, excepted));
      }
      return element(RNG, "data", typeAttributes(pattern), children);
    }
    case "value":
      return valueToXml(pattern);
  }
}

function namedToXml(
  { kind, name, content }: Extract<Pattern, { name: NameClass }>,
  children: XmlNode[],
  outerNs: string,
): XmlElement {
  let values: Record<string, string | undefined> | undefined;
  let ns = outerNs;
  if (name.kind !== "name") children.push(nameClassToXml(name));
  else if (name.ns === XML) values = { name: `xml:${name.local}` };
  else if (name.ns === (kind === "element" ? ns : "")) values = { name: name.local };
  else {
    ns = name.ns;
    values = { name: name.local, ns };
  }

  if (kind === "element") appendSequence(children, content, ns);
  else if (content.kind !== "text" || content.annotations) append(children, content, ns);
  return element(RNG, kind, values, children);
}

function nameClassToXml(names: NameClass): XmlElement {
  if (names.kind === "name") return element(RNG, "name", { ns: names.ns }, [text(names.local)]);
  if (names.kind === "choice") return element(RNG, "choice", {}, names.options.map(nameClassToXml));

  const except = names.except
    ? [element(RNG, "except", {}, alternatives(names.except).map(nameClassToXml))]
    : [];
  return element(RNG, names.kind, names.kind === "nsName" ? { ns: names.ns } : {}, except);
}

function typeAttributes({
  type,
  library,
}: {
  type: string;
  library: string;
}): Record<string, string | undefined> {
  return { type, datatypeLibrary: library === XSD ? undefined : library };
}

function valueToXml(pattern: ValuePattern): XmlElement {
  const { library, type, value, context } = pattern;
  const content = [text(value)];
  if (library === "" && type === "token") return element(RNG, "value", undefined, content);
  if (type !== "QName" && type !== "NOTATION") return element(RNG, "value", typeAttributes(pattern), content);

  const { prefix } = splitQName(collapse(value));
  const ns = context.get(prefix) ?? "";
  const plain = element(RNG, "value", { ...typeAttributes(pattern), ns: prefix ? undefined : ns }, content);
  return prefix && ns ? copyElement(plain, { namespaces: new Map([[prefix, ns]]) }) : plain;
}
