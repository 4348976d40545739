// XML has four white space characters. JavaScript's trim() and \s know more, such as the no-break space.

const notBlank = /[^ \t\n\r]/;
const uncollapsed = /[\t\n\r]| {2}|^ | $/;

export function isBlank(text: string): boolean {
  return !notBlank.test(text);
}

export function collapse(text: string): string {
  if (!uncollapsed.test(text)) return text;
  return text.replace(/[ \t\n\r]+/g, " ").replace(/^ | $/g, "");
}

export function tokens(text: string | undefined): string[] {
  return text?.match(/[^ \t\n\r]+/g) ?? [];
}
