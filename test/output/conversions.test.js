import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { DtdValidator, XmlDocument, XmlDtd, XmlValidateError, XsdValidator } from "libxml2-wasm";
import { expect, test } from "vitest";
import { compile, inline, parseXml } from "../../src/index.js";
import { example, folderWith, odd2rng, read } from "../support/files.js";
import { declarations, grammarOf, judgeOf, smallDocuments } from "../support/grammars.js";
import { brief, inMemory, modules, odd, RNG, XSD } from "../support/odd.js";

const validators = {
  xsd: (text) => XsdValidator.fromDoc(XmlDocument.fromString(text)),
  dtd: (text) => new DtdValidator(XmlDtd.fromString(text)),
};
function accepts(validator, document) {
  try {
    validator.validate(typeof document === "string" ? XmlDocument.fromString(document) : document);
    return true;
  } catch (error) {
    if (!(error instanceof XmlValidateError)) throw error;
    return false;
  }
}

test.each(["xsd", "dtd"])(
  "as %s, a small grammar accepts every valid text, and others only where it says so",
  async (to) => {
    const documents = smallDocuments.map((text) => [text, XmlDocument.fromString(text), parseXml(text).root]);
    let exact = 0;
    const property = fc.asyncProperty(declarations, async (elements) => {
      const judge = judgeOf(grammarOf(elements));
      const { text, notes, warnings } = await inline(grammarOf(elements), { to });
      const valid = documents.filter(([, , root]) => judge(root));
      fc.pre(warnings.length === 0 && valid.length > 0);

      const validator = validators[to](text);
      const isExact = notes.every(({ message }) => /DOCTYPE|be the root/.test(message));
      const tried = isExact
        ? documents.filter(([, , root]) => root.local === elements[0].name.replace(/<.*?>/g, ""))
        : valid;
      expect(
        tried.find(([, document, root]) => accepts(validator, document) !== judge(root))?.[0],
        text,
      ).toBeUndefined();
      exact += Number(isExact);
    });
    await fc.assert(property, { seed: 16, numRuns: Number(process.env.RUNS ?? 100) });
    expect(exact).toBeGreaterThan(10);
  },
);

const convert = (content, to) =>
  inline(
    {
      text: `start = element r { ${content} }\n${[..."abcdefg"].map((name) => `${name} = element ${name} { empty }`).join("\n")}`,
    },
    { to },
  );
const children = (word) => `<r>${[...word].map((name) => `<${name}/>`).join("")}</r>`;

test.each([
  ["(a, b) | (a, c)", "ab ac", "a abc", true],
  ["(a | b)*, a", "a ba aba", "ab b", true],
  ["a?, b?, a?, c", "c aac abac bc", "aaac bbc", true],
  ["a & b* & c?", "a bcbab ca", "b aa cca", true],
  ["(a, a, a?, a?), b", "aab aaaab", "ab aaaaab", true],
  ["c, (a | b)*, a, (a | b)", "cab cbaa", "ab cc", false],
  ["a+ & b & c & d & e & f & g?", "fedcbaa", "bcdef", false],
])("%s becomes deterministic", async (content, valid, invalid, isExact) => {
  for (const to of ["xsd", "dtd"]) {
    const { text, notes } = await convert(content, to);
    const validator = validators[to](text);
    expect(
      [valid, invalid].map((words) => [
        ...new Set(words.split(" ").map((word) => accepts(validator, children(word)))),
      ]),
    ).toEqual([[true], [false]]);
    expect(notes.some(({ message }) => /looking ahead|any order/.test(message))).toBe(!isExact);
    expect(/Loosened: .*(looking ahead|any order)/.test(text)).toBe(!isExact);
  }
});

test.each([
  ['xsd:token { pattern = "a.*" pattern = ".*z" }', ["az"], ["a", "z"]],
  ['list { ("x" | xsd:integer), ("x" | xsd:integer)? }', ["x 1", "2"], ["", "x x x", "y"]],
  ['xsd:boolean "true" | xsd:date | empty', ["1", "1871-03-04", " "], ["false"]],
  ['xsd:integer { minInclusive = "2" maxExclusive = "4" }', ["3"], ["4", "1"]],
])("XML Schema keeps %s", async (value, valid, invalid) => {
  const validator = validators.xsd((await convert(`attribute k { ${value} }, (${value})`, "xsd")).text);
  const verdicts = (texts) =>
    texts
      .flatMap((text) => [`<r k="${text}">${valid[0]}</r>`, `<r k="${valid[0]}">${text}</r>`])
      .map((text) => accepts(validator, text));
  expect([verdicts(valid).includes(false), verdicts(invalid).includes(true)]).toEqual([false, false]);
});

