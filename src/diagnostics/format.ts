import type { Diagnostic } from "./diagnostics.js";

const excerptWidth = 120;

/** `file:line:col: error: message [code]`, the source line with the range underlined, and the related places. */
export function formatDiagnostic(found: Diagnostic, nameOf: (url: string) => string): string {
  const place = found.url ? `${nameOf(found.url)}:${found.line}:${found.column}` : "odd2rng";
  let text = `${printable(`${place}: ${found.severity}: ${found.message} [${found.code}]`)}\n${excerptOf(found)}`;
  for (const { url, line, column, message } of found.related ?? [])
    text += `${printable(`  = ${message}: ${nameOf(url)}:${line}:${column}`)}\n`;
  return text;
}

/** Of a range over several lines, the first is shown. */
function excerptOf({ code, fault = code, line, column, endLine, endColumn, sourceLine }: Diagnostic): string {
  if (!sourceLine) return "";

  const start = column - 1;
  const indent = Math.min(Math.max(0, sourceLine.search(/\S/)), start);
  const from = Math.max(indent, start - excerptWidth / 2);
  const excerpt = sourceLine.slice(from, from + excerptWidth);
  const end = Math.min(
    from + excerpt.length,
    endLine === line && endColumn ? endColumn - 1 : sourceLine.length,
  );
  const underline = `${" ".repeat(start - from)}${"^".padEnd(end - start, "~")}`;
  return `  | ${printable(excerpt)}\n  | ${underline}${fault === code ? "" : ` ${fault}`}\n`;
}

/** A file's text must not reach the terminal as control sequences. */
export function printable(text: string): string {
  return text.replace(/[^ -~\xA0-\uFFFF]/g, " ");
}
