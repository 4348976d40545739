import { word } from "./read/read-values.js";
import type { AttDef } from "./specs.js";

/**
 * Tells whether a semi-open list has the datatype `data.enumerated`, and so allows any name. Before pure ODD, the
 * Guidelines defined that datatype as "a single XML name", and semi-open lists relied on the definition.
 */
export function meansAnyName({ datatype, valList }: AttDef): boolean {
  if (valList?.type !== "semi" || valList.mode === "delete") return false;

  const [only] = datatype?.particles ?? [];
  return only?.kind === "relaxng" && only.at.local === "ref" && word(only.at, "name") === "data.enumerated";
}
