import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { locateAttribute } from "../../xml/locate.js";
import { isNcName, isQName, splitQName } from "../../xml/names.js";
import { EXAMPLES } from "../../xml/namespaces.js";
import { attribute, namespaceFor, type XmlElement } from "../../xml/tree.js";
import { collapse, tokens } from "../../xml/white-space.js";
import type { Mode } from "../history.js";
import type { Exception, NameFilter, Occurs } from "../specs.js";

export const once: Occurs = { min: 1, max: 1 };

/** An attribute's value without the white space around it. */
export function word(owner: XmlElement, name: string): string | undefined {
  const value = attribute(owner, name);
  return value && collapse(value);
}

export function required(owner: XmlElement, name: string, diagnostics: Diagnostics): string {
  const value = word(owner, name);
  if (!value) diagnostics.error("missing-odd-attribute", owner, `${owner.local} needs @${name}.`);
  return value ?? "";
}

/** An unknown value is an error, unless there is a `fallback` to describe what is done without it. */
export function oneOf<Value extends string>(
  owner: XmlElement,
  name: string,
  allowed: readonly Value[],
  diagnostics: Diagnostics,
  fallback?: string,
): Value | undefined {
  const value = word(owner, name);
  if (value === undefined) return undefined;

  const found = allowed.find((each) => each === value);
  if (!found) {
    const message = `${name}="${value}" is not one of ${allowed.join(", ")}${fallback ? `, so ${fallback}` : ""}.`;
    diagnostics.report(
      fallback ? "warning" : "error",
      "bad-keyword",
      locateAttribute(owner, name),
      didYouMean(message, value, allowed),
    );
  }
  return found;
}

const modes = ["add", "change", "replace", "delete"] as const;

export function readMode(owner: XmlElement, diagnostics: Diagnostics, unstated: Mode = "add"): Mode {
  return oneOf(owner, "mode", modes, diagnostics) ?? unstated;
}

export function readOccurs(
  owner: XmlElement,
  diagnostics: Diagnostics,
  minName = "minOccurs",
  maxName = "maxOccurs",
): Occurs {
  const minText = attribute(owner, minName);
  const maxText = attribute(owner, maxName);
  if (minText === undefined && maxText === undefined) return once;

  const max =
    maxText?.trim() === "unbounded"
      ? Number.POSITIVE_INFINITY
      : readCount(owner, maxName, maxText, diagnostics);
  const occurs = { min: readCount(owner, minName, minText, diagnostics), max };
  if (occurs.min > occurs.max) {
    const unstated = minText === undefined || maxText === undefined ? " Each is 1 unless it is stated." : "";
    const message = `${minName} (${occurs.min}) is greater than ${maxName} (${occurs.max}).${unstated}`;
    diagnostics.error(
      "min-above-max",
      locateAttribute(owner, minText === undefined ? maxName : minName),
      message,
    );
  }
  return occurs.min <= occurs.max ? occurs : once;
}

const wholeNumber = /^\s*\+?\d+\s*$/;

function readCount(
  owner: XmlElement,
  name: string,
  text: string | undefined,
  diagnostics: Diagnostics,
): number {
  if (text === undefined || wholeNumber.test(text))
    return Math.min(Number(text ?? 1), Number.MAX_SAFE_INTEGER);

  const wanted = name.startsWith("max") ? 'a whole number or "unbounded"' : "a whole number";
  diagnostics.error("bad-count", locateAttribute(owner, name), `${name}="${text}" must be ${wanted}.`);
  return Number.NaN;
}

export function readPrefix(owner: XmlElement, diagnostics: Diagnostics): string | undefined {
  const prefix = word(owner, "prefix");
  if (prefix && !isNcName(prefix)) {
    diagnostics.error(
      "bad-prefix",
      locateAttribute(owner, "prefix"),
      `the prefix "${prefix}" cannot start a pattern's name. Use letters, digits and "_".`,
    );
  }
  return prefix;
}

export function readWords(owner: XmlElement, name: string): string[] | undefined {
  const value = attribute(owner, name);
  return value === undefined ? undefined : tokens(value);
}

export function readFilter(owner: XmlElement, diagnostics: Diagnostics): NameFilter {
  const include = readWords(owner, "include");
  const except = readWords(owner, "except");
  if (include?.length && except?.length)
    diagnostics.error("include-and-except", owner, `${owner.local} takes @include or @except, not both.`);
  // An empty @include selects no element, which is how a module is taken for its classes alone.
  return except?.length ? { include: undefined, except } : { include, except: undefined };
}

/** A word is an element's name if its prefix is declared, and else a namespace. `teix` needs no declaration. */
export function readExceptions(owner: XmlElement, name: string): Exception[] | undefined {
  const value = attribute(owner, name);
  if (value === undefined) return undefined;

  return tokens(value).map((token) => {
    const { prefix, local } = splitQName(token);
    const ns =
      prefix && isQName(token)
        ? (namespaceFor(owner.namespaces, prefix) ?? (prefix === "teix" ? EXAMPLES : undefined))
        : undefined;
    return ns ? { kind: "name", ns, local, prefix } : { kind: "nsName", ns: token };
  });
}
