import { didYouMean } from "../diagnostics/suggest.js";
import { offeredAttributes } from "../odd/unify/left-out.js";
import type { Subject } from "./subject.js";
import { slipsOf } from "./subject.js";

/** An attRef to an attribute that its class does not have, and does not have in its source either. */
export function notInClass(subject: Subject): void {
  const { own, odd, isOwn, diagnostics } = subject;
  for (const { slip } of slipsOf("unknown", own, subject)) {
    const { className = "", key = "", at } = slip.reference;
    if (!isOwn(at) || offeredAttributes(odd, className, diagnostics).includes(key)) continue;

    const known = slip.available.map(({ definition }) => definition.ident);
    diagnostics.warning(
      "not-in-class",
      at,
      didYouMean(`the class "${className}" has no attribute "${key}".`, key, known),
    );
  }
}