test.each(["xsd", "dtd"])(
  "as %s, an empty element may hold white space, and users' text stays text",
  async (to) => {
    const awkward = "a --&gt; ]]&gt; &amp;x; %y; &quot;'&lt;";
    const body = `${modules}<classSpec ident="att.odd" type="atts"><attList><attDef ident="k"><desc>${awkward}</desc><defaultVal>${awkward}</defaultVal></attDef></attList></classSpec>
    <elementSpec ident="p" mode="replace"><desc>${awkward}</desc><classes><memberOf key="att.odd"/></classes><content><empty/></content></elementSpec>`;
    const { text } = await compile(odd(body, 'start="p" ns=""'), { ...inMemory(), to });
    expect(["<p> <!-- --> </p>", "<p>x</p>"].map((each) => accepts(validators[to](text), each))).toEqual([
      true,
      false,
    ]);
    expect(text).toContain(
      to === "xsd" ? `default="a --> ]]> &amp;x; %y; &quot;'&lt;"` : "&#38;x; &#37;y; &#34;&#39;&#60;",
    );
  },
);

test("classes keep their names, and a loosened place is told at the ODD's line", async () => {
  const body = `${modules}\n<elementSpec ident="hi" mode="change"><attList org="choice"><attDef ident="a"/><attDef ident="b"/></attList></elementSpec>`;
  const [xsd, dtd] = await Promise.all(
    ["xsd", "dtd"].map((to) => compile(odd(body), { ...inMemory(), to, ignore: ["stricter"] })),
  );
  expect(xsd.text).toMatch(
    /<xs:group name="model\.phrase">.*<xs:attributeGroup ref="tei:att\.global\.attributes"/s,
  );
  expect([...xsd.companions.keys()]).toEqual(["(input)-xml.xsd"]);
  expect(dtd.text).toContain("<!ENTITY % model.phrase '");
  expect(xsd.notes.map(brief)).toEqual([
    expect.stringMatching(/^1:.* may be the root/),
    expect.stringMatching(/^3:1 note conversion: in XML Schema, more is allowed here: these attributes/),
  ]);
});

test("in a DTD, xml:id is the one ID of its element, whatever the schema calls it", async () => {
  const { text, warnings } = await convert("attribute key { xsd:ID }, attribute xml:id { text }", "dtd");
  expect(text).toMatch(/key NMTOKEN #REQUIRED\s+xml:id ID #REQUIRED/);
  expect(warnings).toMatchObject([{ message: expect.stringContaining("xml:id can only be declared as ID") }]);
});

test("the file of a namespace has its own copy of a type that is in none", async () => {
  const text = 'start = element r { attribute n { tag }, attribute xml:lang { tag } }\ntag = "en" | "de"';
  const [companion] = (await inline({ text }, { to: "xsd" })).companions.values();
  expect(companion).toContain('type="xml:tag_2"');
  expect(companion).not.toContain("xs:import");
});

test("a DTD warns of wildcards and of one name in two namespaces", async () => {
  const text =
    'namespace x = "urn:x"\nelement r { element a { empty }, element x:a { text },\n element b { element x:* { empty } } }';
  expect((await inline({ text }, { to: "dtd" })).warnings.map(brief)).toEqual([
    expect.stringMatching(/^2:34 .*"a" is in 2 namespaces/),
    expect.stringMatching(/^3:14 .*a wildcard becomes ANY/),
  ]);
});

test("the files of an XML Schema are written all or none", async () => {
  const cwd = folderWith({
    "mine-xml.xsd": "mine",
    "odd2rng.config.json": JSON.stringify({
      targets: [{ odd: example("letters.odd"), outputs: { xsd: "built/a b.xsd", dtd: "built/a.dtd" } }],
    }),
  });
  mkdirSync(join(cwd, "folder.xsd"));
  const write = (output) =>
    odd2rng([example("letters.odd"), "-o", output, "--ignore", "conversion"], { cwd });
  expect(await write("mine.xsd")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("mine-xml.xsd was not made by odd2rng"),
  });
  expect((await write("folder.xsd")).status).toBe(1);
  expect(readdirSync(cwd)).toEqual(["folder.xsd", "mine-xml.xsd", "odd2rng.config.json"]);
  expect((await odd2rng([example("letters.odd"), "--to", "xsd"])).status).toBe(2);

  expect((await odd2rng(["build"], { cwd })).status).toBe(0);
  expect(read(cwd, "built/a b.xsd")).toContain('schemaLocation="a%20b-xml.xsd"');
  expect(readdirSync(join(cwd, "built"))).toEqual(expect.arrayContaining(["a b-xml.xsd", "a.dtd"]));
  expect((await odd2rng(["build", "--check"], { cwd })).status).toBe(0);
});

