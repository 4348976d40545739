import type { Diagnostic } from "./diagnostics.js";

const excerptWidth = 120;

/** `file:line:col: error: message [code]`, then the source line with a caret under the column. */
export function formatDiagnostic(found: Diagnostic, fileName: string): string {
  const place = found.url ? `${fileName}:${found.line}:${found.column}` : "odd2rng";
  const heading = printable(`${place}: ${found.severity}: ${found.message} [${found.code}]`);
  if (!found.sourceLine) return `${heading}\n`;

  const indent = Math.min(Math.max(0, found.sourceLine.search(/\S/)), found.column - 1);
  const from = Math.max(indent, found.column - 1 - excerptWidth / 2);
  const excerpt = printable(found.sourceLine.slice(from, from + excerptWidth));
  return `${heading}\n  | ${excerpt}\n  | ${" ".repeat(found.column - 1 - from)}^\n`;
}

/** A file's text must not reach the terminal as control sequences. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}
