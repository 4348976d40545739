import { fail } from "../../diagnostics/diagnostics.js";
import type { Location } from "../../diagnostics/location.js";
import { XSL } from "../../xml/namespaces.js";
import { descendants, type XmlElement } from "../../xml/tree.js";

/** The extensions of Saxon-JS, which can run any JavaScript, and the functions that could reach them by a computed name. */
const wayOut =
  /saxonica\.com|saxon\.sf\.net|\b(?:ixsl|js|saxon):|function-lookup|load-xquery-module|\btransform\s*[(#]/;

function wayOutIn(element: XmlElement): string | undefined {
  if (element.ns === XSL && /^(evaluate|use-package)$/.test(element.local)) return element.name;

  // A shadow attribute, such as _select, computes its expression.
  const shadow = element.ns === XSL && element.attributes.find(({ local }) => local.startsWith("_"));
  if (shadow) return shadow.name;

  const texts = [element.attributes, element.children.filter((child) => child.kind === "text")].flat();
  return wayOut.exec([...element.namespaces.values(), ...texts.map(({ value }) => value)].join(" "))?.[0];
}

/** Refuses a stylesheet that could reach beyond the loader. This comes before compiling, which evaluates too. */
export function refuseWaysOut(stylesheet: XmlElement, locate: (element: XmlElement) => Location): void {
  for (const element of descendants(stylesheet)) {
    const found = wayOutIn(element);
    if (found)
      fail(
        "script-in-rule",
        locate(element),
        `"${found}" could run JavaScript, which the rules of a schema that only a document names may not without --trust-rules.`,
      );
  }
}
