import { grammar } from "./odd.js";

export const warning = 'role="warning"';
export const check = (test, message = "Number it.", attributes = "") =>
  `<sch:assert test="${test}" ${attributes}>${message}</sch:assert>`;
export const rule = (context, body) => `<sch:rule context="${context}">${body}</sch:rule>`;
export const pattern = (rules, attributes = "") => `<sch:pattern ${attributes}>${rules}</sch:pattern>`;

const optional = (name) => `<optional><attribute name="${name}"/></optional>`;

/** Returns a grammar with these rules. Its `r` holds `a` with @n and @k, `b` with @n, and whatever `more` allows. */
export function withRules(rules, more = "") {
  return grammar(
    `${rules}
    <start><element name="r"><ref name="content"/></element></start>
    <define name="content"><zeroOrMore><choice>${more}
      <element name="a">${optional("n")}${optional("k")}<ref name="content"/></element>
      <element name="b">${optional("n")}<ref name="content"/></element>
    </choice></zeroOrMore></define>`,
    'xmlns:sch="http://purl.oclc.org/dsdl/schematron" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:f="urn:f"',
  );
}
