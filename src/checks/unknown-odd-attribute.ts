import type { Diagnostics } from "../diagnostics/diagnostics.js";
import { didYouMean, suggest } from "../diagnostics/suggest.js";
import { locateAttribute } from "../xml/locate.js";
import type { Markup } from "./vocabulary.js";

export function unknownOddAttribute({ element, attributes }: Markup, diagnostics: Diagnostics): void {
  for (const { name, ns } of element.attributes) {
    // The global @exclude is about alternation in a text. Beside @include, it is a slip for @except.
    const isSlip = name === "exclude" && attributes.includes("except");
    if (ns || (attributes.includes(name) && !isSlip)) continue;

    const at = locateAttribute(element, name);
    const text = `${element.local} has no attribute "${name}", so it is ignored.`;
    const search = { find: () => [at] };
    diagnostics.warning(
      "unknown-odd-attribute",
      at,
      isSlip ? suggest(text, name, "except", search) : didYouMean(text, name, attributes, search),
    );
  }
}
