import { expect, test } from "vitest";
import { folderWith, odd2rng } from "../support/files.js";
import { grammar, odd } from "../support/odd.js";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");
const model = (content) => odd(`<elementSpec ident="p"><content>${content}</content></elementSpec>`);
const xi = (href) => `<include xmlns="http://www.w3.org/2001/XInclude" href="${href}"/>`;
const layers = (extension, make) =>
  Object.fromEntries(
    [0, 1, 2, 3, 4, 5].map((level) => [
      `${level}.${extension}`,
      make(level < 5 ? `${level + 1}.${extension}` : undefined),
    ]),
  );

test.each([
  [
    "an entity bomb",
    "10 MiB",
    `<!DOCTYPE a [<!ENTITY e0 "">${times(30, (i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`)}]><a>&e30;</a>`,
  ],
  [
    "a parameter entity bomb",
    "10 MiB",
    `<!DOCTYPE a [<!ENTITY % e0 "<!--${" ".repeat(999)}-->">${times(20, (i) => `<!ENTITY % e${i + 1} "${`&#37;e${i};`.repeat(10)}">`)}%e20;]><a/>`,
  ],
  ["100,000 levels", "1,000 levels", "<a>".repeat(100_000) + "</a>".repeat(100_000)],
  ["a huge count", "100,000 patterns", model('<elementRef key="p" maxOccurs="999999999"/>')],
  [
    "counts that multiply",
    "100,000 patterns",
    model(`${'<sequence maxOccurs="100">'.repeat(4)}<elementRef key="p"/>${"</sequence>".repeat(4)}`),
  ],
  [
    "counts in a regular expression",
    "100,000 patterns",
    model('<dataRef name="token" restriction="((a{999}){999}){999}"/>'),
  ],
  [
    "a long chain of macros",
    "1,000 levels",
    odd(
      `<elementSpec ident="p"/>${times(1500, (i) => `<macroSpec ident="m${i}"><content><macroRef key="m${i + 1}"/></content></macroSpec>`)}`,
    ),
  ],
  [
    "XIncludes that multiply",
    "10,000",
    odd(xi("0.xml")),
    layers("xml", (next) => `<a>${next ? xi(next).repeat(10) : ""}</a>`),
  ],
  [
    "a large module that is included again and again",
    "10 MiB",
    odd('<moduleRef url="0.rng"/>'),
    {
      "0.rng": grammar(`<start><choice>${'<externalRef href="1.rng"/>'.repeat(5000)}</choice></start>`),
      "1.rng": grammar(`<start><choice>${"<value>a word</value>".repeat(5000)}</choice></start>`),
    },
  ],
  [
    "includes that multiply",
    "10,000",
    odd('<moduleRef url="0.rng"/>'),
    layers("rng", (next) => grammar(next ? `<include href="${next}"/>`.repeat(10) : "")),
  ],
])("%s is refused with a place and the limit, in a small heap", async (_, limit, text, files) => {
  const cwd = folderWith({ "a.odd": text, ...files });
  const { status, stderr } = await odd2rng(["a.odd"], {
    cwd,
    env: { NODE_OPTIONS: "--max-old-space-size=512" },
  });
  expect(stderr).toMatch(new RegExp(`^\\S+:\\d+:\\d+: error: .*limit of ${limit}`, "m"));
  expect(status).toBe(1);
});

test("a flag sets the limit on a file's size", async () => {
  const cwd = folderWith({ "a.odd": model("<empty/>") + " ".repeat(2 ** 20) });
  expect((await odd2rng(["a.odd", "--max-file-size", "1"], { cwd })).stderr).toMatch(
    /^a\.odd:1:1: error: .*limit of 1 MiB a file/,
  );
  expect(await odd2rng(["a.odd", "--max-file-size", "2"], { cwd })).toMatchObject({ status: 0 });
});

test("nesting just within the limit compiles", async () => {
  const cwd = folderWith({
    "a.odd": model(
      `${'<sequence minOccurs="0">'.repeat(990)}<elementRef key="p"/>${"</sequence>".repeat(990)}`,
    ),
  });
  expect(await odd2rng(["a.odd"], { cwd })).toMatchObject({ status: 0, stderr: "" });
});
