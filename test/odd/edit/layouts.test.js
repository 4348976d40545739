import { expect, test } from "vitest";
import { ExaminedOdd } from "../../../src/explain/examined.js";
import { liveItems } from "../../../src/odd/specs.js";
import { compileFiles, edited, elementNamed } from "../../support/edits.js";
import { TEI } from "../../support/odd.js";
import { seeded } from "../../support/seeded.js";

// Each case writes a random ODD in a random layout, and makes random edits to it.

const node = (name, values = {}, ...children) => ({ name, values, children });
const items = (...idents) => idents.map((ident) => node("valItem", { ident }));
const change = (ident, ...children) => node("elementSpec", { ident, mode: "change" }, ...children);
const attDef = (values, ...children) => node("attList", {}, node("attDef", values, ...children));
const rend = { ident: "rend", mode: "change" };

function declarationsFrom({ pick }) {
  return [
    node("moduleRef", { key: "base" }),
    node("moduleRef", {
      key: "prose",
      ...pick([{}, { except: "note" }, { except: "figure note" }, { include: "p hi name date" }]),
    }),
    pick([
      undefined,
      node("moduleRef", { key: "letters", include: "signed" }),
      node("elementRef", { key: "salute" }),
    ]),
    pick([
      undefined,
      node("elementSpec", { ident: "date", mode: "delete" }),
      change("date", node("desc", {}, "Día")),
    ]),
    pick([
      undefined,
      change("p"),
      change("p", attDef({ ident: "rend", mode: "delete" })),
      change("p", attDef(rend, node("valList", { type: "closed", mode: "add" }, ...items("one", "two")))),
      change(
        "p",
        node("attList", { org: "choice" }, node("attDef", { ident: "a" }), node("attDef", { ident: "b" })),
      ),
    ]),
    pick([
      undefined,
      change("hi", node("content", {}, node("textNode"))),
      change(
        "hi",
        node("classes", { mode: "change" }, node("memberOf", { key: "model.phrase", mode: "delete" })),
      ),
      change(
        "hi",
        attDef({ ident: "type", usage: "req" }, node("valList", { type: "closed" }, ...items("one"))),
      ),
    ]),
    pick([
      undefined,
      node(
        "classSpec",
        { ident: "att.typed", type: "atts", mode: "change" },
        attDef(
          { ident: "type", mode: "change" },
          node("valList", { type: "closed", mode: "add" }, ...items("two", "three")),
        ),
      ),
    ]),
  ].filter(Boolean);
}

const encoders = {
  "UTF-8": (text) => Buffer.from(text),
  "utf-8": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "ISO-8859-1": (text) => Buffer.from(text, "latin1"),
};

function generated(random) {
  const { pick, below } = random;
  const style = {
    step: pick(["  ", "    ", "\t", undefined]),
    quote: pick(['"', "'"]),
    prefix: pick(["", "tei:"]),
    lineEnd: pick(["\n", "\r\n"]),
    encoding: pick(Object.keys(encoders)),
  };
  const { step, quote, prefix, lineEnd, encoding } = style;
  let comments = 0;
  const write = (each, depth) => {
    if (typeof each === "string") return each;
    const newline = (level) => (step && each.name !== "desc" ? lineEnd + step.repeat(level) : "");
    const name = each.name.includes(":") ? each.name : prefix + each.name;
    const tag =
      name +
      Object.entries(each.values)
        .map(([key, value]) => ` ${key}=${quote}${value}${quote}`)
        .join("");
    const children = each.children.map(
      (child) =>
        newline(depth + 1) + write(child, depth + 1) + (below(6) === 0 ? `<!--é${comments++}-->` : ""),
    );
    return children.length > 0 ? `<${tag}>${children.join("")}${newline(depth)}</${name}>` : `<${tag}/>`;
  };
  const file = (root) => {
    const values = {
      [prefix ? "xmlns:tei" : "xmlns"]: TEI,
      "xmlns:xi": "http://www.w3.org/2001/XInclude",
      ...root.values,
    };
    return encoders[encoding](`<?xml version="1.0" encoding="${encoding}"?>${write({ ...root, values }, 0)}`);
  };

  const files = {};
  const groups = [];
  const placed = declarationsFrom(random).map((declaration, index) => {
    const name = `part${index}.xml`;
    const place = pick(["here", "here", "group", "included", "included group", "other file"]);
    if (place === "here") return declaration;
    if (place === "group") groups.push(node("specGrp", { "xml:id": `g${index}` }, declaration));
    else
      files[name] = file(
        place === "included" ? declaration : node("specGrp", { "xml:id": `g${index}` }, declaration),
      );
    if (place.startsWith("included")) return node("xi:include", { href: name });
    return node("specGrpRef", { target: `${place === "group" ? "" : name}#g${index}` });
  });
  const schemaSpec = (ident, ...children) =>
    node("schemaSpec", { ident, source: "library.xml", start: "p" }, ...children);
  const other = schemaSpec("other", node("moduleRef", { key: "base" }), node("moduleRef", { key: "prose" }));
  files["test.odd"] = file(
    node("TEI", {}, node("text", {}, node("body", {}, ...groups, schemaSpec("test", ...placed), other))),
  );
  return { files, style };
}

