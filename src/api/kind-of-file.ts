import { SCHEMATRON_1 } from "../schematron/read/blocks.js";
import { splitQName } from "../xml/names.js";
import { RNG, SCH, XML_SCHEMA, XSL } from "../xml/namespaces.js";

/** The kinds are worded to follow "it is". They are told apart without parsing, so a malformed file has one too. */
type FileKind =
  | "a schema"
  | "a stylesheet"
  | "a web page"
  | "an ODD"
  | "an XML document"
  | "a JSON file"
  | "a binary file"
  | "plain text";

/** Gives the kind of the `old` file if writing `fresh` over it would destroy something that is not an earlier output. */
export function kindLostBy(fresh: Uint8Array, old: Uint8Array): FileKind | undefined {
  // A schema shows what it is in its opening, and to decode two large ones would take a tenth of a rebuild. The full stop
  // keeps the opening from ending as a document does.
  const opensAsSchema = (bytes: Uint8Array): boolean =>
    kindOf(`${roughText(bytes.subarray(0, 32_000))}.`) === "a schema";
  if (opensAsSchema(old) && opensAsSchema(fresh)) return undefined;

  const oldText = roughText(old);
  const oldKind = kindOf(oldText);
  if (oldKind === "plain text") return undefined;

  const freshText = roughText(fresh);
  const freshKind = kindOf(freshText);
  if (freshKind === "an ODD")
    return oldKind === freshKind && isEarlierForm(oldText, freshText) ? undefined : oldKind;
  if (freshKind === "an XML document")
    return oldKind === freshKind && rootNameOf(oldText) === rootNameOf(freshText) ? undefined : oldKind;
  // Compact syntax, DTDs, completions and reports are all plain text, and may take the place of a schema.
  return oldKind === freshKind || (oldKind === "a schema" && freshKind === "plain text")
    ? undefined
    : oldKind;
}

/** A compiled ODD selects nothing, and has a compiler's traces. One that needed no source has only its ident to show. */
function isEarlierForm(old: string, compiled: string): boolean {
  const identOf = (text: string): string | undefined =>
    /<(?:\w+:)?schemaSpec\b[^>]*\sident="([^"]*)"/.exec(text)?.[1];
  const hasTraces = /<\?(TEIVERSION|odd2rng-)|"derived-module-|Spec rend="(add|change)"/.test(old);
  return (
    identOf(old) !== undefined &&
    !declarationsIn(old).selects &&
    (hasTraces || identOf(old) === identOf(compiled))
  );
}

/** The markup is right in this text whatever the file's encoding is, though other characters may not be. */
function roughText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const isBigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second === 0x3c);
  const isLittleEndian = (first === 0xff && second === 0xfe) || (first === 0x3c && second === 0);
  return new TextDecoder(isBigEndian ? "utf-16be" : isLittleEndian ? "utf-16le" : "utf-8").decode(bytes);
}

function kindOf(text: string): FileKind {
  if (text.slice(0, 8000).includes("\0") || text.startsWith("%PDF-")) return "a binary file";

  const root = rootTagOf(text);
  if (!root) return isOtherJson(text) ? "a JSON file" : "plain text";

  const { prefix, local } = splitQName(/[^<\s/>]+/.exec(root)?.[0] ?? "");
  const declarations = [...root.matchAll(/\sxmlns:?([^\s=]*)\s*=\s*["']([^"']*)/g)];
  const ns = declarations.find(([, declared]) => declared === prefix)?.[2] ?? "";
  if (local === "grammar" || [RNG, XML_SCHEMA, SCH, SCHEMATRON_1].includes(ns)) return "a schema";
  if (ns === XSL) return "a stylesheet";
  if (local.toLowerCase() === "html") return "a web page";

  return declarationsIn(text).has("schemaSpec|moduleSpec|elementSpec|classSpec")
    ? "an ODD"
    : "an XML document";
}

/** JSON that is not completions, such as a configuration. */
function isOtherJson(text: string): boolean {
  return /^\s*(\/\/.*\n\s*)*\{\s*"/.test(text) && !/"(elements|!top)"\s*:/.test(text);
}

function rootNameOf(text: string): string | undefined {
  return /([^<\s/>:]+)[\s/>]/.exec(rootTagOf(text) ?? "")?.[1];
}

/** The start tag of the root, if the text begins or ends as an XML document does. */
function rootTagOf(text: string): string | undefined {
  const beforeRoot = /\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^[>]*(\[.*?\]\s*)?>/isy;
  let offset = 0;
  while (beforeRoot.test(text)) offset = beforeRoot.lastIndex;
  const lastName = /<\/([^\s<>]+)>\s*$/.exec(text.slice(-200))?.[1];
  const startTagAt = (start: number): string | undefined => /^<[\p{L}_][^<]*/u.exec(text.slice(start))?.[0];
  return startTagAt(offset) ?? (lastName && startTagAt(text.indexOf(`<${lastName}`)));
}

/** Tells which elements a text has outside its examples and comments, and whether it selects from a source. */
export function declarationsIn(text: string): { has(names: string): boolean; selects: boolean } {
  const markup = text.replace(/<(\w+:)?egXML\b.*?<\/\1egXML>|<!--.*?-->/gs, "");
  return {
    has: (names) => new RegExp(`<(\\w+:)?(${names})[\\s>]`).test(markup),
    selects: /<(\w+:)?(moduleRef\s[^>]*\bkey=|specGrpRef\s)/.test(markup),
  };
}
