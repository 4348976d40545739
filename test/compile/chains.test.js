import fc from "fast-check";
import { expect, test } from "vitest";
import { canonicalize } from "../../src/index.js";
import { assertionsIn, chainOn } from "../support/chains.js";
import {
  compileText,
  grammar,
  inMemory,
  inTei,
  libxml2Accepts,
  modules,
  odd,
  prefixes,
  RNG,
  TEI,
} from "../support/odd.js";

const empty = (name) => `<element name="${name}" ns="urn:x"><empty/></element>`;
const rule = (test) =>
  `<constraintSpec ident="c"><constraint><sch:assert test="${test}">No.</sch:assert></constraint></constraintSpec>`;
const change = (ident, inner, more = "") =>
  `<elementSpec ident="${ident}" mode="change"${more}>${inner}</elementSpec>`;

/** Each declaration has an effect that one of the documents shows. */
const customization = fc
  .record({
    prefix: fc.constantFrom("", "a_", "b_"),
    modulePrefix: fc.constantFrom("", "m_", "a_"),
    choice: fc.array(fc.boolean(), { minLength: 8, maxLength: 8 }),
  })
  .map(({ prefix, modulePrefix: m, choice }) => {
    const addition = `<rng:define name="${prefix}model.phrase" combine="choice"><rng:ref name="${m}sea"/></rng:define>`;
    const parts = [
      change(
        "note",
        `<content autoPrefix="false"><rng:ref name="${prefix}hi"/><rng:ref name="${m}name"/></content>`,
      ),
      change(
        "date",
        `<content><elementRef key="${m}sea"/><rng:externalRef href="parts/wind.rng"/></content>`,
      ),
      change("hi", "<altIdent>hi</altIdent>", ' ns="urn:x"'),
      change(
        "figure",
        `<content><classRef key="model.phrase" expand="sequenceOptional"/></content>${rule("@n")}`,
      ),
      '<elementSpec ident="ship" module="prose"><classes><memberOf key="model.phrase"/></classes></elementSpec>',
      `<classSpec ident="att.idle" type="atts">${rule("@idle").replace("<sch:assert", '<sch:rule context="*">$&').replace("</constraint>", "</sch:rule>$&")}</classSpec>`,
      rule("*"),
    ].filter((_, index) => choice[index]);
    const text = odd(
      `${modules}<moduleRef url="parts/m.rng" prefix="${m}">${choice[7] ? `<content>${addition}</content>` : ""}</moduleRef>${parts.join("")}`,
      `start="p figure" prefix="${prefix}"`,
    );
    return {
      text,
      module: grammar(
        `<define name="sea"><element name="sea" ns="urn:x"><optional><ref name="${prefix}figure"/></optional></element></define><define name="name">${empty("name")}</define>`,
      ),
    };
  });

const documents = [
  ...[
    "<x:sea/>",
    "<x:sea><figure/></x:sea>",
    "<hi/>",
    "<x:hi/>",
    "<ship/>",
    "<note/>",
    "<date><x:sea/><x:wind/></date>",
  ],
  ...["<hi/><x:name/>", "<hi/><name/>", "<x:hi/><x:name/>", "<x:hi/><name/>"].map(
    (each) => `<note>${each}</note>`,
  ),
]
  .map((each) => `<p>${each}</p>`)
  .concat("<figure><name/><ship/></figure>", "<figure><ship/><name/></figure>")
  .map(inTei);

