import { compile } from "xspattern";
import { messageOf } from "../../diagnostics/diagnostics.js";
import { limits } from "../../diagnostics/limits.js";
import type { Message } from "../../diagnostics/message.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { noNamespaces } from "../../xml/tree.js";
import { collapse } from "../../xml/white-space.js";
import { canonicalDecimal, fractionDigits, totalDigits } from "./lexical.js";
import type { BaseType } from "./xsd-types.js";

/** Tests a normalised text that is valid for the type. */
export type Facet = (text: string) => boolean;

type Relation = (order: number) => boolean;

const bounds: Readonly<Record<string, Relation>> = {
  minInclusive: (order) => order >= 0,
  minExclusive: (order) => order > 0,
  maxInclusive: (order) => order <= 0,
  maxExclusive: (order) => order < 0,
};

const lengths: Readonly<Record<string, Relation>> = {
  length: (order) => order === 0,
  minLength: (order) => order >= 0,
  maxLength: (order) => order <= 0,
};

const digits: Readonly<Record<string, (decimal: string) => number>> = { totalDigits, fractionDigits };

/** The facet, or what is wrong with it. RELAX NG takes every facet of XML Schema but enumeration and whiteSpace. */
export function createFacet(type: BaseType, typeName: string, name: string, value: string): Facet | Message {
  const { compare, length, isDecimal } = type;
  const names = [
    "pattern",
    ...Object.keys({ ...(compare && bounds), ...(length && lengths), ...(isDecimal && digits) }),
  ];
  if (!names.includes(name)) {
    return didYouMean(`the datatype "${typeName}" has no facet "${name}".`, name, names, {
      otherwise: ` It takes ${names.join(", ")}.`,
    });
  }
  if (name === "pattern") return patternFacet(value);

  const limit = collapse(value);
  const bound = bounds[name];
  if (bound && compare) {
    if (!type.isValid(limit, noNamespaces))
      return `${name} must be a valid ${typeName}, and "${limit}" is not.`;
    return (text) => bound(compare(text, limit));
  }

  const least = name === "totalDigits" ? 1 : 0;
  if (!/^\+?\d+$/.test(limit) || Number(limit) < least)
    return `${name} must be a whole number from ${least}, and "${limit}" is not.`;
  const [relation, count] = [lengths[name], digits[name]];
  if (relation && length) return (text) => relation(length(text) - Number(limit));
  return (text) => (count?.(canonicalDecimal(text) ?? "") ?? 0) <= Number(limit);
}

function patternFacet(expression: string): Facet | string {
  if (unrolledSize(expression) > limits.repeatedPatterns) {
    return "the counts in this regular expression expand past the limit of 100,000 patterns.";
  }
  try {
    return compile(expression);
  } catch (thrown) {
    const offset = /at offset (\d+)/.exec(messageOf(thrown))?.[1];
    const detail = offset ? `it goes wrong from character ${Number(offset) + 1}` : messageOf(thrown);
    return `"${expression}" is not an XML Schema regular expression: ${detail}.`;
  }
}

/** The matcher writes out a{3} as aaa, so nested counts multiply. */
function unrolledSize(expression: string): number {
  const outer: number[] = [];
  let size = 0;
  let last = 0;
  for (const [token, min, max] of expression.matchAll(
    /\\[pP]\{[^}]*\}|\\.|\[(?:\\.|[^\]\\])*\]+|\{(\d+),?(\d*)\}|./gs,
  )) {
    if (token === "(") {
      outer.push(size);
      size = 0;
    } else if (token === ")") {
      last = size;
      size += outer.pop() ?? 0;
    } else if (min !== undefined) size += last * Math.max(0, Number(max || min) - 1);
    else {
      last = 1;
      size++;
    }
  }
  return size;
}
