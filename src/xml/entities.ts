import { fail } from "../diagnostics/diagnostics.js";
import { limits } from "../diagnostics/limits.js";
import type { Location } from "../diagnostics/location.js";
import { didYouMean } from "../diagnostics/suggest.js";

const predefined: ReadonlyMap<string, string> = new Map([
  ["lt", "<"],
  ["gt", ">"],
  ["amp", "&"],
  ["quot", '"'],
  ["apos", "'"],
]);

/** What XML 1.0, production 2, leaves out. */
export const illegalCharacter = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

/** The character of a reference such as `#233` or `#xE9`. */
export function characterFor(reference: string, at: Location): string {
  const code = /^#(\d+|x[\da-fA-F]+)$/.test(reference) ? Number(`0${reference.slice(1)}`) : 0;
  const character = String.fromCodePoint(code <= 0x10ffff ? code : 0);
  if (illegalCharacter.test(character))
    fail("malformed-xml", at, `"&${reference};" is not a character that XML allows.`);
  return character;
}

/** The general entities of one document. */
export class Entities {
  readonly #declared: ReadonlyMap<string, string>;
  readonly #sizes = new Map<string, number>();
  #expanded = 0;

  constructor(declared: ReadonlyMap<string, string>) {
    this.#declared = declared;
  }

  /** The character that a reference stands for, or undefined when it names a declared entity. */
  character(name: string, at: Location): string | undefined {
    return name.startsWith("#") ? characterFor(name, at) : predefined.get(name);
  }

  replacement(name: string, at: Location): string {
    const replacement = this.#declared.get(name);
    if (replacement !== undefined) return replacement;

    const otherwise =
      " Write the character itself, or declare the entity inside the DOCTYPE: external DTDs are not read.";
    return fail(
      "malformed-xml",
      at,
      didYouMean(`the entity "&${name};" is not declared.`, name, this.#declared.keys(), { otherwise }),
    );
  }

  /** Counts one reference against the limit, by arithmetic alone, so that a bomb is never expanded. */
  charge(name: string, at: Location): void {
    this.#expanded += this.#size(name, at, []);
    if (this.#expanded > limits.entityCharacters)
      fail("limit", at, "entities expand past the limit of 10 MiB.");
  }

  /** XML 3.3.3: white space becomes spaces, except where a character reference wrote it. */
  attributeValue(raw: string, at: Location): string {
    if (!/[&\t\n\r]/.test(raw)) return raw;

    return raw.replace(/[\t\n\r]|&([^;&]*);|&/g, (found, name: string | undefined) => {
      if (found === "&") fail("malformed-xml", at, 'an attribute value holds a bare "&". Write "&amp;".');
      if (name === undefined) return " ";

      const character = this.character(name, at);
      if (character !== undefined) return character;
      const replacement = this.replacement(name, at);
      if (replacement.includes("<"))
        fail("malformed-xml", at, `the entity "&${name};" puts a "<" into an attribute value.`);
      return this.attributeValue(replacement, at);
    });
  }

  #size(name: string, at: Location, open: readonly string[]): number {
    if (this.character(name, at) !== undefined) return 0;
    const known = this.#sizes.get(name);
    if (known !== undefined) return known;

    const path = [...open, name];
    if (open.includes(name)) fail("cycle", at, `an entity refers to itself: ${path.join(" → ")}.`);
    if (open.length >= limits.nesting) fail("limit", at, "entities nest past the limit of 1,000 levels.");

    const replacement = this.replacement(name, at);
    let size = replacement.length;
    for (const [, inner] of replacement.matchAll(/<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|&([^\s&;]+);/gs)) {
      if (inner) size += this.#size(inner, at, path);
    }
    this.#sizes.set(name, size);
    return size;
  }
}
