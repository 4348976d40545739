import { fail } from "../diagnostics/diagnostics.js";
import { limits } from "../diagnostics/limits.js";
import type { Location } from "../diagnostics/location.js";
import type { XmlElement } from "../xml/tree.js";

/** A schema is read anew for each reference to a file, so what it draws in more than once has a budget. */
export class RepeatBudget {
  readonly #seen = new Set<XmlElement>();
  #spent = 0;

  charge(included: XmlElement, at: Location): void {
    if (this.#seen.has(included)) this.#spent += included.end - included.offset;
    this.#seen.add(included);
    if (this.#spent > limits.repeatedCharacters)
      fail("limit", at, "what this schema includes more than once comes to more than the limit of 10 MiB.");
  }
}
