import { ref } from "../relaxng/model/pattern.js";
import type { Subject } from "./subject.js";

/** RELAX NG lets a loop of macros pass if nothing uses it. In an ODD it is a mistake all the same, which simplifying reports. */
export function cycle({ own, names, checked }: Subject): void {
  for (const spec of own.filter(({ kind }) => kind === "macro" || kind === "data"))
    checked.simple.simplify(ref(names.of(spec), spec.at));
}
