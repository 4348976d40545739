import { warnExists } from "../odd/unify/mode-warnings.js";
import type { Subject } from "./subject.js";
import { slipsOf } from "./subject.js";

/** An add of an inherited attribute. Any other add of what exists is met while the specs are merged. */
export function alreadyExists(subject: Subject): void {
  for (const {
    slip: { definition, existing },
  } of slipsOf("repeated", subject.own, subject)) {
    if (subject.isOwn(definition.at))
      warnExists(definition, existing.definition, "attribute", subject.diagnostics);
  }
}
