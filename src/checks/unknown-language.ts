import type { Diagnostics } from "../diagnostics/diagnostics.js";
import { nowhere } from "../diagnostics/location.js";
import { suggest } from "../diagnostics/suggest.js";
import type { Customization } from "../odd/read/read-customization.js";
import { locateAttribute } from "../xml/locate.js";

/** Those in which TEI has descriptions. */
const usual = ["en", "de", "es", "fr", "it", "ja", "ko", "zh"];

/** A language is a tag such as "de". With any other word, descriptions would be in English without a reason given. */
export function unknownLanguage(
  given: string | undefined,
  { docLang, at }: Customization,
  diagnostics: Diagnostics,
): void {
  const language = given ?? docLang;
  const [primary = ""] = language?.toLowerCase().split("-") ?? [];
  if (language === undefined || [...usual, "x"].includes(primary)) return;

  const nameOf = (tag: string, spoken: string): string | undefined =>
    new Intl.DisplayNames(spoken, { type: "language", fallback: "none" }).of(tag)?.toLowerCase();
  // Intl knows the languages that have two letters, but not all that have three.
  if (/^[a-z]{3}$/.test(primary) || (/^[a-z]{2}$/.test(primary) && nameOf(primary, "en"))) return;

  const meant = usual.find(
    (tag) => [nameOf(tag, "en"), nameOf(tag, tag)].includes(primary) || primary.startsWith(`${tag}_`),
  );
  const text = `"${language}" is not a language tag, so descriptions are in English.`;
  const place = given === undefined ? locateAttribute(at, "docLang") : nowhere;
  diagnostics.warning(
    "unknown-language",
    place,
    meant ? suggest(text, language, meant) : `${text} Write one such as "de".`,
  );
}
