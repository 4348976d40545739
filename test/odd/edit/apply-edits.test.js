import { expect, test } from "vitest";
import { compileFiles, edited, elementNamed } from "../../support/edits.js";
import { modules, odd, prefixes } from "../../support/odd.js";

const [p, hi, date] = ["p", "hi", "date"].map(elementNamed);
const rend = { owner: p, attribute: "rend" };
const base = '<moduleRef key="base"/>';
const change = (ident, inner) => `<elementSpec ident="${ident}" mode="change">${inner}</elementSpec>`;
const onRend = (inner) =>
  change("p", `<attList><attDef ident="rend" mode="change">${inner}</attDef></attList>`);
const include = (spec) => ({ kind: "includeSpec", spec });
const leaveOut = (spec) => ({ kind: "leaveOutSpec", spec });

/** Returns the declarations of an ODD after the edits, which must draw no warning. */
async function after(declarations, ...edits) {
  const files = await edited({ "test.odd": odd(declarations) }, edits);
  expect((await compileFiles(files)).warnings).toEqual([]);
  return /start="[^"]*">\n(.*)\n<\/schemaSpec>/s.exec(files["test.odd"])[1];
}

test.each([
  ['except="hi"', [include(hi)], ""],
  ['except="hi  note\n date"', [include(hi)], 'except="note\n date"'],
  ['except="note hi\n date"', [include(hi), include(date)], 'except="note"'],
  ['include="p\n  note"', [include(hi)], 'include="p\n  note\n  hi"'],
  ['include="p hi"', [leaveOut(hi), include(date)], 'include="p date"'],
  ["", [leaveOut(hi), leaveOut(date)], 'except="hi date"'],
  ['except="hi"', [leaveOut(date), include(date)], 'except="hi"'],
  ['include="p"', [{ kind: "includeModule", module: "prose" }], ""],
  ['include="p"', [{ kind: "includeModule", module: "prose", only: ["hi"] }], 'include="p hi"'],
])("a moduleRef with %j is amended", async (filter, edits, wanted) => {
  const moduleRef = (list) => `${base}<moduleRef key="prose"${list && ` ${list}`}/>`;
  expect(await after(moduleRef(filter), ...edits)).toBe(moduleRef(wanted));
});

test("the last name of an @include gives way to an @except, since an empty list is no valid ODD", async () => {
  expect(
    await after(`${modules}<moduleRef key="letters" include="signed"/>`, leaveOut(elementNamed("signed"))),
  ).toBe(`${modules}<moduleRef key="letters" except="text dateline salute signed"/>`);
});