/** Lists what an ODD means, as facts such as `p`, `p/hi`, `p/@rend`, `p/@rend required` and `p/@rend=one`. */
async function factsOf(files, options) {
  const examined = new ExaminedOdd((await compileFiles(files, options)).schema);
  const { odd, attributes } = examined.generation;
  const elements = odd.specs.all.filter(({ kind }) => kind === "element");
  const facts = elements.flatMap((spec) => [
    spec.ident,
    ...[...examined.routes.from(examined.elementOf(spec).body).keys()]
      .filter(({ kind }) => kind === "element")
      .map(({ name }) => `${spec.ident}/${name.local}`),
    ...attributes
      .of(spec)
      .all.flatMap(({ definition: { ident, usage, valList } }) =>
        [
          "",
          ...(usage === "req" ? [" required"] : []),
          ...(valList?.type === "closed" ? [" closed"] : []),
          ...liveItems(valList).map((item) => `=${item.ident}`),
        ].map((fact) => `${spec.ident}/@${ident}${fact}`),
      ),
  ]);
  return [...facts, ...odd.customization.start.map((root) => `/${root}`)].sort();
}

const modules = { letters: ["text", "dateline", "salute", "signed"] };
const all = ["hi", "name", "date", "note", "figure", ...modules.letters];

/** Returns an edit, with the facts that it must bring, those that it must end, and the others that it may touch. */
function editFor(facts, { pick }) {
  const owner = pick(facts.filter((fact) => /^\w+$/.test(fact)));
  const own = pick(
    facts
      .flatMap((fact) => new RegExp(`^${owner}/@([\\w:]+)$`).exec(fact)?.[1] ?? [])
      .filter((each) => each !== "xml:id"),
  );
  const name = { owner: elementNamed(owner), attribute: own };
  const path = `${owner}/@${own}`;
  const values = [pick(["one", "two"]), pick(["three", `<"Łó'&`])];
  const listed = values.map((value) => `${path}=${value}`);
  const about = (...idents) => new RegExp(`(^|/)(${idents.join("|")})(/|$)`);
  const ident = pick(all);
  const attribute = pick(["rend", "type", "mine"]);
  const child = pick(facts.filter((fact) => /^\w+$/.test(fact)));
  const ofAttribute = new RegExp(`^${path}([ =]|$)`);
  const general = [
    [{ kind: "includeSpec", spec: elementNamed(ident) }, [ident], [], about(ident)],
    [{ kind: "leaveOutSpec", spec: elementNamed(ident) }, [], [ident], about(ident)],
    [{ kind: "includeModule", module: "letters" }, [], [], about(...modules.letters)],
    [{ kind: "leaveOutModule", module: "letters" }, [], modules.letters, about(...modules.letters)],
    [{ kind: "addRoot", ident: owner }, [`/${owner}`], []],
    [{ kind: "allowChild", parent: elementNamed(owner), child }, [`${owner}/${child}`], []],
    [
      { kind: "joinClass", member: elementNamed(owner), className: "model.phrase" },
      [`p/${owner}`],
      [],
      new RegExp(`/${owner}$`),
    ],
    [
      { kind: "includeAttribute", ...name, attribute, from: "att.typed" },
      [`${owner}/@${attribute}`],
      [],
      new RegExp(`^${owner}/@${attribute}`),
    ],
  ];
  const forAttribute = [
    [{ kind: "leaveOutAttribute", ...name }, [], [path], ofAttribute],
    [{ kind: "requireAttribute", ...name }, [`${path} required`], []],
    [{ kind: "makeAttributeOptional", ...name }, [], [`${path} required`]],
    [{ kind: "addValues", ...name, values }, listed, []],
    [{ kind: "removeValues", ...name, values }, [], listed],
    [
      { kind: "closeValues", ...name, values },
      [...listed, `${path} closed`],
      facts.filter((fact) => fact.startsWith(`${path}=`) && !listed.includes(fact)),
    ],
  ];
  return pick(own ? [...general, ...forAttribute] : general);
}

function textsOf(files, { encoding }) {
  const as = { "UTF-16": "utf16le", "ISO-8859-1": "latin1" }[encoding];
  return Object.values(files).map((bytes) => bytes.toString(as));
}

test.each(Array.from({ length: 60 }, (_, seed) => seed + 1))(
  "seed %i: each edit has its effect and no other",
  async (seed) => {
    const random = seeded(seed);
    const { files: original, style } = generated(random);
    const edits = [];
    let files = original;
    let facts = await factsOf(files);
    for (let step = 0; step < 6; step++) {
      const [edit, brought, ended, touched] = editFor(facts, random);
      const kept = (list) =>
        list.filter((fact) => ![...brought, ...ended].includes(fact) && !touched?.test(fact));
      edits.push(edit);
      files = await edited(files, [edit]);

      const next = await factsOf(files);
      const label = JSON.stringify(edits);
      expect(
        [...brought, ...ended].filter((fact) => next.includes(fact)),
        label,
      ).toEqual(brought);
      expect(kept(next), label).toEqual(kept(facts));
      facts = next;
    }

    const atOnce = await edited(original, edits);
    expect(await factsOf(atOnce), JSON.stringify(edits)).toEqual(facts);
    expect(await factsOf(atOnce, { schema: "other" })).toEqual(await factsOf(original, { schema: "other" }));

    const [before, after] = [original, atOnce].map((each) => textsOf(each, style).join());
    const markOf = (text) => text.match(/\uFEFF|<!--.*?-->|Día/g);
    expect(markOf(after)).toEqual(markOf(before));
    const markup = after.replace(/<\?xml.*?\?>/g, "");
    expect(markup).not.toMatch(style.quote === '"' ? /='/ : /="/);
    expect(markup).not.toMatch(style.prefix ? /<\w+[ />]/ : /<tei:/);
    expect(markup).not.toMatch(!style.step ? /\n/ : style.lineEnd === "\n" ? /\r/ : /[^\r]\n/);
    if (style.step) expect(markup).not.toMatch(new RegExp(`\\n(?!(${style.step})*<)`));
  },
);
