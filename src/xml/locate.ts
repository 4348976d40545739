import type { Location, SourceFile } from "../diagnostics/location.js";
import type { XmlElement } from "./tree.js";

// The tree keeps only where each element starts and ends. Finer places are found when a message needs one.

const startTag = /<[^\s/>]+(?:\s+[^\s=]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*\/?>/y;

function startTagOf({ file, offset }: XmlElement): string {
  startTag.lastIndex = offset;
  return startTag.exec(file.text)?.[0] ?? "";
}

/** Where an attribute is written, or one word of its value. Falls back on the element. */
export function locateAttribute(owner: XmlElement, name: string, word?: string): Location {
  return new AttributeLocation(owner, name, word);
}

/** Most are never reported, so the offset is worked out on demand. */
class AttributeLocation implements Location {
  readonly file: SourceFile;
  readonly #owner: XmlElement;
  readonly #name: string;
  readonly #word: string | undefined;

  constructor(owner: XmlElement, name: string, word: string | undefined) {
    this.file = owner.file;
    this.#owner = owner;
    this.#name = name;
    this.#word = word;
  }

  get offset(): number {
    return this.#owner.offset + offsetInTag(startTagOf(this.#owner), this.#name, this.#word);
  }
}

function offsetInTag(tag: string, name: string, word: string | undefined): number {
  for (const match of tag.matchAll(/([^\s=]+)(\s*=\s*)("[^"]*"|'[^']*')/g)) {
    const [, found = "", equals = "", quoted = ""] = match;
    if (found !== name) continue;

    const inValue = [...quoted.matchAll(/[^\s"']+/g)].find(([candidate]) => candidate === word);
    return match.index + (inValue ? found.length + equals.length + inValue.index : 0);
  }
  return 0;
}

export function locateEndTag(owner: XmlElement): Location {
  return {
    file: owner.file,
    offset: Math.max(owner.offset, owner.file.text.lastIndexOf("<", owner.end - 1)),
  };
}

/** Where the text starts that follows `previous`, or else the start tag of `parent`. */
export function locateText(parent: XmlElement, previous: XmlElement | undefined): Location {
  if (previous && previous.file !== parent.file) return parent;

  const padding = /(?:\s|<!--.*?-->|<\?.*?\?>)*/sy;
  padding.lastIndex = previous ? previous.end : parent.offset + startTagOf(parent).length;
  if (!padding.test(parent.file.text)) return parent;

  const { file } = parent;
  const offset = padding.lastIndex;
  const length = file.text.slice(offset, file.text.indexOf("<", offset)).trimEnd().length;
  return length > 0 ? { file, offset, length } : { file, offset };
}

/**
 * Where a text, comment or instruction is: after `previous`, or else at the start of `parent` or of the file, and past
 * `skipped` comments and instructions.
 */
export function locateChild(
  file: SourceFile,
  parent: XmlElement | undefined,
  previous: XmlElement | undefined,
  skipped: number,
  isText: boolean,
): Location {
  if (previous && previous.file !== file) return parent ?? previous;

  const markup = /<!\[CDATA\[.*?\]\]>|<\?xml\s.*?\?>|(<!--.*?-->|<\?.*?\?>)/gs;
  let offset = previous ? previous.end : parent ? parent.offset + startTagOf(parent).length : 0;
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

/** Where an element's local name is written: in its start tag, and in its end tag if it has one. */
export function locateLocalName(owner: XmlElement): Location[] {
  const { file, name, local } = owner;
  const prefix = name.length - local.length;
  const { offset: endTag } = locateEndTag(owner);
  const offsets = endTag > owner.offset ? [owner.offset + 1, endTag + 2] : [owner.offset + 1];
  return offsets.map((offset) => ({ file, offset: offset + prefix }));
}
