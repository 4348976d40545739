import type { Location } from "../../diagnostics/location.js";
import { shortName } from "../../diagnostics/location.js";
import { isRemote } from "../../load/url-handler.js";
import type { XmlElement } from "../../xml/tree.js";
import { elementsOf } from "../../xml/tree.js";
import { findAll } from "../read/find-schema-spec.js";
import { sourcesBehind } from "../unify/chain.js";
import type { UnifiedOdd } from "../unify/unify.js";
import { isWritten } from "./draft-writer.js";

/**
 * Returns a function that says why an element of a customization must not be edited, or undefined if it may be. An edit
 * must change this schema alone, so whatever a source or another schemaSpec also reads is locked.
 */
export function lockFinder(odd: UnifiedOdd): (element: XmlElement) => string | undefined {
  const { document, at, siblings } = odd.customization;
  const keyOf = ({ file, offset }: Location): string => `${file.url} ${offset}`;
  const others = findAll(document.root, "schemaSpec").filter((each) => each !== at);
  const shared = new Set(
    [...siblings.flatMap(({ declarations }) => declarations), ...others.flatMap(elementsOf)].map(keyOf),
  );
  const sources = sourcesBehind(odd);

  return (element) => {
    const { url } = element.file;
    if (!isWritten(element)) return "comes from an entity";
    if (shared.has(keyOf(element))) return "is shared with another schemaSpec";
    if (url === document.root.file.url) return undefined;
    if (isRemote(url) || url.startsWith("npm:")) return `is in the remote file ${url}`;
    const isOfSource = sources.some((each) => each.url === url || each.unified?.customization.holds(element));
    return isOfSource ? `is in ${shortName(url)}, which is part of a source` : undefined;
  };
}