test.each([
  ['<elementSpec ident="hi" mode="delete"/>', include(hi), ""],
  ['<elementSpec ident="hi" mode="delete"><!-- why --></elementSpec>', include(hi), "<!-- why -->"],
  [
    '<elementSpec ident="hi" mode="delete"><desc>Why.</desc></elementSpec>',
    include(hi),
    change("hi", "<desc>Why.</desc>"),
  ],
  [
    change("hi", "<desc>Ours.</desc>"),
    leaveOut(hi),
    `${change("hi", "<desc>Ours.</desc>")}\n<elementSpec ident="hi" mode="delete"/>`,
  ],
  [
    change("p", '<attList><attDef ident="rend" mode="delete"/></attList>'),
    { kind: "includeAttribute", ...rend },
    "",
  ],
  [
    '<classRef key="att.global" except="rend xml:id"/>',
    { kind: "includeAttribute", ...rend, owner: { kind: "class", ident: "att.global" } },
    '<classRef key="att.global" except="xml:id"/>',
  ],
  [
    change("hi", '<classes mode="change"><memberOf key="model.phrase" mode="delete"/></classes>'),
    { kind: "joinClass", member: hi, className: "model.phrase" },
    "",
  ],
  [
    '<classRef key="model.phrase" include="name"/>',
    { kind: "joinClass", member: hi, className: "model.phrase" },
    '<classRef key="model.phrase" include="name hi"/>',
  ],
  [
    change("hi", '<classes mode="change"><memberOf key="att.typed"/></classes>'),
    { kind: "leaveClass", member: hi, className: "att.typed" },
    "",
  ],
  [
    change("hi", "<desc>Ours.</desc>"),
    { kind: "leaveClass", member: hi, className: "att.global" },
    change(
      "hi",
      '<desc>Ours.</desc><classes mode="change"><memberOf key="att.global" mode="delete"/></classes>',
    ),
  ],
  [change("hi", "<content><textNode/></content>"), { kind: "restoreContent", owner: hi }, ""],
  [
    change("p", "<desc>Ours.</desc><remarks><p>More.</p></remarks>"),
    { kind: "requireAttribute", ...rend },
    change(
      "p",
      '<desc>Ours.</desc><attList><attDef ident="rend" mode="change" usage="req"/></attList><remarks><p>More.</p></remarks>',
    ),
  ],
  [
    onRend("<defaultVal>a</defaultVal><remarks><p>More.</p></remarks>"),
    { kind: "closeValues", ...rend, values: ["a", '<"&'] },
    onRend(
      '<defaultVal>a</defaultVal><valList type="closed" mode="add"><valItem ident="a"/><valItem ident="&lt;&quot;&amp;"/></valList><remarks><p>More.</p></remarks>',
    ),
  ],
  [
    onRend(
      '<valList type="open" mode="add"><valItem ident="a"><desc>A.</desc></valItem><valItem ident="b"/></valList>',
    ),
    { kind: "closeValues", ...rend, values: ["a"] },
    onRend('<valList type="closed" mode="add"><valItem ident="a"><desc>A.</desc></valItem></valList>'),
  ],
  [
    change(
      "p",
      '<content><rng:zeroOrMore><rng:choice><rng:text/><rng:ref name="date"/></rng:choice></rng:zeroOrMore></content>',
    ),
    { kind: "allowChild", parent: p, child: "hi" },
    change(
      "p",
      '<content><rng:zeroOrMore><rng:choice><rng:text/><rng:ref name="date"/><rng:ref name="hi"/></rng:choice></rng:zeroOrMore></content>',
    ),
  ],
  [
    change("p", '<content><rng:ref name="date"/></content>'),
    { kind: "allowChild", parent: p, child: "hi" },
    change(
      "p",
      '<content><rng:choice><rng:ref name="date"/><rng:oneOrMore><rng:ref name="hi"/></rng:oneOrMore></rng:choice></content>',
    ),
  ],
  [
    change("p", '<content><dataRef key="data.date"/></content>'),
    { kind: "allowChild", parent: p, child: "hi" },
    change(
      "p",
      '<content><alternate><dataRef key="data.date"/><elementRef key="hi" maxOccurs="unbounded"/></alternate></content>',
    ),
  ],
  [
    change("p", '<content><rng:ref name="date"/></content>'),
    { kind: "makeChildOptional", parent: p, child: "date" },
    change("p", '<content><rng:optional><rng:ref name="date"/></rng:optional></content>'),
  ],
])("%s is amended by %j", async (declaration, edit, wanted) => {
  expect(await after(`${modules}\n${declaration}`, edit)).toBe(wanted ? `${modules}\n${wanted}` : modules);
});

