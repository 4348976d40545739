import fc from "fast-check";

// A rule set is a flat list of choices, so that to change one choice is to make one small edit to the schema.

const contexts = [
  "a",
  "b",
  "*",
  "a | b",
  "b | a",
  "r/a",
  "a/b",
  "r//b",
  "a[@n]",
  "a[not(@n)]",
  "*[@n = '1']",
  "*[@n = 'x']",
  "*[@n]",
  "a[1]",
  "@n",
  "a/@k",
  "b/@k",
  "c",
  "a | c",
  "p:a",
  "/",
  "r",
  "*[xs:integer(@n) > 1]",
  "*[xs:integer(@n) > 1] | a",
  "a | *[xs:integer(@n) > 1]",
  "a[@n = $v]",
  "a[not(@n = $v)]",
  "//a[@n]",
  "a[f:ok(.)]",
  "a[doc(@k)/r]",
  "b[doc('gone.xml')][@z]",
  "text()",
];
const tests = [
  "@n",
  "not(@n)",
  "@n = '1'",
  "@n = $v",
  "@n = $w",
  "$w",
  "some $v in @n satisfies $v = '1'",
  "b",
  "p:a",
  "true()",
  "false()",
  "@n > 1",
  "f:ok(.)",
  "key('k', '1')",
  "key('p:k', '1')",
  "key(concat('p:', 'k'), '1')",
  "node-name(.) = xs:QName('p:a')",
  "text()",
  "position() = 1",
  "doc('side.xml')/r/a",
  "doc-available(@k)",
  "$missing",
  "string(*) = ''",
];
const values = [
  "value=\"'1'\"",
  "value=\"'x'\"",
  'value="@n"',
  'value="$v"',
  'value="1"',
  'value="*/@n"',
  'value="@n" as="xs:integer"',
];
const letOf = (name) => [
  "",
  ...values.map((value) => `<sch:let name="${name}" ${value}/>`),
  ...["1", "x", '<xsl:value-of select="@n"/>', '<xsl:call-template name="t"/>'].map(
    (content) => `<sch:let name="${name}">${content}</sch:let>`,
  ),
];
const often = (usual, ...rest) => [...rest.map(() => usual), ...rest.map(() => usual), ...rest];

const ofRule = {
  context: [...contexts.slice(0, 5), ...contexts],
  role: often("", 'role="warning"'),
  before: often(
    "",
    ...letOf("v"),
    '<xsl:if test="@k"><xsl:message terminate="yes">Stop.</xsl:message></xsl:if>',
    "<sch:stray/>",
  ),
  second: letOf("w").slice(1),
  after: often("", ...letOf("v")),
  kind: ["assert", "assert", "report", "report", "none"],
  test: tests,
  level: often(
    "",
    'role="warning"',
    'role="error"',
    'severity="warning"',
    'role="warning" subject="xs:integer(@n)"',
  ),
  message: often(
    "Wrong.",
    "Amiss.",
    '<sch:value-of select="xs:integer(@n)"/>',
    '<sch:value-of select="$w"/>',
    "<sch:name/>",
  ),
  pattern: [0, 0, 1],
  rank: [0, 1, 2],
  extends: often("", '<sch:extends rule="base"/>'),
};
const ofPattern = {
  name: often("pattern", "group"),
  documents: often("", "", "", "documents=\"'side.xml'\"", 'documents="//@k"'),
  variable: often("", ...letOf("v")),
};
const ofSchema = {
  binding: often("xslt2", "xslt", "xslt3"),
  phase: often("", 'defaultPhase="one"', 'defaultPhase="#ALL"'),
  active: ["p0", "p1", "instance"],
  ofPhase: often("", ...letOf("v")),
  variable: letOf("v").slice(1),
  namespace: ["urn:p", "urn:q"],
  function: ["$e/@n", "$e/@k", "$e/@n = $v", "true()"],
  key: ['match="a" use="@n"', 'match="b" use="@n"', 'match="a" use="@k"'],
  template: ["1", "x", '<xsl:value-of select="$v"/>'],
  strip: often("", '<xsl:strip-space elements="*"/>'),
  abstract: often("true()", "@n", "not(@k)"),
  parameter: often("c", "a", "b"),
  folder: ["one", "two"],
  grammar: often("", '<ref name="c"/>'),
};

const prefixed = (prefix, choices) =>
  Object.entries(choices).map(([name, options]) => [prefix + name, options]);
