import { writeFileSync } from "node:fs";

const RNG = "http://relaxng.org/ns/structure/1.0";
const TEI = "http://www.tei-c.org/ns/1.0";
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");
const xi = (attributes) => `<include xmlns="http://www.w3.org/2001/XInclude" ${attributes}/>`;

const matching = (expression) =>
  `<element xmlns="${RNG}" name="p" datatypeLibrary="http://www.w3.org/2001/XMLSchema-datatypes"><oneOrMore><element name="p">
    <data type="string"><param name="pattern">${expression}</param></data></element></oneOrMore></element>`;
const counting = (content) =>
  `<schemaSpec xmlns="${TEI}" ident="s" start="p"><elementSpec ident="p"><content>${content}</content></elementSpec><elementSpec ident="a"/></schemaSpec>`;
const anything = `<grammar xmlns="${RNG}"><start><ref name="p"/></start><define name="p"><element name="p">
  <zeroOrMore><choice><attribute><anyName/></attribute><text/><ref name="p"/></choice></zeroOrMore></element></define></grammar>`;
const items = `<p xmlns="${TEI}">${"<a/>".repeat(5000)}</p>`;

/** A schema and a text, each near a limit of docs/limits.md. The last is past one. */
const inputs = {
  ".{0,1000}": [matching(".{0,1000}"), `<p>${times(100, (n) => `<p>${n} ${"word ".repeat(190)}</p>`)}</p>`],
  "(a{1,300}){1,300}": [matching("(a{1,300}){1,300}"), `<p><p>${"a".repeat(90_000)}</p></p>`],
  'maxOccurs="9999"': [counting('<elementRef key="a" maxOccurs="9999"/>'), items],
  "nested counts": [
    counting('<sequence maxOccurs="100"><elementRef key="a" maxOccurs="100"/></sequence>'),
    items,
  ],
  "5,000 pointers": [
    anything,
    `<p>${times(5000, (n) => xi(`href="part.xml" xpointer="${n % 2 ? `p${n}` : `xpointer(//p[@xml:id='p${n}'])`}"`))}</p>`,
  ],
  "1 MB included 50 times": [anything, `<p>${xi('href="part.xml"').repeat(50)}</p>`],
  "1 MB included 9,000 times": [anything, `<p>${xi('href="part.xml"').repeat(9000)}</p>`, true],
};

export function limitCases({ inScratch, odd2rng }) {
  writeFileSync(
    inScratch("part.xml"),
    `<p>${times(20_000, (n) => `<p xml:id="p${n}">a few words about a person</p>`)}</p>`,
  );
  return Object.entries(inputs).map(([name, [schema, text, mayFail]], index) => {
    const files = [inScratch(`limit-${index}.schema`), inScratch(`limit-${index}.xml`)];
    writeFileSync(files[0], schema);
    writeFileSync(files[1], text);
    return { name: `limits: ${name}`, command: odd2rng("validate", ...files), mayFail };
  });
}
