// XML 1.0, fifth edition, productions 4 and 4a, without the colon. Surrogates stand for planes 1 to 14.
const startCharacters =
  "A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C\\u200D\\u2070-\\u218F" +
  "\\u2C00-\\u2FEF\\u3001-\\uDB7F\\uF900-\\uFDCF\\uFDF0-\\uFFFD";
const nameCharacters = `${startCharacters}\\-.0-9\\xB7\\u0300-\\u036F\\u203F\\u2040\\uDC00-\\uDFFF`;

/** Sources for regular expressions. */
export const ncName = `[${startCharacters}][${nameCharacters}]*`;
export const qName = `${ncName}(?::${ncName})?`;

function matcher(source: string): (text: string) => boolean {
  const whole = new RegExp(`^${source}$`);
  return (text) => whole.test(text);
}

export const isNcName = matcher(ncName);
export const isQName = matcher(qName);
export const isName = matcher(`[:${startCharacters}][:${nameCharacters}]*`);
export const isNameToken = matcher(`[:${nameCharacters}]+`);

export function splitQName(name: string): { prefix: string; local: string } {
  const colon = name.indexOf(":");
  return { prefix: colon === -1 ? "" : name.slice(0, colon), local: name.slice(colon + 1) };
}
