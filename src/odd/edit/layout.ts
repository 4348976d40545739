import type { SourceFile } from "../../diagnostics/location.js";
import { appendTo } from "../../relaxng/remember.js";
import { freshName, usualPrefixes } from "../../xml/namespaces.js";
import { escapeAttribute, escapeText } from "../../xml/serialize.js";
import type { Namespaces } from "../../xml/tree.js";
import type { DraftElement } from "./draft-element.js";

/** A layout says how new markup is written at one place in a file, so that it looks like the markup around it. */
export interface MarkupLayout {
  /** This is a line feed and the indentation. It is empty where the markup stands on one line. */
  readonly newline: string;
  /** This is one level of indentation. */
  readonly step: string;
  readonly quote: string;
  readonly namespaces: Namespaces;
  /** This prefix is used if it is bound to the right namespace, although another may be too. */
  readonly prefix: string;
}

/** Returns the line feed and the indentation before an offset, or undefined if the line has more before it. */
export function newlineBefore({ text }: SourceFile, offset: number): string | undefined {
  let start = offset;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return start === 0 || text[start - 1] === "\n" ? `\n${text.slice(start, offset)}` : undefined;
}

/** Returns the white space by which a file's tags are most often indented from the tags before them. */
export function indentationStep({ text }: SourceFile): string {
  const steps = new Map<string, number[]>();
  let previous = "";
  for (const { 1: indent = "", index } of text.matchAll(/^([ \t]*)</gm)) {
    if (indent !== previous && indent.startsWith(previous))
      appendTo(steps, indent.slice(previous.length), index);
    previous = indent;
  }
  return [...steps].sort(([, one], [, other]) => other.length - one.length)[0]?.[0] ?? "  ";
}

export function escapedFor(quote: string, value: string): string {
  const escaped = escapeAttribute(value);
  return quote === "'" ? escaped.replaceAll("'", "&apos;") : escaped;
}

/** Returns the start tag of a new element without its closing bracket, its end tag, and the layout of its children. */
export function tagsOf(draft: DraftElement, layout: MarkupLayout) {
  const { newline, step, quote } = layout;
  const bound = [layout.prefix, ...layout.namespaces.keys()].find(
    (each) => layout.namespaces.get(each) === draft.ns,
  );
  const prefix = bound ?? freshName(usualPrefixes.get(draft.ns) ?? "ns", layout.namespaces);
  const values = new Map(draft.values);
  if (bound === undefined) values.set(`xmlns:${prefix}`, draft.ns);

  const namespaces = new Map(layout.namespaces);
  const name = prefix ? `${prefix}:${draft.local}` : draft.local;
  let start = `<${name}`;
  for (const [key, value] of values) {
    const declared = /^xmlns:(.+)/.exec(key)?.[1];
    if (declared && namespaces.get(declared) === value) continue;
    if (declared) namespaces.set(declared, value);
    start += ` ${key}=${quote}${escapedFor(quote, value)}${quote}`;
  }
  return { start, end: `</${name}>`, inner: { ...layout, namespaces, newline: newline && newline + step } };
}

/** Writes a new element. */
export function markupOf(draft: DraftElement, layout: MarkupLayout): string {
  const { start, end, inner } = tagsOf(draft, layout);
  const children = draft.children.map((child) => inner.newline + markupOf(child, inner));
  if (children.length > 0) return `${start}>${children.join("")}${layout.newline}${end}`;
  return draft.text ? `${start}>${escapeText(draft.text)}${end}` : `${start}/>`;
}
