import fc from "fast-check";
import { expect, test } from "vitest";
import { validate } from "../../src/index.js";
import { compileText, grammar, inMemory, inTei, modules, odd } from "../support/odd.js";
import { pattern, report, rule, schema } from "../support/rules.js";

const inOdd = (rules, more = "") =>
  odd(
    `${modules}${more}<constraintSpec ident="c" scheme="schematron"><constraint>${rules.replace(/<(\/?)(?=[a-z])/g, "<$1sch:")}</constraint></constraintSpec>`,
  );
const found = report("1");
const typed =
  '<elementSpec ident="hi" mode="change"><attList><attDef ident="kind"><valList type="closed"><valItem ident="bold"/><valItem ident="italic"/></valList></attDef></attList></elementSpec>';
const wildcard = '<elementSpec ident="note" mode="change"><content><anyElement/></content></elementSpec>';

/** The text with the edits of a fix made. */
function fixed(text, { edits }) {
  const offsetOf = (line, column) =>
    text
      .split("\n")
      .slice(0, line - 1)
      .join("\n").length +
    Number(line > 1) +
    column -
    1;
  return edits.reduceRight(
    (result, { line, column, endLine, endColumn, text: fresh }) =>
      result.slice(0, offsetOf(line, column)) + fresh + result.slice(offsetOf(endLine, endColumn)),
    text,
  );
}

async function findings(text, body) {
  const compiled = await compileText(text, {}, { strict: true });
  const { diagnostics } = await (await compiled.validator()).validate(inTei(body));
  return { notes: compiled.notes, messages: diagnostics.map(({ message }) => message) };
}

test.each([
  ["tei:nmae", 'the schema has no element "tei:nmae". Did you mean "tei:name"?', ""],
  ["p/hi[@kind]", 'a name without a prefix is in no namespace. Did you mean "tei:p/tei:hi[@kind]"?', typed],
  ["hi", 'Did you mean "tei:hi"?', typed + wildcard],
  ["name | hi", 'Did you mean "tei:name | tei:hi"?', typed],
  ["tei:*[@knid]", 'Did you mean "tei:*[@kind]"?', typed + wildcard],
  [
    "tei:hi[@kind = ('blod', 'x')]",
    'does not allow the value "blod"',
    typed.replace("<valList", '<datatype maxOccurs="3"><dataRef name="token"/></datatype>$&'),
  ],
  ["tei:hi/@knid", 'Did you mean "tei:hi/@kind"?', typed],
  ["tei:hi[@kind = 'blod' and 2 > 1]", 'does not allow the value "blod" for the attribute "kind"', typed],
  ["/tei:hi", 'does not allow the element "tei:hi" as the root. Did you mean "//tei:hi"?', typed],
])("the context %s can never match, and its fix makes the rule fire", async (context, expected, more) => {
  const body = more ? '<p><hi kind="bold"/></p>' : "<p><name/></p>";
  const text = inOdd(rule(context, found), more);
  const { notes, messages } = await findings(text, body);
  expect({ notes, messages }).toMatchObject({
    notes: [{ fault: "impossible-context", message: expect.stringContaining(expected) }],
    messages: [],
  });
  expect(await findings(fixed(text, notes[0].fix), body)).toEqual({ notes: [], messages: ["found"] });
});

test("an element that the ODD leaves out is not taken for a slip", async () => {
  const more =
    '<elementSpec ident="note" mode="delete"/><elementSpec ident="nota" ns="http://www.tei-c.org/ns/1.0"><classes><memberOf key="model.pLike"/></classes></elementSpec>';
  const { notes } = await compileText(inOdd(rule("tei:note", found), more));
  expect(notes.map(({ message, fix }) => [message.split(": ")[1], fix])).toEqual([
    ['the schema has no element "tei:note". The ODD leaves "note" out.', undefined],
  ]);
});

test("a misspelt namespace is named, though a wildcard would let it in", async () => {
  const { notes } = await compileText(
    inOdd(`<ns prefix="t" uri="https://www.tei-c.org/ns/1.0"/>${rule("t:p", found)}`, wildcard),
  );
  expect(notes).toMatchObject([
    {
      fault: "impossible-context",
      message: expect.stringContaining('their namespace is "http://www.tei-c.org/ns/1.0"'),
    },
  ]);
});

test.each([
  ["matches(., '[a-')", 'matches() will fail here: "[a-" is not a regular expression'],
  ["matches(., '\\bword', 'i')", "\\b is not an escape that XPath has"],
  ["replace(., 'a*', '')", "matches an empty string"],
  ["key('none', 1)", 'there is no key "none"'],
])("the call %s gets a note before any document reaches it", async (test, expected) => {
  const { notes } = await compileText(
    inOdd(rule("tei:p", report(test) + report("matches(., 'a*') or tokenize(.)"))),
  );
  expect(notes).toMatchObject([{ fault: "failing-call", message: expect.stringContaining(expected) }]);
});

test("a name that the schema has elsewhere is told where it is not", async () => {
  const { notes } = await compileText(inOdd(rule("tei:p[@kind]", found), typed));
  expect(notes.map(({ message }) => message)).toEqual([
    'this rule can never fire in a valid document: the schema allows no attribute "kind" on "tei:p".',
  ]);
});

