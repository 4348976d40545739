import type { NameClass } from "../../relaxng/model/name-class.js";
import { alternatives, showName } from "../../relaxng/model/name-class.js";
import type { Define, Pattern } from "../../relaxng/model/pattern.js";
import { ref } from "../../relaxng/model/pattern.js";
import { kindBits } from "../../relaxng/model/simplify.js";
import { memoised } from "../../relaxng/remember.js";
import type { SchemaVersion } from "./compared.js";

// This file writes a content model or a set of values on one line, in the notation of DTDs and of RELAX NG's compact
// syntax. A child is only its name, an attribute is `@name`, and a class or macro is its ident.

export interface NotationChoices {
  /** Tests whether to show an attribute, and whether with its values. */
  attribute(leaf: Pattern): "omitted" | "name" | "values";
  /** Tests whether to show a child, a class or a macro of this name. */
  showsChild(name: string): boolean;
}

interface Phrase {
  readonly text: string;
  /** This is the operator between the phrase's parts. A phrase that has one needs parentheses inside another. */
  readonly operator?: string;
}

const operators = { choice: " | ", group: ", ", interleave: " & " } as const;
const repeats = { optional: "?", zeroOrMore: "*", oneOrMore: "+" } as const;
/** References that are written out can double a text at each level, so each define is cut off at this length. */
const longestDefine = 20_000;
const longestRun = 2;
const notAllowed: Phrase = { text: "notAllowed" };

export const withoutAttributes: NotationChoices = { attribute: () => "omitted", showsChild: () => true };

/** Writes the choice of some patterns. */
export function notationOf(
  patterns: readonly Pattern[],
  side: SchemaVersion,
  choices: NotationChoices,
): string {
  const { routes } = side;
  const { grammar, checked } = side.schema;
  const child = (name: string): Phrase | undefined => (choices.showsChild(name) ? { text: name } : undefined);

  // Attributes and values are written out, because the name of their define does not show what they allow.
  const ofDefine = memoised((define: Define): Phrase | undefined => {
    const { kind, holds } = checked.simple.simplify(ref(define.symbol, define.at));
    const isNamed =
      define.pattern.kind !== "element" && holds & kindBits.element && !(holds & kindBits.attribute);
    const phrase = kind !== "notAllowed" && isNamed ? child(routes.nameOf(define)) : write(define.pattern);
    return phrase && phrase.text.length > longestDefine
      ? { text: `${phrase.text.slice(0, longestDefine)}…` }
      : phrase;
  });

  // The result is undefined for a pattern that has nothing to show.
  const write = (pattern: Pattern): Phrase | undefined => {
    switch (pattern.kind) {
      case "empty":
        return undefined;
      case "notAllowed":
        return notAllowed;
      case "text":
        return child("text");
      case "ref": {
        const define = grammar.defines.get(pattern.target);
        return define ? ofDefine(define) : notAllowed;
      }
      case "element":
        return child(namesOf(pattern.name, grammar.ns));
      case "attribute": {
        const shown = choices.attribute(pattern);
        const values =
          shown === "values" ? ` { ${notationOf([pattern.content], side, withoutAttributes)} }` : "";
        return shown === "omitted" ? undefined : { text: `@${namesOf(pattern.name, "")}${values}` };
      }
      case "choice":
      case "group":
      case "interleave":
        return joined(pattern.kind, pattern.parts.map(write));
      case "mixed":
        return joined("interleave", [child("text"), write(pattern.content)]);
      case "optional":
      case "zeroOrMore":
      case "oneOrMore":
        return repeated(write(pattern.content), repeats[pattern.kind]);
      case "list":
        return { text: `list { ${write(pattern.content)?.text ?? "empty"} }` };
      case "value":
        return { text: `${pattern.type === "token" ? "" : `${pattern.type} `}"${pattern.value}"` };
      case "data": {
        const facets = pattern.params.map(({ name, value }) => `${name} = "${value}"`).join(" ");
        const type = facets ? `${pattern.type} { ${facets} }` : pattern.type;
        const except = pattern.except && write(pattern.except);
        return except ? { text: `${type} - ${enclosed(except)}`, operator: " - " } : { text: type };
      }
    }
  };
  return joined("choice", patterns.map(write))?.text ?? "empty";
}

function joined(kind: keyof typeof operators, parts: readonly (Phrase | undefined)[]): Phrase | undefined {
  const operator = operators[kind];
  if (kind !== "choice" && parts.includes(notAllowed)) return notAllowed;

  const shown = parts.filter((part) => part !== undefined).filter((part) => part !== notAllowed);
  const texts = shown.map((part) => (part.operator === operator ? part.text : enclosed(part)));
  const distinct = kind === "choice" ? [...new Set(texts)] : withRunsCounted(texts);
  const isOnePart = shown.length < 2 || (kind === "choice" && distinct.length < 2);
  const whole = isOnePart ? shown[0] : { text: distinct.join(operator), operator };
  if (kind !== "choice") return whole;
  return parts.includes(undefined) ? repeated(whole, "?") : (whole ?? notAllowed);
}

/** Writes a long run of equal parts as one part with its count, as `@maxOccurs` has it in the ODD. */
function withRunsCounted(texts: readonly string[]): string[] {
  const runs: { text: string; length: number }[] = [];
  for (const text of texts) {
    const last = runs.at(-1);
    if (last?.text === text) last.length++;
    else runs.push({ text, length: 1 });
  }
  return runs.flatMap(({ text, length }) => {
    if (length <= longestRun) return Array.from({ length }, () => text);
    return text.endsWith("?") ? `${text.slice(0, -1)}{0,${length}}` : `${text}{${length}}`;
  });
}

function repeated(phrase: Phrase | undefined, sign: string): Phrase | undefined {
  if (phrase === notAllowed) return sign === "+" ? notAllowed : undefined;
  if (!phrase) return undefined;

  const isRepeated = /[\w)}"][?*+]$/.test(phrase.text);
  return { text: `${isRepeated && !phrase.operator ? `(${phrase.text})` : enclosed(phrase)}${sign}` };
}

function enclosed({ text, operator }: Phrase): string {
  return operator ? `(${text})` : text;
}

function namesOf(names: NameClass, usualNs: string): string {
  const each = alternatives(names).map((one) => {
    if (one.kind === "name") return showName(one, usualNs);
    const wildcard = one.kind === "nsName" ? `{${one.ns}}anyName` : "anyName";
    return one.except ? `(${wildcard} - ${namesOf(one.except, usualNs)})` : wildcard;
  });
  return each.length > 1 ? `(${each.join(" | ")})` : each.join("");
}
