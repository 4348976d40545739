import fc from "fast-check";
import { expect, test } from "vitest";
import { diff, validate } from "../../src/index.js";
import { compileText, inMemory, modules, odd } from "../support/odd.js";
import { ruleEdits, ruleSets, ruleTexts, schemaOf, sideFiles } from "../support/rule-sets.js";
import { check, pattern, rule, warning, withRules } from "../support/small-rules.js";

test("no edit to the rules that changes a verdict goes unreported, and none that breaks a text is called safe", async () => {
  const seen = { breaking: 0, safe: 0, same: 0, other: 0 };
  const texts = ruleTexts.map((_, index) => `text-${index}.xml`);
  const property = fc.asyncProperty(
    ruleSets,
    fc.array(ruleEdits, { minLength: 1, maxLength: 2 }),
    async (old, edits) => {
      const fresh = Object.assign({}, old, ...edits);
      const schemas = [`${old.folder}/old.rng`, `${fresh.folder}/new.rng`];
      const options = inMemory({
        ...sideFiles,
        ...Object.fromEntries(texts.map((name, index) => [name, ruleTexts[index]])),
        [schemas[0]]: schemaOf(old),
        [schemas[1]]: schemaOf(fresh),
      });
      const verdicts = async (schema) =>
        (await validate([schema], texts, options)).documents.map(({ valid }) => valid);
      const [before, after] = [await verdicts(schemas[0]), await verdicts(schemas[1])];
      const broken = texts.filter((_, index) => before[index] && !after[index]);
      const mended = texts.filter((_, index) => !before[index] && after[index]);

      const { changes, texts: summary } = await diff(...schemas, { ...options, texts });
      const nameOf = (url) => url.split("/").at(-1);
      const mayBreak = changes.some((change) => change.mayBreak);
      if (!mayBreak) expect(broken).toEqual([]);
      if (changes.every(({ effect }) => effect === "narrowing")) expect(mended).toEqual([]);
      expect(summary.mended.map(nameOf)).toEqual(mended);
      expect(
        summary.broken
          .filter(({ url }) => !summary.invalidBefore.includes(url))
          .map(({ url }) => nameOf(url)),
      ).toEqual(expect.arrayContaining(broken));
      expect(changes.filter(({ message }) => message.includes("is changed:"))).toEqual([]);
      seen[broken.length > 0 ? "breaking" : changes.length === 0 ? "same" : mayBreak ? "other" : "safe"]++;
    },
  );
  await fc.assert(property, { seed: 28, numRuns: 120 });
  expect(Math.min(seen.breaking, seen.safe, seen.same)).toBeGreaterThan(2);
}, 120_000);

const changesOf = async (before, after, files = {}, names = ["old.rng", "new.rng"]) =>
  (await diff(...names, inMemory({ [names[0]]: before, [names[1]]: after, ...files }))).changes.filter(
    ({ kind }) => kind === "rule",
  );
const summary = (changes) =>
  changes.map(({ effect, message, before, after }) =>
    [`${effect}: ${message}`, before && `was ${before}`, after && `now ${after}`].filter(Boolean).join(" / "),
  );
const variable = (name, value, more = "") => `<sch:let name="${name}" value="${value}" ${more}/>`;
const numbered = check("@n");
const usingV = check("@n = $v");
const onA = (body) => pattern(rule("a", body));
const xslFunction = (name, body) =>
  `<xsl:function name="f:${name}"><xsl:param name="e"/><xsl:sequence select="${body}"/></xsl:function>`;
const phased = (active, patterns) =>
  `<sch:schema queryBinding="xslt2" defaultPhase="draft"><sch:phase id="draft"><sch:active pattern="${active}"/></sch:phase>${patterns}</sch:schema>`;
const instances = (test, ...contexts) =>
  pattern(rule("$what", check(test)), 'abstract="true" id="model"') +
  contexts
    .map((each) => `<sch:pattern is-a="model"><sch:param name="what" value="${each}"/></sch:pattern>`)
    .join("");
const prefix = (name, uri) => `<sch:ns prefix="${name}" uri="${uri}"/>`;