test("new markup is indented as its neighbours are, and what it wraps moves in by a step", async () => {
  const spec = (...lines) =>
    [`\t${modules}`, '\t<elementSpec ident="date" mode="change">', ...lines, "\t</elementSpec>"].join("\n");
  const edits = [
    { kind: "allowChild", parent: date, child: "hi" },
    { kind: "joinClass", member: date, className: "att.typed" },
  ];
  expect(
    await after(
      spec("\t\t<desc>A day.</desc> <!-- ours -->", "\t\t<content>", "\t\t\t<textNode/>", "\t\t</content>"),
      ...edits,
    ),
  ).toBe(
    spec(
      "\t\t<desc>A day.</desc> <!-- ours -->",
      '\t\t<classes mode="change">',
      '\t\t\t<memberOf key="att.typed"/>',
      "\t\t</classes>",
      "\t\t<content>",
      '\t\t\t<alternate maxOccurs="unbounded">',
      "\t\t\t\t<textNode/>",
      '\t\t\t\t<elementRef key="hi"/>',
      "\t\t\t</alternate>",
      "\t\t</content>",
    ),
  );
});

test("hundreds of edits to one element make one spec", async () => {
  const edits = Array.from({ length: 100 }, (_, index) => ({ owner: p, attribute: `a${index}` })).flatMap(
    (name) => [
      { kind: "includeAttribute", ...name },
      { kind: "closeValues", ...name, values: ["x"] },
      { kind: "requireAttribute", ...name },
    ],
  );
  const text = await after(modules, ...edits);
  expect([/<elementSpec/g, /<attDef /g, /usage="req"/g].map((each) => text.match(each).length)).toEqual([
    1, 100, 100,
  ]);
});

test("a declaration in an external entity is amended in the entity's file", async () => {
  const entity = (list) => `<?xml version="1.0" encoding="UTF-8"?>${base}<moduleRef key="prose"${list}/>`;
  const main = `<!DOCTYPE TEI [<!ENTITY e SYSTEM "modules.ent">]>${odd("&e;")}`;
  expect(await edited({ "test.odd": main, "modules.ent": entity(' except="hi"') }, [include(hi)])).toEqual({
    "test.odd": main,
    "modules.ent": entity(""),
  });
});

const except = `${base}<moduleRef key="prose" except="hi"/>`;
const deletion = `${modules}<elementSpec ident="hi" mode="delete"/>`;
const group = (declarations) => `<specGrp ${prefixes} xml:id="g">${declarations}</specGrp>`;
const locked = {
  "comes from an entity": (declarations) => ({
    "test.odd": `<!DOCTYPE TEI [<!ENTITY e '${declarations}'>]>${odd("&e;")}`,
  }),
  "is in the remote file": (declarations) => ({
    "test.odd": odd('<specGrpRef target="https://example.invalid/g.xml"/>'),
    "https://example.invalid/g.xml": group(declarations),
  }),
  "is shared with another schemaSpec": (declarations) => ({
    "test.odd": odd('<specGrpRef target="#g"/>').replace(
      "</body>",
      `${group(declarations)}<schemaSpec ident="other"><specGrpRef target="#g"/></schemaSpec>$&`,
    ),
  }),
};

test.each(Object.entries(locked))(
  "a declaration that %s is countered, or else named",
  async (reason, filesWith) => {
    const files = filesWith(except);
    const result = await edited(files, [include(hi)]);
    expect({ ...result, "test.odd": result["test.odd"].replace(/\s*<elementRef key="hi"\/>/, "") }).toEqual(
      files,
    );
    expect(result["test.odd"]).toMatch(/<elementRef key="hi"\/>\n<\/schemaSpec>/);
    await expect(edited(filesWith(deletion), [include(hi)])).rejects.toThrow(`this elementSpec ${reason}`);
  },
);

test.each([
  [include(elementNamed("nothing")), 'the source has no element "nothing"'],
  [{ kind: "includeModule", module: "nothing" }, 'the source has no module "nothing"'],
  [{ kind: "requireAttribute", owner: p, attribute: "nothing" }, '"p" has no attribute "nothing"'],
  [{ kind: "allowChild", parent: elementNamed("signed"), child: "p" }, 'the schema has no element "signed"'],
  [{ kind: "closeValues", ...rend, values: [] }, "needs at least one value"],
])("%j is refused", async (edit, message) => {
  await expect(after(modules, edit)).rejects.toThrow(message);
});
