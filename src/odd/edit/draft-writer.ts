import type { SourceFile } from "../../diagnostics/location.js";
import type { Replacement } from "../../diagnostics/message.js";
import { memoised } from "../../relaxng/remember.js";
import { contentStartOf, locateEndTag } from "../../xml/locate.js";
import { matchAt } from "../../xml/match-at.js";
import { splitQName } from "../../xml/names.js";
import type { XmlElement } from "../../xml/tree.js";
import { attribute } from "../../xml/tree.js";
import { tokens } from "../../xml/white-space.js";
import type { DraftElement } from "./draft-element.js";
import type { MarkupLayout } from "./layout.js";
import { escapedFor, indentationStep, markupOf, newlineBefore, tagsOf } from "./layout.js";

const writtenAttribute = /\s+([^\s=]+)\s*=\s*(["'])(.*?)\2/gs;
const commentsToLineEnd = /(?:[ \t]*<!--(?:(?!-->)[^\n])*-->)+(?=[ \t]*\n)/y;
const listAttributes = ["include", "except", "start", "defaultExceptions"];

/** Tells whether an element's own tags are in its file. Those of an element from an internal entity are not. */
export function isWritten({ file, name, offset, end }: XmlElement): boolean {
  return end > offset && file.text.startsWith(`<${name}`, offset);
}

/** Turns the difference between draft elements and their originals into replacements, which do not overlap. */
export class DraftWriter {
  readonly replacements: Replacement[] = [];
  readonly #stepOf = memoised(indentationStep);

  write(draft: DraftElement): void {
    const { original } = draft;
    if (!original || !draft.isChanged) return;

    if (draft.isRemoved) this.#remove(original);
    else {
      this.#writeAttributes(draft, original);
      this.#writeChildren(draft, original);
    }
  }

  /** Returns the layout of an element's children. They get lines of their own unless its content is on one line. */
  layoutIn(parent: XmlElement): MarkupLayout {
    const { file, offset, end, namespaces } = parent;
    const step = this.#stepOf(file);
    const start = contentStartOf(parent);
    const children = parent.children.filter((child) => child.kind === "element");
    const ofChild = children
      .filter((child) => child.file === file && isWritten(child))
      .map((child) => newlineBefore(file, child.offset))
      .findLast((each) => each !== undefined);
    const own = newlineBefore(file, offset);
    const isOpen = file.text.slice(start, end).includes("\n") || (children.length === 0 && own !== undefined);
    return {
      newline: ofChild ?? (isOpen ? (own ?? "\n") + step : ""),
      step,
      quote:
        /=\s*(["'])/.exec(file.text.slice(offset, end))?.[1] ?? /ident=(["'])/.exec(file.text)?.[1] ?? '"',
      namespaces,
      prefix: splitQName(parent.name).prefix ?? "",
    };
  }

  #replace(file: SourceFile, start: number, end: number, text: string): void {
    if (end > start || text)
      this.replacements.push({ at: { file, offset: start }, length: end - start, text });
  }

  /** Removes an element, and its line if nothing else is on it. The comments inside the element stay. */
  #remove({ file, offset, end }: XmlElement): void {
    const { text } = file;
    const newline = newlineBefore(file, offset);
    const markup = text.slice(offset, end).matchAll(/<!\[CDATA\[.*?\]\]>|<\?.*?\?>|(<!--.*?-->)/gs);
    const comments = [...markup].filter(([, comment]) => comment);
    const isAlone = newline !== undefined && comments.length === 0 && matchAt(/[ \t]*\n/y, text, end);

    let start = isAlone ? offset - newline.length : offset;
    for (const { 0: comment, index } of comments) {
      this.#replace(file, start, offset + index, start > offset ? (newline ?? "") : "");
      start = offset + index + comment.length;
    }
    this.#replace(file, start, end, "");
  }

  #writeAttributes(draft: DraftElement, original: XmlElement): void {
    const { file, offset, name: tagName } = original;
    const written = [...file.text.slice(offset, contentStartOf(original)).matchAll(writtenAttribute)];
    let tagEnd = offset + 1 + tagName.length;
    for (const { 0: whole, 1: name = "", 2: quote = "", 3: raw = "", index } of written) {
      tagEnd = offset + index + whole.length;
      const value = draft.values.get(name);
      if (value === attribute(original, name)) continue;

      const start = tagEnd - 1 - raw.length;
      if (value === undefined) this.#replace(file, offset + index, tagEnd, "");
      else if (listAttributes.includes(name) && !raw.includes("&"))
        this.#writeList(file, start, raw, tokens(escapedFor(quote, value)));
      else this.#replace(file, start, tagEnd - 1, escapedFor(quote, value));
    }

    for (const [name, value] of draft.values) {
      if (value === attribute(original, name) || written.some(([, each]) => each === name)) continue;
      const quote = written[0]?.[2] ?? this.layoutIn(original).quote;
      this.#replace(file, tagEnd, tagEnd, ` ${name}=${quote}${escapedFor(quote, value)}${quote}`);
    }
  }

  /** Changes a list of names word by word, so that its line breaks stay. */
  #writeList(file: SourceFile, start: number, raw: string, wanted: readonly string[]): void {
    const words = [...raw.matchAll(/(\s*)(\S+)/g)];
    const firstKept = words.find(([, , word = ""]) => wanted.includes(word));
    const from = start + raw.length - raw.trimStart().length;
    const end = Math.max(from, start + raw.trimEnd().length);
    this.#replace(file, from, firstKept ? start + firstKept.index + (firstKept[1]?.length ?? 0) : end, "");
    for (const { 0: whole, 2: word = "", index } of words)
      if (firstKept && index > firstKept.index && !wanted.includes(word))
        this.#replace(file, start + index, start + index + whole.length, "");

    const spaces = words.slice(1).map(([, space = ""]) => space);
    const separator = (spaces.every((space) => space.includes("\n")) && spaces.at(-1)) || " ";
    const added = wanted.filter((name) => !words.some(([, , word]) => word === name));
    if (added.length > 0) this.#replace(file, end, end, (firstKept ? separator : "") + added.join(separator));
  }

  #writeChildren(draft: DraftElement, original: XmlElement): void {
    const { file, end } = original;
    const start = contentStartOf(original);
    const slots = draft.slots.filter((child) => child.original || !child.isRemoved);
    if (slots.every((child) => child.original)) {
      for (const child of slots) this.write(child);
      return;
    }

    const layout = this.layoutIn(original);
    const closing = layout.newline && (newlineBefore(file, original.offset) ?? "\n");
    if (start === end) {
      const content = slots.map((child) => layout.newline + markupOf(child, layout)).join("");
      const tagEnd = original.offset + file.text.slice(original.offset, end - 2).trimEnd().length;
      this.#replace(file, tagEnd, end, `>${content}${closing}</${original.name}>`);
      return;
    }

    const contentEnd = start + file.text.slice(start, locateEndTag(original).offset).trimEnd().length;
    this.#writeSlots(slots, file, start, contentEnd, layout);
    if (!file.text.slice(start, end).includes("\n")) this.#replace(file, contentEnd, contentEnd, closing);
  }

  /** Writes the children that stand between two offsets. New children at the end go after any comments there. */
  #writeSlots(
    slots: readonly DraftElement[],
    file: SourceFile,
    start: number,
    end: number,
    layout: MarkupLayout,
  ): void {
    const lastOld = slots.findLastIndex((child) => originalsIn(child).length > 0);
    let offset = start;
    for (const [index, child] of slots.entries()) {
      const originals = originalsIn(child);
      const [first] = originals;
      const last = originals.at(-1);
      if (!first || !last) {
        const at = index > lastOld ? end : offset;
        this.#replace(file, at, at, layout.newline + markupOf(child, layout));
        continue;
      }

      if (child.original) this.write(child);
      else this.#writeWrapper(child, first, last, layout);
      if (last.file === file && isWritten(last))
        offset = last.end + (matchAt(commentsToLineEnd, file.text, last.end)?.[0].length ?? 0);
    }
  }

  /** Writes the tags of a new element around old ones, whose lines are indented by one more step. */
  #writeWrapper(wrapper: DraftElement, first: XmlElement, last: XmlElement, layout: MarkupLayout): void {
    const { file, offset } = first;
    const { start, end, inner } = tagsOf(wrapper, layout);
    this.#replace(file, offset, offset, `${start}>${inner.newline}`);
    for (const { 0: indent, index } of file.text.slice(offset, last.end).matchAll(/\n[ \t]*(?=<)/g)) {
      const at = offset + index + indent.length;
      if (layout.newline) this.#replace(file, at, at, layout.step);
    }
    this.#writeSlots(wrapper.children, file, offset, last.end, inner);
    this.#replace(file, last.end, last.end, layout.newline + end);
  }
}

/** Returns the element's original, or for a new element the originals that it wraps. */
function originalsIn(draft: DraftElement): XmlElement[] {
  return draft.original ? [draft.original] : draft.children.flatMap(originalsIn);
}
