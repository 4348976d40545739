import type { Name } from "../../relaxng/model/name-class.js";
import { stringLiteral } from "../../xpath/syntax/tokens.js";
import { fixedValue } from "../../xslt/generate.js";

export function nameTest(axis: "" | "@", { ns, local }: Name): string {
  return /[{}\s]/.test(ns)
    ? `${axis}*:${local}[namespace-uri() = ${stringLiteral(ns)}]`
    : `${axis}Q{${ns}}${local}`;
}

export function naming({ ns, local, prefix }: Name): Record<string, string> {
  return { name: prefix ? `${prefix}:${local}` : local, namespace: fixedValue(ns) };
}
