import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  isNotHandOver,
  messages,
  onSaxon,
  pattern,
  placed,
  report,
  rule,
  runRules,
  schema,
  show,
  value,
} from "../support/rules.js";
import { sample, xpath } from "../support/xpath.js";

// Each rule is run on our own tree and on Saxon-JS.

async function onBoth(rules, document, files) {
  const reports = [await runRules(rules, document, files), await runRules(onSaxon(rules), document, files)];
  const [direct, saxon] = reports.map(({ documents }) => documents[0].diagnostics);
  expect([direct, saxon].map((each) => each.every(isNotHandOver))).toEqual([true, false]);
  return [direct, saxon.filter(isNotHandOver)];
}

test("generated expressions have the same values", async () => {
  const expressions = fc.sample(xpath.any, { numRuns: 150, seed: 11 });
  const checks = expressions.map((each) =>
    report("true()", value(`'${each.replaceAll("'", "''")} is', ${each}`)),
  );
  const rules = schema(
    pattern(
      "r/a[position() < 4] | x:b/a",
      `<let name="v" value="string(count(preceding::a) mod 4)"/>${checks.join("")}`,
    ),
  );

  const [direct, saxon] = await onBoth(rules, sample);
  expect(direct.filter(({ code }) => code === "schematron")).toHaveLength(150 * 9);
  expect(direct.map(placed)).toEqual(saxon.map(placed));
});

test("contexts match the same nodes, at the same places", async () => {
  const contexts = (
    "/ ; /* ; /r/a[2] ; a/*/a ; r//a ; //x:b ; *[@t] ; x:* ; @n ; b/@* ; @x:n ; a[last()] ; a[@n = 1][2] ; b[1] | x:b ; " +
    "(a | b)[@n > 2] ; a/(b | x:b) ; (//b)[3] ; id('i2 i3')/b ; key('k', '2') ; $some ; a except a[a | x:b] ; a intersect *[@ref] ; " +
    "text()[normalize-space()] ; comment() ; processing-instruction() ; /node() ; .[. = 'two'] ; a[count(b) = 2]/b ; " +
    "a[@ref = current()/@xml:id] ; a[current()/@t = '']/b ; descendant::a/self::*[@ref] ; document-node()"
  ).split(" ; ");
  const declarations = '<xsl:key name="k" match="a" use="@n"/><let name="some" value="//b[@n = 4.5]"/>';
  const rules = schema(
    declarations + contexts.map((each, index) => pattern(each, report("true()", index))).join(""),
  );

  const [direct, saxon] = await onBoth(rules, sample);
  const summary = (found) =>
    found.map((each) => `${contexts[each.message]} at ${each.path} ${each.line}:${each.column}`);
  expect(new Set(direct.map(({ message }) => message)).size).toBe(contexts.length);
  expect(summary(direct)).toEqual(summary(saxon));
});

describe.each([
  ["our tree", (text) => text],
  ["Saxon-JS", onSaxon],
])("on %s", (_, route) => {
  const files = {
    "data/people.xml":
      '<!DOCTYPE list [<!ENTITY e "é">]><list><p xml:id="r">Ren&e;</p><p xml:id="s">Sam</p></list>',
    "data/more/places.xml": "<places/>",
    "data/broken.txt": "a < b",
    "catalogue.xml": '<collection><doc href="data/more/places.xml"/></collection>',
    "part/one.xml": '<part ref="../data/people.xml#s"/>',
  };
  const including = '<r xmlns:xi="http://www.w3.org/2001/XInclude"><xi:include href="part/one.xml"/></r>';

  test("rules read other files", async () => {
    const cases = {
      "doc('data/people.xml')//p": "René Sam",
      "document('data/people.xml#r')": "René",
      "document(//@ref)": "Sam",
      "doc-available('none.xml'), doc-available('data/people.xml')": "false true",
      "unparsed-text('data/broken.txt')": "a < b",
      "collection('catalogue.xml')/*/name()": "places",
      "collection('data?select=*.xml;recurse=yes')/*/name() => count()": "2",
      "collection('data/?on-error=ignore')/*/name()": "list",
      "uri-collection('data/?select=*.(txt|csv)') ! tokenize(., '/')[last()]": "broken.txt",
      "substring-after(base-uri(//part), 'part')": "/one.xml",
    };
    const rules = route(schema(pattern("/", Object.keys(cases).map(show).join(""))));
    expect(await messages(rules, including, files)).toEqual(Object.values(cases));
  });

  test("XPath 1.0 takes the first of a sequence, and converts freely", async () => {
    const cases = {
      "//b": "1",
      "concat(//b, '|')": "1|",
      "'2' < '10'": "true",
      "//b + //none": "NaN",
      "substring(123, '2')": "23",
      "//b = 2": "true",
    };
    const rules = route(schema(pattern("/", Object.keys(cases).map(show).join("")), ""));
    expect(await messages(rules, "<r><b>1</b><b>2</b></r>")).toEqual(Object.values(cases));
  });

  test("a rule that fails is reported once, at the rule, and costs no other pattern", async () => {
    const rules = [
      `<pattern><let name="list" value="doc('absent.xml')"/>${rule("b", report("$list"))}</pattern>`,
      pattern("b", report("xs:integer(.) > 1", "large")),
      pattern("r", report("b", "fine")),
    ];
    const { valid, documents } = await runRules(
      route(schema(rules.join("\n"))),
      "<r><b>x</b><b>y</b><b>2</b></r>",
    );
    expect(valid).toBe(false);
    expect(documents[0].diagnostics.filter(isNotHandOver).map(placed).sort()).toEqual([
      "doc.xml:1:1 error schematron: fine",
      "doc.xml:1:20 error schematron: large",
      expect.stringMatching(/^rules.sch:2:\d+ error xslt: this rule cannot be run.*absent.xml/),
      expect.stringMatching(
        /^rules.sch:3:\d+ error xslt: this rule cannot be run on doc.xml:1:4 and 1 more: .*FORG0001/,
      ),
    ]);
  });

  test("the first rule that matches takes a node, except in a group", async () => {
    const rules = rule("b[@n]", report("1", "first")) + rule("b", report("1", "second"));
    const document = '<r><b n="1"/><b/></r>';
    expect(
      await messages(route(schema(`<pattern>${rules}</pattern><group>${rules}</group>`)), document),
    ).toEqual(["first", "first", "second", "second", "second"]);
  });

  test("a finding is at its subject, or in a subordinate document", async () => {
    const rules =
      pattern(
        "r",
        report(
          "b",
          `<name/> <name path="b"/> <name path="b/@n"/> ${value("position(), last()")}`,
          'subject="b/@n"',
        ),
      ) + pattern("p[2]", show("."), 'documents="//@href"');
    const { documents } = await runRules(
      route(schema(rules)),
      '<!--c--><r href="data/people.xml">\n<b n="7"/></r>',
      files,
    );
    expect(documents[0].diagnostics.filter(isNotHandOver).map(placed)).toEqual([
      "doc.xml:2:4 error schematron: r b 7 2 2",
      "people.xml:1:64 error schematron: Sam",
    ]);
  });
});
