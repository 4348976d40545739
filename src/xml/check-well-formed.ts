import { fail } from "../diagnostics/diagnostics.js";
import { limits } from "../diagnostics/limits.js";
import type { Location } from "../diagnostics/location.js";
import { illegalCharacter } from "./entities.js";
import { ncName, qName } from "./names.js";
import { type Outline, type RawAttribute, Span, type StartTag } from "./outline.js";

const space = "[ \\t\\n\\r]";
const equals = `${space}*=${space}*`;
/** With lone surrogates, these are the illegal characters. The two are much quicker to look for apart. */
const controlCharacter = /[^\t\n\r\x20-\uFFFD]/;
const name = new RegExp(qName, "y");
const attribute = new RegExp(`${space}+(${qName})${equals}(?:"([^"<]*)"|'([^'<]*)')`, "y");
const tagEnd = new RegExp(`${space}*/?>`, "y");
const endTag = new RegExp(`</(${qName})${space}*>`, "y");
const reference = new RegExp(`&(#\\w+|${ncName});`, "y");
const instruction = new RegExp(`<\\?(${ncName})(?:\\?>|${space}[^]*?\\?>)`, "y");
const xmlDeclaration = new RegExp(
  `^<\\?xml${space}+version${equals}(["'])1\\.\\d+\\1(?:${space}+encoding${equals}(["'])[A-Za-z][\\w.-]*\\2)?` +
    `(?:${space}+standalone${equals}(["'])(?:yes|no)\\3)?${space}*\\?>`,
);

export interface Markup {
  readonly text: string;
  /** A document has one root; the replacement text of an entity may be any balanced content. */
  readonly isDocument: boolean;
  locate(offset: number): Location;
  onReference(name: string, at: Location): void;
}

/** A bound on the start tags that are remembered, since those with an ID never recur. */
const tagsRemembered = 20_000;

/** Refuses what XML 1.0 refuses and fast-xml-parser would let pass. */
export function checkWellFormed(markup: Markup): Outline {
  return new Scanner(markup).scan();
}

class Scanner {
  readonly #markup: Markup;
  readonly #text: string;
  readonly #whole: Span;
  /** The elements that are not closed yet. */
  readonly #open: Span[] = [];
  readonly #blanked: string[] = [];
  /** By their text. Most start tags recur, and are then neither checked nor read again. */
  readonly #tags = new Map<string, StartTag>();
  /** The last span so far in the innermost open element. */
  #previous: Span | undefined;
  #blankedTo = 0;
  #hasRoot = false;
  #nextAmpersand: number;
  #nextSectionEnd: number;

  constructor(markup: Markup) {
    this.#markup = markup;
    this.#text = markup.text;
    this.#whole = new Span(undefined, 0, markup.text.length);
    this.#nextAmpersand = markup.text.indexOf("&");
    this.#nextSectionEnd = markup.text.indexOf("]]>");
  }

  scan(): Outline {
    const text = this.#text;
    const illegal = controlCharacter.test(text) || !text.isWellFormed() ? text.search(illegalCharacter) : -1;
    if (illegal !== -1) {
      const code = text.charCodeAt(illegal).toString(16).toUpperCase().padStart(4, "0");
      this.#refuse(illegal, `the character U+${code} is not allowed in XML.`);
    }

    for (let offset = 0; offset < text.length; ) {
      const bracket = text.indexOf("<", offset);
      this.#characters(offset, bracket === -1 ? text.length : bracket);
      offset = bracket === -1 ? text.length : this.#tag(bracket);
    }

    const unclosed = this.#open.at(-1);
    if (unclosed)
      this.#refuse(unclosed.start, `<${unclosed.tag?.name}> is never closed. Is the file cut off?`);
    if (this.#markup.isDocument && !this.#hasRoot)
      this.#refuse(0, "the file is empty: it has no root element.");
    return { text, parsable: this.#blanked.join("") + text.slice(this.#blankedTo), whole: this.#whole };
  }

  get #outsideRoot(): boolean {
    return this.#markup.isDocument && this.#open.length === 0;
  }

  #refuse(offset: number, message: string): never {
    fail("malformed-xml", this.#markup.locate(offset), message);
  }

  #match(expression: RegExp, offset: number): RegExpExecArray | null {
    expression.lastIndex = offset;
    return expression.exec(this.#text);
  }

  #characters(start: number, end: number): void {
    if (this.#outsideRoot) {
      const stray = this.#text.slice(start, end).search(/[^ \t\n\r]/);
      if (stray !== -1)
        this.#refuse(start + stray, "there is text outside the root element. Is this file XML?");
    }
    if (this.#nextSectionEnd !== -1 && this.#nextSectionEnd < end) {
      this.#nextSectionEnd = this.#text.indexOf("]]>", start);
      if (this.#nextSectionEnd !== -1 && this.#nextSectionEnd < end) {
        this.#refuse(this.#nextSectionEnd, '"]]>" is not allowed in text. Write "]]&gt;".');
      }
    }
    this.#references(start, end);
  }

  #references(start: number, end: number): void {
    if (this.#nextAmpersand !== -1 && this.#nextAmpersand < start)
      this.#nextAmpersand = this.#text.indexOf("&", start);

    while (this.#nextAmpersand !== -1 && this.#nextAmpersand < end) {
      const offset = this.#nextAmpersand;
      const entity = this.#match(reference, offset)?.[1];
      if (!entity) this.#refuse(offset, 'this "&" starts no entity reference. Write "&amp;".');
      this.#markup.onReference(entity, this.#markup.locate(offset));
      this.#nextAmpersand = this.#text.indexOf("&", offset + 1);
    }
  }

