import { expect, test } from "vitest";
import { explain, validate } from "../../src/index.js";
import { example, odd2rng } from "../support/files.js";
import { inMemory, inTei, modules, odd } from "../support/odd.js";

const ask = (body, question) => explain(odd(body), question, inMemory());
const change = (ident, inner) => `<elementSpec ident="${ident}" mode="change">${inner}</elementSpec>`;
const attDef = (ident, mode, inner = "") =>
  `<attList><attDef ident="${ident}" mode="${mode}">${inner}</attDef></attList>`;
const closed = attDef("rend", "change", '<valList type="closed" mode="add"><valItem ident="one"/></valList>');

test.each([
  ["p", ['"p" is declared', '"p" is selected with the module "prose"']],
  [
    "p/hi",
    [
      'the content model of "p" refers to the macro "macro.phrases"',
      'the macro "macro.phrases" refers to the class "model.phrase"',
      'the element "hi" is a member of "model.phrase"',
      '"hi" is selected with the module "prose"',
    ],
  ],
  [
    "p/@rend=one",
    [
      '"p" is a member of the class "att.global"',
      '"att.global" declares the attribute "rend"',
      "the attribute is changed",
      '"att.global" is selected with the module "base"',
      '"one" is a listed value',
    ],
  ],
])("%s: yes, with the chain", async (question, chain) => {
  const { allowed, steps } = await ask(
    modules + (question.includes("=") ? change("p", closed) : ""),
    question,
  );
  expect([allowed, steps.map(({ message }) => message)]).toEqual([true, chain]);
  expect(steps.every(({ url, line }) => url && line > 1)).toBe(true);
});

test.each([
  [
    '<moduleRef key="base"/><moduleRef key="prose" except="hi"/>',
    "p/hi",
    'the moduleRef for "prose" names it in @except',
  ],
  [modules, "p/signed", 'is in the module "letters", which is not selected'],
  [
    modules + change("hi", '<classes mode="change"><memberOf key="model.phrase" mode="delete"/></classes>'),
    "p/hi",
    '"hi" is no longer a member of "model.phrase"',
  ],
  [
    modules + change("p", '<content><elementRef key="date"/></content>'),
    "p/hi",
    'the content model of "p" is replaced',
  ],
  [modules, "hi/p", 'has neither "p" nor one of its classes'],
  [modules + change("hi", "<content><textNode/></content>"), "hi/p", 'has neither "p"'],
  [modules + change("hi", '<content><dataRef name="date"/></content>'), "hi/p", 'has neither "p"'],
  [
    modules + change("p", '<classes mode="replace"/>'),
    "p/@rend",
    '"p" is no longer a member of "att.global"',
  ],
  [modules, "p/@type", 'neither "p" nor any of its classes declares it'],
  [modules, "p/@mine", 'neither "p" nor any of its classes declares it'],
  [modules + change("p", closed), "p/@rend=two", 'it takes only a list of "one"'],
  [modules, "date/@when=soon", "it takes only"],
])("%s %s: no, and the remedy works", async (body, question, reason) => {
  const { allowed, steps, remedies } = await ask(body, question);
  expect([allowed, steps.map(({ message }) => message).join("\n")]).toEqual([
    false,
    expect.stringContaining(reason),
  ]);
  expect(await ask(body + remedies.map(({ lines }) => lines).join(""), question)).toMatchObject({
    allowed: true,
    warnings: [],
  });
});

test.each([
  ['<elementSpec ident="hi" mode="delete"/>', "hi", 'the element "hi" is deleted'],
  [
    '<classSpec ident="model.phrase" type="model" mode="delete"/>',
    "p/hi",
    'the class "model.phrase" is deleted',
  ],
  [change("p", attDef("rend", "delete")), "p/@rend", 'the attribute "rend" is deleted from "p"'],
])("%s: %s names the declaration to take out", async (declaration, question, message) => {
  const { steps, remedies } = await ask(`${modules}\n${declaration}`, question);
  expect([steps, remedies]).toMatchObject([[{ message, line: 3 }], [{ at: { line: 3 } }]]);
});

test.each([
  ["dat", "date"],
  ["p/dat", "date"],
  ["date/@whne", "when"],
])("%s gets the nearest name", async (question, name) => {
  expect((await ask(modules, question)).message).toContain(`Did you mean "${name}"?`);
});

test.each(["<p>", "<p>/@rend", "<p>/<hi>", "<p/>/@rend=a", "tei:p/tei:hi"])(
  "%s is about p",
  async (question) => {
    expect((await ask(modules, question)).allowed).toBe(true);
  },
);

test("validate gives the same reason", async () => {
  const schema = odd(
    `<moduleRef key="base"/>\n<moduleRef key="prose" except="hi"/>\n${change("p", attDef("rend", "delete"))}`,
  );
  const { documents } = await validate([schema], [inTei('<p rend="1"><hi/><mine/></p>')], inMemory());
  expect(
    documents[0].diagnostics.map(({ message, related }) => [
      message.split("In the ODD, ")[1],
      related?.[0].line,
    ]),
  ).toEqual([
    ['the attribute "rend" is deleted from "p".', 4],
    ['the element "hi" is left out: the moduleRef for "prose" names it in @except.', 3],
    [undefined, undefined],
  ]);
});

test("the command prints the answer, and refuses what is no question", async () => {
  const { status, stdout } = await odd2rng(["explain", example("letters.odd"), "p/note"]);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /^No: "p" cannot hold "note"\.\n {2}\S+letters\.odd:\d+: .*\nTo allow it, include the element "note":\n {2}\S+letters\.odd:\d+\n {2}- .*except.*\n {2}\+ <moduleRef/,
  );
  expect((await odd2rng(["explain", example("letters.odd"), "p/hi/hi"])).status).toBe(2);
});