test.each([
  [
    "white space, quotes and abbreviations",
    onA(check("@n='1'")),
    onA(check("attribute::n = &quot;1&quot; (: one :)")),
  ],
  ["the message", onA(numbered), onA(check("@n", "Give it a number."))],
  [
    "a harmless part of a warning's message",
    onA(check("@n", "No.", warning)),
    onA(check("@n", "<sch:name/> <sch:value-of select='@k'/>", warning)),
  ],
  [
    "a prefix",
    prefix("p", "urn:p") + onA(check("node-name(*[1]) = xs:QName('p:b')")),
    prefix("q", "urn:p") + onA(check("node-name(*[1]) = xs:QName('q:b')")),
  ],
  [
    "the name of a variable",
    onA(variable("v", "@k") + check("some $x in @n satisfies $x = $v")),
    onA(variable("w", "@k") + check("some $y in @n satisfies $y = $w")),
  ],
  ["the place of a constant", variable("v", "'1'") + onA(usingV), onA(variable("v", "'1'") + usingV)],
  ["a variable that nothing uses", onA(variable("v", "1") + numbered), onA(variable("v", "2") + numbered)],
  [
    "the name of a function",
    xslFunction("one", "$e/@n") + onA(check("f:one(.)")),
    xslFunction("two", "$e/@n") + onA(check("f:two(.)")),
  ],
  ["the order of patterns", onA(numbered) + onA(check("@k")), onA(check("@k")) + onA(numbered)],
  ["the order of alternatives", pattern(rule("a | b", numbered)), pattern(rule("b | a", numbered))],
  ["a leading //", pattern(rule("//a[@k > 1]", numbered)), pattern(rule("a[@k > 1]", numbered))],
  [
    "a rule that is split in two",
    pattern(rule("a | b", numbered)),
    pattern(rule("a", numbered) + rule("b", numbered)),
  ],
  ...["b", "a[@k = 'y']", "a[not(@k)]", "b/a", "@n", "/", "*[@z]"].map((context) => [
    `an earlier rule for ${context}`,
    pattern(rule("r/a[@k = 'x']", numbered)),
    pattern(rule(context, "") + rule("r/a[@k = 'x']", numbered)),
  ]),
  ["a rule for an element that neither schema has", "", pattern(rule("c", numbered))],
  ["a rule for an attribute that its element cannot have", pattern(rule("b[@k]", numbered)), ""],
  [
    "a new rule that an earlier one hides",
    pattern(rule("*", numbered)),
    pattern(rule("*", numbered) + rule("a", check("@k"))),
  ],
])("%s is no change", async (_, before, after) => {
  expect(await changesOf(withRules(before), withRules(after))).toEqual([]);
});

