import type { DataPattern } from "../model/pattern.js";

export function takesAnyText({ type, params, except }: DataPattern): boolean {
  return ["string", "normalizedString", "token"].includes(type) && params.length === 0 && !except;
}
