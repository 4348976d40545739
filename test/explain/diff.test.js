import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { diff, parseXml } from "../../src/index.js";
import { ofOdds, summary } from "../support/compare.js";
import { example, folderWith, odd2rng, read } from "../support/files.js";
import { declaration, declarations, grammarOf, judgeOf, smallDocuments } from "../support/grammars.js";
import { grammar, inMemory, inTei, libxml2Accepts, modules, odd, XSD } from "../support/odd.js";

const schema = (content, more = "") =>
  grammar(`<start><element name="r">${content}</element></start>${more}`, `datatypeLibrary="${XSD}"`);
const element = (name, content = "<empty/>") => `<element name="${name}">${content}</element>`;

test("there is a witness exactly when two small grammars differ", async () => {
  const seen = { same: 0, differ: 0 };
  const trees = smallDocuments.map((text) => [text, parseXml(text).root]);
  const property = fc.asyncProperty(
    declarations,
    fc.nat(2),
    declaration,
    fc.boolean(),
    async (elements, index, other, keepsName) => {
      const texts = [
        elements,
        elements.with(index, keepsName ? { ...other, name: elements[index].name } : other),
      ].map(grammarOf);
      const judges = texts.map(judgeOf);
      const { changes } = await diff(...texts);
      const witnesses = changes.flatMap((change) => change.witnesses);
      expect(changes.filter(({ message }) => message.includes("not known"))).toEqual([]);

      for (const [side, accepts, rejects] of [
        ["old", ...judges],
        ["new", ...judges.toReversed()],
      ]) {
        const own = witnesses.filter(({ validUnder }) => validUnder === side);
        for (const { text } of own)
          expect(
            [accepts, rejects].map((judge) => judge(parseXml(text).root)),
            text,
          ).toEqual([true, false]);
        if (own.length === 0)
          expect(trees.find(([, root]) => accepts(root) && !rejects(root))?.[0]).toBeUndefined();
      }
      seen[witnesses.length > 0 ? "differ" : "same"]++;
    },
  );
  await fc.assert(property, { seed: 15, numRuns: 150 });
  expect(Math.min(seen.same, seen.differ)).toBeGreaterThan(25);
});

test("pattern names, order and nesting play no part", async () => {
  const one = schema(
    '<zeroOrMore><choice><ref name="x"/><text/></choice></zeroOrMore><attribute name="k"/>',
    `<define name="x">${element("a")}</define>`,
  );
  const other = schema(
    `<attribute name="k"><data type="string"/></attribute><mixed><optional><oneOrMore>${element("a")}</oneOrMore></optional></mixed>`,
  );
  expect(summary(await diff(one, other))).toEqual([]);
});

const data = (type, name, value) =>
  `<data type="${type}">${name ? `<param name="${name}">${value}</param>` : ""}</data>`;
const list = (item) => `<list><oneOrMore>${item}</oneOrMore></list>`;
test.each([
  [data("integer"), data("positiveInteger"), "narrowing"],
  [data("positiveInteger"), data("decimal"), "widening"],
  [data("integer", "maxInclusive", "10"), data("integer", "maxInclusive", "9"), "narrowing"],
  [data("integer", "minInclusive", "1"), data("nonNegativeInteger"), "widening"],
  [data("token", "maxLength", "40"), data("token", "maxLength", "41"), "widening"],
  [data("date"), data("gYear"), "both"],
  [data("date", "pattern", "(19[789]\\d|2\\d{3}).*"), data("boolean"), "both"],
  [data("boolean"), "<choice><value>true</value><value>false</value></choice>", "narrowing"],
  [data("token", "pattern", "[a-z]+"), list(data("token", "pattern", "[a-z]+")), "widening"],
  [
    list(data("integer")),
    `<list>${data("integer")}<optional>${data("integer")}</optional></list>`,
    "narrowing",
  ],
  [data("NCName"), '<data type="NCName"><except><value>no</value></except></data>', "narrowing"],
  [data("token", "pattern", "a+|b"), data("token", "pattern", "a+|c"), "both"],
  [data("token", "pattern", "a|b"), data("token", "pattern", "a|b|c"), "widening"],
  [data("token", "pattern", "(a|b)*a(a|b){40}"), data("token", "pattern", "[ab]*a[ab]{40}"), "undecided"],
])("%s to %s is %s", async (before, after, effect) => {
  const texts = [before, after].map((value) => schema(`<attribute name="k">${value}</attribute>`));
  const { changes } = await diff(...texts);
  expect(changes).toMatchObject([{ kind: "value", effect, elements: ["r"] }]);
  for (const { text, validUnder } of changes[0].witnesses)
    expect(texts.map((each) => libxml2Accepts(each, [text])[0])).toEqual([
      validUnder === "old",
      validUnder === "new",
    ]);
});

test("namesakes in one content model are told apart by their content", async () => {
  const [x, y] = ["x", "y"].map((name) => element("a", element(name)));
  const { changes } = await diff(schema(x + y), schema(y + x));
  expect(
    changes.flatMap(({ witnesses }) => witnesses.map(({ text }) => text.replace(/\s|<[?!].*/g, ""))),
  ).toContain("<r><a><x/></a><a><y/></a></r>");
});