test.each([
  ["", onA(numbered), "narrowing: A rule for a is new: Number it. / now assert @n"],
  [
    "",
    onA(check("@n", "Number it.", warning)),
    "narrowing: A warning for a is new: Number it. / now assert @n",
  ],
  [onA(numbered), "", "widening: A rule for a is gone: Number it. / was assert @n"],
  [
    onA(numbered),
    onA(check("@n > 1")),
    "both: A rule for a is changed in its test: Number it. / was @n / now @n > 1",
  ],
  [
    onA(numbered),
    onA(numbered.replaceAll("assert", "report")),
    "both: A rule for a is changed in its test: Number it. / was assert @n / now report @n",
  ],
  [
    onA(numbered),
    onA(check("@n", "Number it.", warning)),
    "widening: A rule for a is now only a warning: Number it. / was error / now warning",
  ],
  [
    onA(check("@n", "Number it.", warning)),
    onA(numbered),
    "narrowing: A warning for a is now an error: Number it. / was warning / now error",
  ],
  [
    onA(numbered),
    pattern(rule("a | b", numbered)),
    "narrowing: A rule for b is changed in its context: Number it. / was a / now a | b",
  ],
  [
    pattern(rule("a | b", numbered)),
    onA(numbered),
    "widening: A rule for b is changed in its context: Number it. / was a | b / now a",
  ],
  [
    onA(numbered),
    pattern(rule("r/a[@k]", numbered)),
    "widening: A rule for a is changed in its context: Number it. / was a / now r/a[@k]",
  ],
  // An alternative that fails keeps the whole context from matching, so to remove it gives the rule more nodes.
  [
    pattern(rule("*[@k > 1] | a", numbered)),
    onA(numbered),
    "both: A rule for a is changed in its context: Number it. / was *[@k > 1] | a / now a",
  ],
  [
    onA(numbered),
    pattern(rule("*", "") + rule("a", numbered)),
    'widening: A rule for a is now hidden by the earlier rule for "*": Number it.',
  ],
  [
    onA(numbered),
    pattern(rule("a[@k]", "") + rule("a", numbered)),
    'widening: A rule for a is now partly hidden by the earlier rule for "a[@k]": Number it.',
  ],
  [
    pattern(rule("*", "") + rule("a", numbered)),
    onA(numbered),
    'narrowing: A rule for a is no longer hidden by the earlier rule for "*": Number it.',
  ],
  [
    pattern(rule("c", numbered), 'documents="//@k"'),
    pattern(rule("c", numbered), 'documents="//@n"'),
    "both: A rule for c is changed in its pattern's @documents: Number it. / was //@k / now //@n",
  ],
  [
    variable("v", "1") + onA(usingV + check("$v", "Other.")),
    variable("v", "2") + onA(usingV + check("$v", "Other.")),
    "both: A rule for a is changed in the variable $v, along with 1 other: Number it. / was 1 / now 2",
  ],
  [
    onA(variable("v", "@k") + usingV),
    onA(variable("v", "@k", 'as="xs:integer"') + usingV),
    "both: A rule for a is changed in the variable $v: Number it. / was @k / now @k as xs:integer",
  ],
  [
    variable("v", "@k") + onA(usingV),
    onA(variable("v", "@k") + usingV),
    "both: A rule for a is changed in the scope or the names of the variable $v: Number it.",
  ],
  [
    ...["1", "2"].map((value) =>
      onA(variable("w", value) + variable("v", "$w") + variable("w", "3") + usingV),
    ),
    "both: A rule for a is changed in the variable $w: Number it. / was 1 / now 2",
  ],
  [
    ...["urn:p", "urn:q"].map((uri) => prefix("p", uri) + onA(check("node-name(.) = xs:QName('p:a')"))),
    "both: A rule for a is changed in the meaning of a name in its test: Number it.",
  ],
  [
    ...["xslt", "xslt2"].map(
      (binding) =>
        `<sch:schema queryBinding="${binding}">${onA(variable("v", "1") + usingV + check("@k", "Other."))}</sch:schema>`,
    ),
    "both: A rule for a is changed in the query binding, along with 1 other: Number it. / was xslt / now xslt2",
  ],
  [
    ...["other", "own"].map((active) =>
      phased(active, pattern("", 'id="other"') + pattern(rule("a", numbered), 'id="own"')),
    ),
    'narrowing: A rule for a now runs in the default phase: Number it. / was the default phase "draft" lacks its pattern / now the default phase "draft" has its pattern',
  ],
  [
    onA(check("@n", "No.", warning)),
    onA(check("@n", '<sch:value-of select="xs:integer(@k)"/>', warning)),
    "narrowing: A warning for a is changed in a part of its message that may fail: @n / was none / now xs:integer(@k)",
  ],
  [
    "",
    pattern(rule("c", check("$v"))),
    "narrowing: A rule for c is new, and cannot be run (the variable $v is not declared): Number it. / now assert $v",
  ],
  [
    ...["", "<sch:stray/>"].map((more) => pattern(rule("a", numbered + check("@k", "Other.")) + more)),
    "both: A rule for a cannot be run (<stray> cannot be in a pattern), along with 1 other: Number it.",
  ],
  ["", pattern(rule("a[doc('gone.xml')][@z]", "")), "narrowing: A rule for a is new: a[doc('gone.xml')][@z]"],
  [
    instances("@n", "a", "b"),
    instances("@n > 1", "a", "b"),
    "both: A rule for a, b is changed in its test: Number it. / was @n / now @n > 1",
  ],
  [
    pattern(rule("a", numbered), 'id="n"'),
    pattern(rule("b", check("number(@n) ge 1", "Counting starts from one.")), 'id="n"'),
    "both: A rule for a, b is changed in its test and its context: Counting starts from one. / was test: @n; context: a / now test: number(@n) ge 1; context: b",
  ],
  [
    onA(numbered),
    pattern(rule("r/a", check("@n > 0", "Number it well."))),
    "both: A rule for a is changed in its test and its context: Number it well. / was test: @n; context: a / now test: @n > 0; context: r/a",
  ],
  [
    ...["@n", "@k"].map((last) => onA(check(`${"b or ".repeat(30)}${last}`))),
    "both: A rule for a is changed in its test: Number it. / was … or b or @n / now … or b or @k",
  ],
])("edit %# is one change, which says what differs", async (before, after, expected) => {
  expect(summary(await changesOf(withRules(before), withRules(after)))).toEqual([expected]);
});

test.each([
  [
    "a function that another calls",
    (body) => xslFunction("inner", body) + xslFunction("outer", "f:inner($e)") + onA(check("f:outer(.)")),
    "the xsl:function f:inner",
  ],
  [
    "a key",
    (use) => `<xsl:key name="k" match="a" use="${use.slice(3)}"/>${onA(check("key('k', '1')"))}`,
    "the xsl:key k",
  ],
  [
    "a template",
    (select) =>
      `<xsl:template name="t"><xsl:value-of select="${select.slice(3)}"/></xsl:template>${onA(`<sch:let name="v"><xsl:call-template name="t"/></sch:let>${usingV}`)}`,
    "the xsl:template t",
  ],
])("an edit to %s changes the rules that use it", async (_, rulesWith, label) => {
  const changes = await changesOf(withRules(rulesWith("$e/@n")), withRules(rulesWith("$e/@k")));
  expect(changes.map(({ effect, message }) => [effect, message])).toEqual([
    ["both", `A rule for a is changed in ${label}: Number it.`],
  ]);
});