test.each(["xsd", "dtd"])(
  "as %s, a schema with embedded rules keeps its elements, and the rules are missed",
  async (to) => {
    const text = `namespace s = "http://purl.oclc.org/dsdl/schematron"
    start = r
    [ s:pattern [ s:rule [ context = "r" s:assert [ test = "a" "No." ] ] ] ] r = element r { element a { empty }? }`;
    const result = await inline({ text }, { to });
    expect(["<r><a/></r>", "<r><r/></r>"].map((each) => accepts(validators[to](result.text), each))).toEqual([
      true,
      false,
    ]);
    expect(
      result.notes.filter(({ message }) => message.includes("Schematron rules are left out")),
    ).toHaveLength(1);
  },
);

test.each(["xsd", "dtd"])("as %s, no definition loses its documentation", async (to) => {
  const definitions = {
    start: "r",
    r: "element r { k?, m, parts*, mixture }",
    k: "attribute k { K }",
    m: "attribute m { text }?",
    K: '"x" | "y"',
    parts: "a | element b { empty }",
    a: "element a { words }",
    words: "text",
    mixture: "attribute n { text }, element c { empty }",
    unused: "element unused { empty }",
  };
  const lines = Object.entries(definitions).map(
    ([name, pattern]) => `## About ${name}.\n${name} = ${pattern}`,
  );
  const { text } = await inline({ text: lines.join("\n") }, { to });
  expect(Object.keys(definitions).filter((name) => !text.includes(`About ${name}.`))).toEqual([]);
  expect(accepts(validators[to](text), '<r k="x" n=""><a/><c/></r>')).toBe(true);
  expect(text).toMatch(
    to === "xsd"
      ? /name="r" type="r">\s*<xs:annotation>\s*<xs:documentation>About r/
      : /About r\. -->\n<!ELEMENT r/,
  );
});

test.each([
  ['"preserve"', "(preserve)", 0],
  ['"default" | "preserve"', "(default | preserve)", 0],
  ["text", "(default | preserve)", 1],
  ['"preserve" | "trim"', "(preserve)", 1],
])("in a DTD, xml:space { %s } is %s", async (values, type, warningCount) => {
  const { text, warnings } = await convert(`attribute xml:space { ${values} }`, "dtd");
  expect([/xml:space (.*) #REQUIRED/.exec(text)[1], warnings.length]).toEqual([type, warningCount]);
});

test("a DTD declares the prefix of a QName value, and warns where any prefix may come", async () => {
  const dtdOf = (type) =>
    inline(
      { text: `namespace u = "urn:u"\nelement r { attribute k { ${type} }, (${type}) }` },
      { to: "dtd" },
    );
  const { text, warnings } = await dtdOf('xsd:QName "u:m"');
  expect([accepts(validators.dtd(text), '<r xmlns:u="urn:u" k="u:m">u:m</r>'), warnings]).toEqual([true, []]);
  expect((await dtdOf("xsd:QName")).warnings[0].message).toContain("only a prefix that the DTD declares");
});

test("each note on the values in a DTD names its attribute", async () => {
  const { notes } = await convert("attribute k { xsd:date }, attribute m { xsd:date }", "dtd");
  expect(notes.map(({ message }) => /@\w+/.exec(message)?.[0])).toEqual(["@k", "@m"]);
});

test.each([
  ["an attribute needs one", "", '<attribute name="k" ns="urn:a"/>', '<ns:x xmlns:ns="urn:a" ns:k=""/>'],
  ["the schema binds one", 'xmlns:e="urn:a"', "<empty/>", '<e:x xmlns:e="urn:a"/>'],
])("in a DTD, an element may have a prefix everywhere if %s", async (_, binding, content, child) => {
  const x = `<element name="x" ns="urn:a">${content}</element>`;
  const schema = `<element xmlns="${RNG}" name="r" ${binding}>${x}<element name="y">${x}</element></element>`;
  const { text, notes } = await inline(schema, { to: "dtd" });
  expect(accepts(validators.dtd(text), `<r>${child}<y>${child}</y></r>`)).toBe(true);
  expect(notes.filter(({ fault }) => fault === "inexpressible")).toEqual([]);
});

test("a DTD tells of a namespace that has no prefix, and the notes on a generated schema are one", async () => {
  const dates = ["k", "m"].map(
    (name) => `<attribute name="${name}"><data type="date" datatypeLibrary="${XSD}"/></attribute>`,
  );
  const schema = `<element xmlns="${RNG}" name="r">${dates.join("")}<element name="x" ns="urn:a"><empty/></element></element>`;
  const messagesOf = async (text) => (await inline(text, { to: "dtd" })).notes.map(({ message }) => message);
  expect((await messagesOf(schema)).at(-1)).toContain(
    'the elements of "urn:a" must be written without a prefix',
  );
  expect(await messagesOf(`<!-- Generated from an ODD. -->${schema}`)).toEqual([
    expect.stringContaining("4 remarks"),
  ]);
});