test("a comparison that would explode is undecided, unless the shapes settle it", async () => {
  const [a, b] = ["a", "b"].map((name) => `<ref name="${name}"/>`);
  const defines = ["a", "b"].map((name) => `<define name="${name}">${element(name)}</define>`).join("");
  const either = `<choice>${a}${b}</choice>`;
  const any = `<zeroOrMore>${either}</zeroOrMore>`;
  // Both accept whatever has an a as the thirty-first child from the end, but one spells out the two cases of the last.
  const whole = any + a + either.repeat(30);
  const split = `<choice>${[a, b].map((last) => `<group>${any}${a}${either.repeat(29)}${last}</group>`).join("")}</choice>`;
  expect(summary(await diff(schema(whole, defines), schema(split, defines)))).toEqual([
    expect.stringMatching(/^undecided: .* in r could not be compared/),
  ]);
  expect(
    summary(
      await diff(schema(whole, defines), schema(`${whole}<optional>${element("c")}</optional>`, defines)),
    ),
  ).toEqual(["widening: The element c is new."]);

  const many = Array.from({ length: 40 }, (_, index) => `<optional>${element(`e${index}`)}</optional>`);
  const interleaved = (parts) => schema(`<interleave>${parts.join("")}</interleave>`);
  expect(summary(await diff(interleaved(many), interleaved(many.slice(1).reverse())))).toEqual([
    "narrowing: The element e0 is gone.",
  ]);
});

test("one cause is one change, with its line", async () => {
  const { changes } = await ofOdds(
    "",
    '\n<classSpec ident="att.global" type="atts" mode="change"><attList>\n<attDef ident="rend" mode="delete"/></attList></classSpec>',
  );
  expect(changes).toMatchObject([
    {
      kind: "attribute",
      effect: "narrowing",
      message: expect.stringMatching(/^att\.global loses @rend, on \d elements/),
      causes: [{ side: "new", line: 4, isRemoval: true }],
    },
  ]);
  expect(changes[0].elements).toContain("hi");
});

const change = (ident, inner) => `<elementSpec ident="${ident}" mode="change">${inner}</elementSpec>`;
const rule = (test, prefix = "tei") =>
  change(
    "p",
    `<constraintSpec ident="c" scheme="schematron"><constraint><sch:ns prefix="${prefix}" uri="http://www.tei-c.org/ns/1.0"/><sch:rule context="${prefix}:p"><sch:assert test="${test}">Number it.</sch:assert></sch:rule></constraint></constraintSpec>`,
  );
test.each([
  ["", '<elementSpec ident="hi" mode="delete"/>', "narrowing: The element hi is gone."],
  [
    "",
    change("p", '<attList><attDef ident="rend" mode="change" usage="req"/></attList>'),
    "narrowing: @rend is now required on p.",
  ],
  [
    "",
    change("hi", '<classes mode="change"><memberOf key="model.phrase" mode="delete"/></classes>'),
    "narrowing: The element hi is gone.",
  ],
  [
    change("hi", "<content><textNode/></content>"),
    change("hi", "<content><empty/></content>"),
    "narrowing: Text is no longer allowed in hi.",
  ],
  ["", rule("@rend"), "narrowing: A rule for p is new: Number it."],
  [rule("@rend"), rule("@rend > 1"), "both: A rule for p is changed in its test: Number it."],
  [rule("@rend"), "", "widening: A rule for p is gone: Number it."],
  [rule("@rend='1'"), rule("@rend = &quot;1&quot;", "t"), undefined],
])("%s to %s", async (before, after, expected) => {
  expect(summary(await ofOdds(before, after))).toEqual(expected ? [expected] : []);
});

test("roots are compared", async () => {
  expect(summary(await diff(odd(modules, 'start="p hi"'), odd(modules), inMemory()))).toEqual([
    "narrowing: hi can no longer be the root.",
  ]);
});

test("the command compares sources, writes witnesses, traces texts and fails on demand", async () => {
  const library = read(example("library.xml"));
  const cwd = folderWith({
    "a.odd": odd(modules),
    "library.xml": library,
    "next.xml": library.replace(
      '<attDef ident="rend"',
      '<attDef ident="number"/><attDef ident="rend" mode="delete"',
    ),
    "texts/fine.xml": inTei("<p/>"),
    "texts/numbered.xml": inTei('<p>\n<hi rend="x"/></p>'),
    "out/only-old-9.xml": "<!-- Made up by odd2rng diff -->",
    "out/only-old-8.xml": "mine",
  });
  const run = (...words) => odd2rng(["diff", "a.odd", "--new-source", "next.xml", ...words], { cwd });

  const { status, stdout } = await run("--witnesses", "out", "--texts", "texts");
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /^Narrowing.*\n +1\. att\.global loses @rend.*breaks texts.numbered\.xml:2\n\nWidening.*Texts that break: 1 of 2\.\n$/s,
  );
  expect(readdirSync(join(cwd, "out"))).toEqual(["only-new-2.xml", "only-old-1.xml", "only-old-8.xml"]);
  expect((await run("--fail-on", "narrowing", "--format", "markdown")).stdout).toMatch(
    /^### Narrowing.*`<p rend="\w+"\/>`/s,
  );
  expect(await run("--fail-on", "narrowing", "--format", "json")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('"elements":["date"'),
  });
  expect(await odd2rng(["diff", "a.odd", "a.odd", "--fail-on", "change"], { cwd })).toEqual({
    status: 0,
    stdout: "The two schemas accept the same documents.\n",
    stderr: "",
  });
  expect((await odd2rng(["diff", "a.odd"], { cwd })).status).toBe(2);
});

test("a new rule names the texts that it breaks", async () => {
  const { changes, texts } = await ofOdds("", rule("@rend"), {
    texts: [inTei("<p/>"), inTei('<p rend="x"/>'), inTei("<q/>")],
  });
  expect(changes[0].texts).toHaveLength(1);
  expect([texts.broken.length, texts.invalidBefore.length]).toEqual([1, 1]);
});