  /** Checks the markup at `offset`, and returns where it ends. */
  #tag(offset: number): number {
    switch (this.#text[offset + 1]) {
      case "/":
        return this.#endTag(offset);
      case "?":
        return this.#instruction(offset);
      case "!":
        return this.#commentOrSection(offset);
      default:
        return this.#startTag(offset);
    }
  }

  #add(span: Span): void {
    if (this.#previous) this.#previous.next = span;
    else (this.#open.at(-1) ?? this.#whole).first = span;
    this.#previous = span;
  }

  #startTag(offset: number): number {
    const written = this.#text.slice(offset, this.#text.indexOf(">", offset) + 1);
    let tag = this.#tags.get(written);
    if (!tag) {
      tag = this.#readStartTag(offset);
      if (this.#tags.size >= tagsRemembered) this.#tags.clear();
      if (tag.length === written.length) this.#tags.set(written, tag);
    }

    if (this.#outsideRoot && this.#hasRoot) this.#refuse(offset, `<${tag.name}> is a second root element.`);
    if (this.#open.length >= limits.nesting) {
      fail("limit", this.#markup.locate(offset), "elements nest past the limit of 1,000 levels.");
    }
    this.#hasRoot = true;

    const span = new Span(tag, offset, offset + tag.length);
    this.#references(offset, span.end);
    this.#add(span);
    if (!tag.isEmpty) {
      this.#open.push(span);
      this.#previous = undefined;
    }
    return span.end;
  }

  #readStartTag(offset: number): StartTag {
    const tagName = this.#match(name, offset + 1)?.[0];
    if (!tagName) this.#refuse(offset, 'this "<" starts no tag. Write "&lt;".');

    let end = offset + 1 + tagName.length;
    const attributes: RawAttribute[] = [];
    for (let match = this.#match(attribute, end); match; match = this.#match(attribute, end)) {
      attributes.push({ name: match[1] ?? "", value: match[2] ?? match[3] ?? "" });
      end += match[0].length;
    }

    const closing = this.#match(tagEnd, end)?.[0];
    if (!closing) {
      const advice = 'Attributes are written name="value", apart from each other, with no "<" in the value.';
      this.#refuse(
        end + (this.#match(/\s*/y, end)?.[0].length ?? 0),
        `the start tag of <${tagName}> is malformed. ${advice}`,
      );
    }
    const length = end + closing.length - offset;
    return {
      name: tagName,
      attributes: attributes.slice(),
      length,
      isEmpty: closing.endsWith("/>"),
      resolved: undefined,
    };
  }

  #endTag(offset: number): number {
    const opened = this.#open.pop();
    const expected = opened?.tag?.name ?? "";
    let end = offset + expected.length + "</>".length;
    if (!opened || this.#text[end - 1] !== ">" || !this.#text.startsWith(expected, offset + 2)) {
      const [whole, tagName] =
        this.#match(endTag, offset) ?? this.#refuse(offset, "this end tag is malformed.");
      if (!opened) this.#refuse(offset, `</${tagName}> closes nothing.`);
      if (tagName !== expected) {
        const { file, offset: start } = this.#markup.locate(opened.start);
        const line = file.text.slice(0, start).split("\n").length;
        this.#refuse(
          offset,
          `expected </${expected}>, to close the element from line ${line}, but found </${tagName}>.`,
        );
      }
      end = offset + whole.length;
    }

    opened.contentEnd = offset;
    opened.end = end;
    this.#previous = opened;
    return end;
  }

  #instruction(offset: number): number {
    const [whole, target = ""] =
      this.#match(instruction, offset) ?? this.#refuse(offset, "this processing instruction is malformed.");
    if (target.toLowerCase() === "xml") {
      if (offset > 0 || !this.#markup.isDocument) {
        this.#refuse(
          offset,
          "the XML declaration must be the very first thing in the file. Remove what is before it.",
        );
      }
      if (!xmlDeclaration.test(whole)) this.#refuse(offset, "this XML declaration is malformed.");
    }

    const end = offset + whole.length;
    this.#add(new Span(undefined, offset, end));
    if (target !== "xml" && /["']/.test(whole)) {
      this.#blanked.push(this.#text.slice(this.#blankedTo, offset), "<?p".padEnd(whole.length - 2), "?>");
      this.#blankedTo = end;
    }
    return end;
  }

  #commentOrSection(offset: number): number {
    if (this.#text.startsWith("<!--", offset)) {
      const dashes = this.#text.indexOf("--", offset + 4);
      if (dashes === -1) this.#refuse(offset, "this comment is never closed.");
      if (this.#text[dashes + 2] !== ">") this.#refuse(dashes, '"--" is not allowed inside a comment.');
      return dashes + 3;
    }

    if (!this.#text.startsWith("<![CDATA[", offset) || this.#outsideRoot) {
      this.#refuse(offset, "this declaration or section is not allowed here.");
    }
    const end = this.#text.indexOf("]]>", offset);
    if (end === -1) this.#refuse(offset, "this CDATA section is never closed.");
    return end + 3;
  }
}