const choices = Object.fromEntries([
  ...prefixed("", ofSchema),
  ...[0, 1].flatMap((index) => prefixed(`p${index}.`, ofPattern)),
  ...[0, 1, 2].flatMap((index) => prefixed(`r${index}.`, ofRule)),
]);

export const ruleSets = fc.record(
  Object.fromEntries(Object.entries(choices).map(([name, options]) => [name, fc.constantFrom(...options)])),
);

/** An edit is a new value for one choice. Those that decide which rule gets a node are made more often. */
export const ruleEdits = fc
  .constantFrom(
    ...Object.keys(choices).flatMap((name) =>
      /context|rank|pattern/.test(name) ? [name, name, name] : name,
    ),
  )
  .chain((name) => fc.constantFrom(...new Set(choices[name])).map((value) => ({ [name]: value })));

export function schemaOf(set) {
  const rule = (index) => {
    const own = (name) => set[`r${index}.${name}`];
    const check = `<sch:${own("kind")} test="${own("test")}" ${own("level")}>${own("message")}</sch:${own("kind")}>`;
    return `<sch:rule context="${own("context")}" ${own("role")}>${own("before")}${own("second")}${own("after")}
      ${own("kind") === "none" ? "" : check}${own("extends")}</sch:rule>`;
  };
  const pattern = (index) => {
    const own = (name) => set[`p${index}.${name}`];
    const rules = [0, 1, 2]
      .filter((each) => set[`r${each}.pattern`] === index)
      .sort((one, other) => set[`r${one}.rank`] - set[`r${other}.rank`]);
    return `<sch:${own("name")} id="p${index}" ${own("documents")}>${own("variable")}${rules.map(rule).join("\n")}</sch:${own("name")}>`;
  };
  const attributes = (...names) =>
    names.map((name) => `<optional><attribute name="${name}"/></optional>`).join("");
  return `<grammar xmlns="http://relaxng.org/ns/structure/1.0" xmlns:sch="http://purl.oclc.org/dsdl/schematron"
      xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:f="urn:f">
    <sch:schema queryBinding="${set.binding}" ${set.phase}>
      <sch:ns prefix="p" uri="${set.namespace}"/>${set.variable}${set.strip}
      <xsl:function name="f:ok"><xsl:param name="e"/><xsl:sequence select="boolean(${set.function})"/></xsl:function>
      <xsl:key name="k" ${set.key}/><xsl:key name="p:k" ${set.key}/>
      <xsl:template name="t">${set.template}</xsl:template>
      <sch:phase id="one">${set.ofPhase}<sch:active pattern="${set.active}"/></sch:phase>
      <sch:rules><sch:rule abstract="true" id="base"><sch:assert test="${set.abstract}">Base.</sch:assert></sch:rule></sch:rules>
      <sch:pattern abstract="true" id="model"><sch:rule context="$what"><sch:report test="@k">Model.</sch:report></sch:rule></sch:pattern>
      <sch:pattern id="instance" is-a="model"><sch:param name="what" value="${set.parameter}"/></sch:pattern>
      ${pattern(0)}
      ${pattern(1)}
    </sch:schema>
    <start><element name="r"><ref name="content"/></element></start>
    <define name="c"><element name="c">${attributes("n")}</element></define>
    <define name="content"><zeroOrMore><choice><text/>${set.grammar}
      <element name="a">${attributes("n", "k")}<ref name="content"/></element>
      <element name="b">${attributes("n")}<ref name="content"/></element>
      <element name="a" ns="urn:p"><empty/></element>
    </choice></zeroOrMore></define>
  </grammar>`;
}

export const sideFiles = {
  "side.xml": '<r><a n="x"/><c/></r>',
  "one/side.xml": "<r><a/></r>",
  "two/side.xml": "<r><b/></r>",
};

export const ruleTexts = [
  "",
  " ",
  "<a/>",
  "<b/>",
  "<c/>",
  '<a n="1"/>',
  '<a n="2"/>',
  '<a n="x"/>',
  '<b n="1"/>',
  '<b n="x"/>',
  '<a k="side.xml"/>',
  '<a k="gone.xml" n="1"/>',
  "<a><b/></a>",
  '<a n="1"> <b n="2"/></a>',
  '<a n="1"/><a n="x"/>',
  '<b n="1"><a n="1">x</a></b>',
  '<a xmlns="urn:p"/>',
  '<a><a xmlns="urn:p"/></a>',
].map((content) => `<r>${content}</r>`);
