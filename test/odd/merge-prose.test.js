import { expect, test } from "vitest";
import { compileText, odd, TEI } from "../support/odd.js";

const remarks = (words, attributes = "") => `<remarks ${attributes}><p>${words}</p></remarks>`;
const source = `<TEI xmlns="${TEI}"><elementSpec ident="p" module="m">
  <attList><attDef ident="a"><valDesc>values</valDesc></attDef></attList>
  ${remarks("use", 'ident="use"')}${remarks("past", 'ident="past" xml:lang="en"')}${remarks("passé", 'ident="past" xml:lang="fr"')}
</elementSpec></TEI>`;
const compiled = (inner) =>
  compileText(
    odd(
      `<moduleRef key="m"/><elementSpec ident="p" mode="change">${inner}</elementSpec>`,
      'start="p" source="s.xml"',
    ),
    { "s.xml": source },
    { to: "odd" },
  );
const wordsIn = (text) => [...text.matchAll(/<(?:p|valDesc)>(.*?)</g)].map(([, words]) => words).join(" ");

test.each([
  ['<remarks ident="past" mode="delete"/>', "values use"],
  ['<remarks ident="past" mode="delete" xml:lang="fr"/>', "values use past"],
  ['<remarks mode="delete"/>', "values"],
  [remarks("new", 'ident="care"'), "values use past passé new"],
  [remarks("new", 'mode="add"'), "values use past passé new"],
  [remarks("new", 'ident="past" mode="replace" xml:lang="en"'), "values new use passé"],
  [remarks("new"), "values new"],
  ['<attList><attDef ident="a" mode="change"><valDesc mode="delete"/></attDef></attList>', "use past passé"],
])("%s leaves %s", async (inner, words) => {
  const { text, warnings } = await compiled(inner);
  expect([wordsIn(text), text.includes('mode="delete"'), warnings]).toEqual([words, false, []]);
});

test("a delete of remarks that are not there is told of", async () => {
  expect((await compiled('<remarks ident="pats" mode="delete"/>')).warnings).toMatchObject([
    { fault: "no-such-remarks", message: 'there is no remarks "pats" to delete. Did you mean "past"?' },
  ]);
});