test("a rule is harmless if the old grammar has no place for it, unless a wildcard gives it one", async () => {
  const c = '<element name="c"><empty/></element>';
  const onC = pattern(rule("c", numbered));
  expect(summary(await changesOf(withRules(""), withRules(onC, c)))).toEqual([
    'widening: A rule for c is new, but breaks no text, since the old schema allows no "c" there: Number it. / now assert @n',
  ]);
  expect(summary(await changesOf(withRules(onC, c), withRules("")))).toEqual([]);

  const onlyOne =
    '<element><anyName><except><nsName ns="urn:f"><except><name>f:c</name></except></nsName></except></anyName><empty/></element>';
  for (const context of ["c", "f:*"]) {
    const changes = await changesOf(
      withRules("", onlyOne),
      withRules(pattern(rule(context, numbered)), onlyOne),
    );
    expect(changes.map(({ effect }) => effect)).toEqual(["narrowing"]);
  }
});

test.each([
  ["@n", []],
  ["document(@k)", []],
  ["doc('../list.xml')", []],
  ["doc(resolve-uri(@k, base-uri(.)))", []],
  ["doc('list.xml')", ["A rule for a is changed in the file that it reads: Number it."]],
  ["unparsed-text(@k)", ["A rule for a is changed in the folder that it reads from: Number it."]],
])("the folder of a schema matters to %s only if it decides what is read", async (test, expected) => {
  const schema = withRules(onA(check(test)));
  const changes = await changesOf(schema, schema, {}, ["one/s.rng", "two/s.rng"]);
  expect(changes.map(({ message }) => message)).toEqual(expected);
});

test("a condition with a variable does not exclude its negation in the other schema", async () => {
  const old = variable("v", "'1'") + pattern(rule("a[not(@k = $v)]", "") + rule("a", numbered));
  const fresh = variable("v", "'2'") + pattern(rule("a[@k = $v]", numbered));
  const changes = await changesOf(withRules(old), withRules(fresh));
  expect(changes.map(({ effect }) => effect)).toEqual(["both"]);
});

test("an included stylesheet is compared by its content", async () => {
  const schema = withRules(`<xsl:include href="f.xsl"/>${onA(check("f:ok(.)"))}`);
  const sheet = (body) =>
    `<xsl:stylesheet version="2.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:f="urn:f">${xslFunction("ok", body)}</xsl:stylesheet>`;
  const effects = async (body) =>
    (
      await changesOf(schema, schema, { "one/f.xsl": sheet("$e/@n"), "two/f.xsl": sheet(body) }, [
        "one/s.rng",
        "two/s.rng",
      ])
    ).map(({ effect }) => effect);
  expect(await effects("$e / @n")).toEqual([]);
  expect(await effects("$e/@k")).toEqual(["both"]);
});

test.each([
  [
    "variable",
    (value) => onA(`\n${variable("v", value)}\n${usingV}`),
    "1",
    "2",
    "the variable $v",
    /<sch:let/,
  ],
  [
    "hiding rule",
    (context) => pattern(`\n${rule(context, "")}\n${rule("a", numbered)}`),
    "b",
    "*",
    "the earlier rule",
    /context="\*"/,
  ],
  [
    "parameter",
    (context) => instances("@n", context).replace("<sch:param", "\n$&"),
    "a",
    "b",
    "the parameter $what",
    /^<sch:param/,
  ],
])("the first cause is the line of the %s", async (_, rulesWith, before, after, message, line) => {
  const fresh = withRules(rulesWith(after));
  const [{ causes }] = await changesOf(withRules(rulesWith(before)), fresh);
  expect(causes[0]).toMatchObject({ side: "new", message });
  expect(fresh.split("\n")[causes[0].line - 1]).toMatch(line);
});

test("an ODD has the same rules as the RELAX NG that is compiled from it", async () => {
  const constraint = `<sch:let name="v" value="doc('list.xml')"/>${rule("tei:p", check("@rend = $v"))}`;
  const text = odd(
    `${modules}<constraintSpec ident="c" scheme="schematron"><constraint>${constraint}</constraint></constraintSpec>`,
  );
  const { text: compiled } = await compileText(text);
  expect(compiled).toContain("@rend = $v");
  expect(await changesOf(text, compiled, {}, ["test.odd", "test.rng"])).toEqual([]);
});
