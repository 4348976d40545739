import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import { didYouMean, nearest, respell } from "../../diagnostics/suggest.js";
import { locateAttribute } from "../../xml/locate.js";
import { asNcName, isNcName, isQName, splitQName } from "../../xml/names.js";
import { EXAMPLES } from "../../xml/namespaces.js";
import type { XmlAttribute } from "../../xml/tree.js";
import { attribute, namespaceFor, type XmlElement } from "../../xml/tree.js";
import { collapse, tokens } from "../../xml/white-space.js";
import type { Mode } from "../history.js";
import type { Exception, NameFilter } from "../specs.js";

/** An attribute's value without the white space around it. */
export function word(owner: XmlElement, name: string): string | undefined {
  const value = attribute(owner, name);
  return value && collapse(value);
}

const namingAttributes = ["key", "name", "ident", "target", "ref"];

/** The attribute that stands for a missing one: a misspelling of it, or another by which things are named. */
export function standIn(owner: XmlElement, name: string): XmlAttribute | undefined {
  if (attribute(owner, name) !== undefined) return undefined;
  const isNaming = (each: string): boolean =>
    namingAttributes.includes(each) && namingAttributes.includes(name);
  return owner.attributes.find(
    (each) => !each.ns && each.value.trim() && (isNaming(each.name) || nearest(each.name, [name])),
  );
}

/** Empty, after a warning, if it is missing. `outcome` says what becomes of its element then. */
export function required(
  owner: XmlElement,
  name: string,
  diagnostics: Diagnostics,
  outcome = "it is ignored",
): string {
  const value = word(owner, name);
  if (value) return value;

  const other = standIn(owner, name);
  if (!other)
    diagnostics.warning("missing-odd-attribute", owner, `${owner.local} needs @${name}, so ${outcome}.`);
  else
    diagnostics.warning("misnamed-attribute", locateAttribute(owner, other.name), {
      text: `${owner.local} takes @${name}, and @${other.name} is read as that.`,
      repair: respell(other.name, name, { find: (at) => [at] }),
    });
  return collapse(other?.value ?? "");
}

/** `fallback` says what is done in place of an unknown value. Without it, a misspelling is read as meant, and else it is an error. */
export function oneOf<Value extends string>(
  owner: XmlElement,
  name: string,
  allowed: readonly Value[],
  diagnostics: Diagnostics,
  fallback?: string,
): Value | undefined {
  const value = word(owner, name);
  const found = allowed.find((each) => each === value);
  if (value === undefined || found) return found;

  const at = locateAttribute(owner, name);
  const problem = `${name}="${value}" is not one of ${allowed.join(", ")}`;
  const near = nearest(value, allowed);
  const meant = fallback ? undefined : allowed.find((each) => each === near);
  const outcome = fallback ?? (meant ? `it is read as "${meant}"` : value === "" && "it is ignored");
  if (!outcome) diagnostics.error("bad-keyword", at, `${problem}.`);
  else if (meant)
    diagnostics.warning("bad-keyword", at, {
      text: `${problem}, so ${outcome}.`,
      repair: respell(value, meant),
    });
  else diagnostics.warning("bad-keyword", at, didYouMean(`${problem}, so ${outcome}.`, value, allowed));
  return meant;
}

const modes = ["add", "change", "replace", "delete"] as const;

export function readMode(owner: XmlElement, diagnostics: Diagnostics, unstated: Mode = "add"): Mode {
  return oneOf(owner, "mode", modes, diagnostics) ?? unstated;
}

/** A prefix only names patterns, so one that cannot be written is mended. */
export function readPrefix(owner: XmlElement, diagnostics: Diagnostics): string | undefined {
  const prefix = word(owner, "prefix");
  if (!prefix || isNcName(prefix)) return prefix;

  const mended = asNcName(prefix);
  const message = `the prefix "${prefix}" cannot start a pattern's name, so "${mended}" is used.`;
  diagnostics.warning("bad-prefix", locateAttribute(owner, "prefix"), message);
  return mended;
}

export function readWords(owner: XmlElement, name: string): string[] | undefined {
  const value = attribute(owner, name);
  return value === undefined ? undefined : tokens(value);
}

export function readFilter(owner: XmlElement, diagnostics: Diagnostics): NameFilter {
  const include = readWords(owner, "include");
  const except = readWords(owner, "except");
  if (include?.length && except?.length) {
    diagnostics.warning(
      "include-and-except",
      owner,
      `${owner.local} takes @include or @except, not both. What is in both is left out.`,
    );
    return { include: include.filter((name) => !except.includes(name)), except: undefined };
  }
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
