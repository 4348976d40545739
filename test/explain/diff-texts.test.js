import { expect, test } from "vitest";
import { diff } from "../../src/index.js";
import { inMemory, XSD } from "../support/odd.js";
import { check, pattern, rule, warning, withRules } from "../support/small-rules.js";

/** Returns what `diff` says of one text, with each place as "file:line". */
async function tried(before, after, text) {
  const files = { "old.rng": before, "new.rng": after, "text.xml": text, "side.xml": "<r><a/></r>" };
  const { changes, texts } = await diff("old.rng", "new.rng", { ...inMemory(files), texts: ["text.xml"] });
  const nameOf = (url) => url.split("/").at(-1);
  const placeOf = ({ url, line }) => `${nameOf(url)}:${line}`;
  return {
    broken: texts.broken.map(placeOf),
    traced: changes.flatMap((change) => change.texts.map(placeOf)),
    invalidBefore: texts.invalidBefore.map(nameOf),
    mended: texts.mended.map(nameOf),
  };
}

const onA = (...parts) => withRules(pattern(rule("a", check(...parts))));
const untouched = { broken: [], traced: [], invalidBefore: [], mended: [] };
const broken = { broken: ["text.xml:2"], traced: ["text.xml:2"] };
const invalid = { invalidBefore: ["text.xml"] };

test.each([
  ["a warning becomes an error", onA("@n", "No.", warning), onA("@n", "No."), broken],
  [
    "an error becomes a warning",
    onA("@n", "No."),
    onA("@n", "No.", warning),
    { ...invalid, mended: ["text.xml"] },
  ],
  ["a warning is new", withRules(""), onA("@n", "No.", warning), { traced: ["text.xml:2"] }],
  ["a test can no longer be evaluated", onA("@k"), onA("@k > 1"), broken],
  ["a test can now be evaluated", onA("@k > 1"), onA("@k"), { ...invalid, mended: ["text.xml"] }],
  ["a test fails under both schemas", onA("@k > 1"), onA("@k > 2"), invalid],
  ["a rule cannot be run", onA("@k"), onA("$k"), { broken: ["text.xml:1"], traced: ["text.xml:1"] }],
  ["a message is reworded", onA("@n", "No."), onA("@n", "Never."), invalid],
  [
    "a test and its message are reworded",
    onA("@n", "Number it."),
    onA("exists(@n)", "Number it well."),
    invalid,
  ],
  ["a finding gets a subject", onA("@n", "No."), onA("@n", "No.", 'subject=".."'), invalid],
  [
    "an invalid text gets another fault",
    onA("@n"),
    withRules(pattern(rule("a", check("@n") + check("b", "Fill it.")))),
    { ...invalid, ...broken },
  ],
  [
    "a rule finds fault with another file",
    withRules(""),
    withRules(pattern(rule("a", check("@n")), `documents="'side.xml'"`)),
    { broken: ["text.xml:1"], traced: ["text.xml:1"] },
  ],
])("the verdict on a text is reported when %s", async (_, before, after, expected) => {
  expect(await tried(before, after, '<r>\n<a k="x"/></r>')).toEqual({ ...untouched, ...expected });
});

test.each([
  ["ID", '<r><c to="x"/>\n<c to="x"/></r>'],
  ["IDREF", '<r>\n<c to="x"/></r>'],
])(
  "an attribute that becomes an %s breaks a text, and mends it when it ceases to be one",
  async (type, text) => {
    const [plain, typed] = ["NCName", type].map((each) =>
      withRules(
        "",
        `<element name="c"><attribute name="to"><data type="${each}" datatypeLibrary="${XSD}"/></attribute></element>`,
      ),
    );
    expect(await tried(plain, typed, text)).toMatchObject({ broken: ["text.xml:2"], mended: [] });
    expect(await tried(typed, plain, text)).toMatchObject({ broken: [], mended: ["text.xml"] });
  },
);