test("an ODD, its compiled form elsewhere, and chains on both accept the same and have the same rules", async () => {
  await fc.assert(
    fc.asyncProperty(customization, fc.constantFrom("", "a_", "c_"), async ({ text, module }, prefix) => {
      const files = {
        "base.odd": text,
        "parts/m.rng": module,
        "parts/wind.rng": empty("wind").replace(" ", ` xmlns="${RNG}" `),
      };
      const compiledAs = async (name, source) => {
        files[name] = (await compileText(source, files, { to: "odd", outputUri: name })).text;
        return files[name];
      };
      const meaningOf = async (source, baseUri) => [
        libxml2Accepts((await compileText(source, files, { baseUri })).text, documents),
        assertionsIn((await compileText(source, files, { baseUri, to: "sch" })).text),
      ];

      const compiled = await compiledAs("out/base.odd", text);
      const chains = ["base.odd", "out/base.odd"].map((source) =>
        chainOn(compiled, source, `prefix="${prefix}"`),
      );
      const again = await compiledAs("out/deep/chain.odd", chains[1]);
      const expected = await meaningOf(text);
      expect(await meaningOf(compiled, "out/base.odd")).toEqual(expected);
      for (const chain of chains) expect(await meaningOf(chain)).toEqual(expected);
      expect(await meaningOf(again, "out/deep/chain.odd")).toEqual(expected);
    }),
    { seed: 1, numRuns: 40 },
  );
}, 60_000);

test("a renamed element and attribute go back to their first namespace, by every form of the ODD", async () => {
  const when = '<attDef ident="when" mode="change" ns="urn:x"><altIdent>w</altIdent></attDef>';
  const base = odd(
    modules + change("date", `<altIdent>d</altIdent><attList>${when}</attList>`, ' ns="urn:x"'),
  );
  const compiled = (await compileText(base, {}, { to: "odd" })).text;
  const files = { "base.odd": base, "compiled.odd": compiled, "chain.odd": chainOn(compiled, "base.odd") };
  for (const name of Object.keys(files))
    expect((await canonicalize(name, '<x:d xmlns:x="urn:x" x:w="1871"/>', inMemory(files))).text).toContain(
      `<date xmlns="${TEI}" xmlns:x="urn:x" when="1871"/>`,
    );
});

test("a chain takes over its source's root and target language", async () => {
  const names = '<altIdent xml:lang="de">Absatz</altIdent><altIdent xml:lang="es">párrafo</altIdent>';
  const files = { "base.odd": odd(modules + change("p", names), 'start="p" targetLang="es"') };
  const { text, notes } = await compileText(odd(modules, 'source="base.odd"'), files);
  expect(notes.map(({ message }) => message)).toEqual([
    expect.stringContaining('targetLang="es" holds here too'),
  ]);
  expect(libxml2Accepts(text, ["<párrafo/>", "<Absatz/>"].map(inTei))).toEqual([true, false]);
});

test.each([
  ["unread-module", odd('<moduleRef key="m"/>', 'start="a" source="base.odd"'), {}],
  [
    "dropped-by-chain",
    odd(`${modules}<elementRef key="a" source="base.odd"/>`, 'start="a"'),
    { "m.rng": grammar(`<define name="sea">${empty("sea")}</define>`) },
  ],
])("a reference into a module that a chain loses is told of: %s", async (fault, chain, files) => {
  const base = `<schemaSpec ${prefixes} ident="base"><moduleRef url="m.rng"/><elementSpec ident="a" module="m"><content><elementRef key="sea"/></content></elementSpec></schemaSpec>`;
  expect(
    (await compileText(chain, { "base.odd": base, ...files })).warnings.map((each) => each.fault),
  ).toEqual([fault]);
});

test("a source that changes its own specs is compiled on the way", async () => {
  const base = `<schemaSpec ${prefixes} ident="base"><elementSpec ident="a"/>${change("a", "<content><textNode/></content>")}</schemaSpec>`;
  const { text } = await compileText(
    odd('<moduleRef key="derived-module-base"/>', 'start="a" source="base.odd"'),
    { "base.odd": base },
  );
  expect(libxml2Accepts(text, [inTei("<a>word</a>")])).toEqual([true]);
});

test("an alternative that has lost its parts is a count in the compiled ODD, where the TEI Stylesheets see it", async () => {
  const model =
    '<alternate><elementRef key="hi"/><sequence><elementRef key="signed"/></sequence></alternate>';
  const { text } = await compileText(
    odd(modules + change("p", `<content>${model}</content>`)),
    {},
    { to: "odd" },
  );
  expect(text).toContain('<alternate minOccurs="0"><elementRef key="hi"/>');
});
