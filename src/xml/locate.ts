import type { Location, SourceFile } from "../diagnostics/location.js";
import { matchAt } from "./match-at.js";
import { pastPadding } from "./padding.js";
import type { BareElement } from "./tree.js";

// The tree keeps only where each element starts and ends. These functions find a finer position when a message needs
// one, by reading the source text again.

const startTag = /<[^\s/>]+(?:\s+[^\s=>]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*\/?>/y;

/** Returns the offset just past an element's start tag. */
export function contentStartOf({ file, offset }: BareElement): number {
  return matchAt(startTag, file.text, offset) ? startTag.lastIndex : offset;
}

/** Locates an attribute, or one word of its value. Falls back on the element if the attribute is not written there. */
export function locateAttribute(owner: BareElement, name: string, word?: string): Location {
  return new AttributeLocation(owner, name, word);
}

/** Most attribute locations are never reported, so the offset is computed on demand. */
class AttributeLocation implements Location {
  readonly file: SourceFile;
  readonly #owner: BareElement;
  readonly #name: string;
  readonly #word: string | undefined;
  #offset: number | undefined;

  constructor(owner: BareElement, name: string, word: string | undefined) {
    this.file = owner.file;
    this.#owner = owner;
    this.#name = name;
    this.#word = word;
  }

  get offset(): number {
    this.#offset ??= offsetOfAttribute(this.#owner, this.#name, this.#word);
    return this.#offset;
  }
}

const tagName = /<[^\s/>]+/y;
const nextAttribute = /(\s+)([^\s=>]+)\s*=\s*("[^"]*"|'[^']*')/y;

function offsetOfAttribute({ file: { text }, offset }: BareElement, name: string, word?: string): number {
  tagName.lastIndex = offset;
  if (!tagName.test(text)) return offset;

  nextAttribute.lastIndex = tagName.lastIndex;
  for (let match = nextAttribute.exec(text); match; match = nextAttribute.exec(text)) {
    if (match[2] !== name) continue;

    const [, space = "", , quoted = ""] = match;
    const inValue = word && [...quoted.matchAll(/[^\s"']+/g)].find(([candidate]) => candidate === word);
    return inValue ? nextAttribute.lastIndex - quoted.length + inValue.index : match.index + space.length;
  }
  return offset;
}

export function locateEndTag(owner: BareElement): Location {
  return {
    file: owner.file,
    offset: Math.max(owner.offset, owner.file.text.lastIndexOf("<", owner.end - 1)),
  };
}

/** Locates the text that follows `previous`, or without `previous` the text that follows the start tag of `parent`. */
export function locateText(parent: BareElement, previous: BareElement | undefined): Location {
  if (previous && previous.file !== parent.file) return parent;

  const { file } = parent;
  const start = previous ? previous.end : contentStartOf(parent);
  if (start > file.text.length) return parent;

  const offset = pastPadding(file.text, start);
  const length = file.text.slice(offset, file.text.indexOf("<", offset)).trimEnd().length;
  return length > 0 ? { file, offset, length } : { file, offset };
}

/**
 * Locates a text, comment or instruction. The search starts after `previous`, or else at the start of the content of
 * `parent` or of the file, and passes over `skipped` comments and instructions.
 */
export function locateChild(
  file: SourceFile,
  parent: BareElement | undefined,
  previous: BareElement | undefined,
  skipped: number,
  isText: boolean,
): Location {
  if (previous && previous.file !== file) return parent ?? previous;

  const markup = /<!\[CDATA\[.*?\]\]>|<\?xml\s.*?\?>|(<!--.*?-->|<\?.*?\?>)/gs;
  let offset = previous ? previous.end : parent ? contentStartOf(parent) : 0;
  markup.lastIndex = offset;
  for (let left = skipped + Number(!isText); left > 0; ) {
    const match = markup.exec(file.text);
    if (!match || (parent && match.index >= parent.end)) return parent ?? { file, offset };
    if (match[1]) left--;
    offset = isText ? markup.lastIndex : match.index;
  }

  const blank = /[ \t\n]*(?=[^<\s])/y;
  blank.lastIndex = offset;
  return { file, offset: isText && blank.test(file.text) ? blank.lastIndex : offset };
}

/** Locates an element's local name in its start tag, and in its end tag if it has one. */
export function locateLocalName(owner: BareElement): Location[] {
  const { file, name, local } = owner;
  const prefix = name.length - local.length;
  const { offset: endTag } = locateEndTag(owner);
  const offsets = endTag > owner.offset ? [owner.offset + 1, endTag + 2] : [owner.offset + 1];
  return offsets.map((offset) => ({ file, offset: offset + prefix }));
}