test.each([
  ["tei:hi", "tei:hi"],
  ["tei:*", "tei:p/tei:hi"],
  ["//tei:hi | tei:name", "tei:name | tei:hi[1]"],
  ["tei:p//*[@kind]", "tei:p/tei:hi[@kind = 'bold' and true()]"],
])("%s hides %s, and the fix makes both fire", async (first, second) => {
  const rules = `${rule(first, report("false()"))}\n${rule(second, found)}`;
  for (const text of [inOdd(rules, typed), inOdd(`<pattern>${rules}</pattern>`, typed)]) {
    const { notes, messages } = await findings(text, '<p><hi kind="bold"/></p>');
    expect({ notes, messages }).toMatchObject({
      notes: [{ fault: "hidden-rule", related: [{ line: notes[0].line - 1 }] }],
      messages: [],
    });
    expect(await findings(fixed(text, notes[0].fix), '<p><hi kind="bold"/></p>')).toEqual({
      notes: [],
      messages: ["found"],
    });
  }
});

test.each([
  ["a foreign name under a wildcard", rule("x:any/@any | record", found), wildcard],
  ["one dead alternative", rule("tei:nmae | tei:p", found), ""],
  ["a name that must be absent", rule("tei:p[not(tei:none)]", found), ""],
  ["a name in another file", rule("tei:p[doc('urn:a')/list/item]", found), ""],
  ["a subordinate document", pattern("list", found, `documents="'a.xml'"`), ""],
  ["a group", `<group>${rule("tei:p", found).repeat(2)}</group>`, ""],
  [
    "an abstract pattern with one live instance",
    `<pattern abstract="true" id="t">${rule("$e", found)}</pattern>${["tei:none", "tei:p"].map((each) => `<pattern is-a="t"><param name="e" value="${each}"/></pattern>`).join("")}`,
    "",
  ],
])("%s gets no note", async (_, rules, more) =>
  expect((await compileText(inOdd(rules, more))).notes).toEqual([]),
);

test("only an author's own rules are judged", async () => {
  const files = { "base.odd": inOdd(rule("tei:nmae", found)) };
  const { notes } = await compileText(odd(modules, 'start="p" source="base.odd"'), files);
  expect(notes.map(({ fault }) => fault)).toEqual(["inherited-rules"]);

  const house = schema(pattern("tei:nmae", found));
  const faultsWith = async (rules) =>
    (
      await validate(["a.odd", "a.sch"], [], inMemory({ "a.odd": odd(modules), "a.sch": rules }))
    ).diagnostics.map(({ fault }) => fault);
  expect(await faultsWith(house)).toEqual(["impossible-context"]);
  expect(await faultsWith(`<!-- This file is generated. -->${house}`)).toEqual([]);
});

test("no rule that fires in a valid text gets a note", async () => {
  const rng = grammar(`<start><element name="r"><zeroOrMore><ref name="a"/></zeroOrMore></element></start>
    <define name="a"><element name="a"><optional><attribute name="n"><choice><value>1</value><value>2</value></choice></attribute></optional>
      <mixed><zeroOrMore><choice><element name="b"><optional><attribute name="t"/></optional><text/></element>
        <element name="c"><optional><ref name="a"/></optional></element></choice></zeroOrMore></mixed></element></define>`);
  const text =
    '<r><!--c--><a n="1">x<b t="1">y</b><c><a n="2"><b/><b/></a></c><c/></a><a><c><a/></c><b/></a></r>';

  const pick = (words) => fc.constantFrom(...words.split(" ; "));
  const predicate = pick(
    " ;  ;  ; [1] ; [last()] ; [@n] ; [@t] ; [@n = '1'] ; [@n = '3'] ; [@n != '3'] ; [@n = 1] ; [b] ; [c/a] ; [not(r)] ; [b or r] ; [@n and b] ; [../@n] ; [.//b] ; " +
      "[ancestor::c] ; [parent::r] ; [following-sibling::c] ; [preceding::b] ; [text()/parent::b] ; [node()/self::c] ; [/r] ; [(b | r)/@t] ; [.//../@t] ; [descendant-or-self::node()/..]",
  );
  const step = fc
    .tuple(pick("r ; a ; b ; c ; * ; node() ; text() ; @n ; @t ; @* ; (a | b)"), predicate)
    .map((parts) => parts.join(""));
  const path = fc
    .tuple(pick(" ;  ; / ; //"), fc.array(fc.tuple(step, pick("/ ; / ; //")), { maxLength: 2 }), step)
    .map(([start, steps, last]) => start.trim() + steps.flat().join("") + last);
  const contexts = fc.sample(path, { numRuns: 2000, seed: 6 });
  const lines = contexts.map(
    (each, index) =>
      `${index % 5 ? "" : "<pattern>"}${rule(each, found)}${index % 5 === 4 ? "</pattern>" : ""}`,
  );

  const { diagnostics, documents } = await validate([rng, schema(lines.join("\n"))], [text]);
  const fired = new Set(documents[0].diagnostics.map(({ assertion }) => assertion?.line));
  expect(documents[0].diagnostics.filter(({ code }) => code === "invalid-document")).toEqual([]);
  expect(fired.size).toBeGreaterThan(100);
  for (const fault of ["impossible-context", "hidden-rule"])
    expect(diagnostics.filter((each) => each.fault === fault).length).toBeGreaterThan(5);
  expect(diagnostics.filter(({ line }) => fired.has(line)).map(({ line }) => contexts[line - 2])).toEqual([]);
});
