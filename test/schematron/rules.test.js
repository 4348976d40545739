import { expect, test } from "vitest";
import { brief, compileText, inTei, modules, odd } from "../support/odd.js";

const constraint = (ident, body, more = "") =>
  `<constraintSpec ident="${ident}" scheme="schematron" ${more}><constraint>${body}</constraint></constraintSpec>`;
const check = (test, more = "") => `<sch:assert test="${test}" ${more}>needs ${test}</sch:assert>`;
const change = (ident, body, kind = "element") =>
  `<${kind}Spec ident="${ident}" mode="change">${body}</${kind}Spec>`;
const onType = (body) => `<attList><attDef ident="type" mode="change">${body}</attDef></attList>`;
const sch = async (body, options) =>
  (await compileText(odd(modules + body), {}, { to: "sch", ...options })).text;

test.each([
  [change("hi", constraint("c", check("a"))), "tei:hi"],
  [change("name", onType(constraint("c", check("a")))), "tei:name/@type"],
  [
    change("model.pLike", constraint("c", `<sch:rule>${check("a")}</sch:rule>`), "class"),
    "tei:p | tei:figure",
  ],
  [change("hi", `<altIdent>mark</altIdent>${constraint("c", check("a"))}`), "tei:mark"],
  [constraint("c", check("a")), "/*"],
])("a context is supplied: %#", async (body, context) =>
  expect(await sch(body)).toContain(`<sch:rule context="${context}">`),
);

test("each prefix in use is declared, in the Schematron and in the schema", async () => {
  const body = `<constraintDecl scheme="schematron" queryBinding="xslt3"><sch:ns prefix="d" uri="urn:d"/></constraintDecl>${change("hi", constraint("c", check("x:a | d:a")))}`;
  for (const to of ["sch", "rng"]) {
    const text = await sch(body, { to });
    for (const [prefix, uri] of [
      ["d", "urn:d"],
      ["x", "urn:x"],
      ["tei", "http://www.tei-c.org/ns/1.0"],
    ])
      expect(text).toContain(`<sch:ns prefix="${prefix}" uri="${uri}"/>`);
  }
  expect(await sch(body)).toContain('queryBinding="xslt3"');
});

test("the rule of a deleted element is absent, and constraints merge by mode", async () => {
  const rules =
    change("hi", constraint("a", check("one")) + constraint("b", check("two"))) +
    change("note", constraint("c", check("three")));
  const later = `${change("hi", `<constraintSpec ident="a" mode="delete"/>${constraint("b", check("four"), 'mode="replace"')}`)}<elementSpec ident="note" mode="delete"/>`;
  expect((await sch(rules)).match(/test="\w+"/g)).toHaveLength(3);
  expect((await sch(rules + later)).match(/test="\w+"/g)).toEqual(['test="four"']);
});

test("the language is chosen, ids are unique, and Quick Fixes are kept", async () => {
  const pattern = `<sch:pattern id="same"><sch:rule context="a" xmlns:sqf="http://www.schematron-quickfix.com/validator/process">${check("b", 'sqf:fix="f"')}<sqf:fix id="f"/></sch:rule></sch:pattern>`;
  const text = await sch(
    constraint("a", check("english"), 'xml:lang="en"') +
      constraint("a", check("spanish"), 'xml:lang="es"') +
      constraint("b", pattern) +
      constraint("c", pattern),
    { lang: "es" },
  );
  expect(text.match(/test="(english|spanish)"|id="same[^"]*"/g)).toEqual([
    'test="spanish"',
    'id="same"',
    'id="same-2"',
  ]);
  expect(text).toMatch(/sqf:fix="f".*<sqf:fix /s);
});

test("rules run with their variables, keys, roles and deprecations, and are reported at their nodes", async () => {
  const body = [
    constraint(
      "global",
      '<sch:let name="most" value="1"/><key xmlns="http://www.w3.org/1999/XSL/Transform" name="typed" match="tei:name" use="@type"/>',
    ),
    change(
      "name",
      onType(
        constraint(
          "once",
          `<sch:let name="n" value="count(key('typed', .))"/><sch:report test="$n > $most"><sch:name/> is used <sch:value-of select="$n"/> times</sch:report>`,
        ),
      ),
    ),
    constraint(
      "first",
      `<sch:rule context="tei:hi[@rend]">${check("true()")}</sch:rule><sch:rule context="tei:hi">${check("text()", 'role="warning"')}</sch:rule>`,
    ),
    constraint(
      "abstract",
      `<sch:pattern abstract="true" id="t"><sch:rule context="$c">${check("@when")}</sch:rule></sch:pattern><sch:pattern is-a="t"><sch:param name="c" value="tei:date"/></sch:pattern>`,
    ),
    '<elementSpec ident="note" mode="change" validUntil="2999-01-01"/>',
    change(
      "p",
      '<attList><attDef ident="a"><valList><valItem ident="it\'s" validUntil="2999-01-01"/></valList></attDef><attDef ident="b" validUntil="2999-01-01"/></attList>',
    ),
  ];
  const schema = await compileText(odd(modules + body.join("")));
  const document = inTei(
    '<p a="it\'s" b="">\n<name type="a"/>\n<name type="a"/>\n<hi rend="r"/><hi/>\n<date/>\n<note/></p>',
  );

  expect((await (await schema.validator()).validate(document)).diagnostics.map(brief)).toEqual([
    '1:1 warning schematron: The value "it\'s" of @a is deprecated, and may be removed after 2999-01-01.',
    "1:1 warning schematron: The attribute @b is deprecated, and may be removed after 2999-01-01.",
    "2:7 error schematron: type is used 2 times",
    "3:7 error schematron: type is used 2 times",
    "4:15 warning schematron: needs text()",
    "5:1 error schematron: needs @when",
    "6:1 warning schematron: The element note is deprecated, and may be removed after 2999-01-01.",
  ]);
  expect(await (await schema.validator({ schematron: false })).validate(document)).toEqual({
    valid: true,
    diagnostics: [],
  });
});

test("an instance of no abstract pattern is left out, with a warning", async () => {
  const body = constraint("c", '<sch:pattern is-a="none"><sch:param name="a" value="b"/></sch:pattern>');
  const { text, warnings } = await compileText(odd(modules + body), {}, { to: "sch" });
  expect(text).not.toContain("is-a");
  expect(warnings).toMatchObject([{ code: "schematron", line: 2 }]);
});

test("a rule that does not compile is reported at its place in the ODD", async () => {
  const schema = await compileText(odd(`${modules}\n\n${change("hi", constraint("c", check("1 +")))}`));
  await expect(schema.validator()).rejects.toMatchObject({ diagnostics: [{ code: "xslt", line: 4 }] });
});
