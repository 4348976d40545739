import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import { seeAlso } from "../../diagnostics/message.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { locateAttribute } from "../../xml/locate.js";
import { descendants, type XmlElement } from "../../xml/tree.js";
import { tokens } from "../../xml/white-space.js";
import type { IdTypes } from "../check/check-id-types.js";
import { nameKey } from "../model/name-class.js";

/** Each hint compares a name with every ID, so only the first few faults get one. */
const mostHints = 50;

/** RELAX NG DTD Compatibility, section 4: IDs are unique, and every IDREF names one. */
export function checkIds(root: XmlElement, idTypes: IdTypes, diagnostics: Diagnostics): void {
  const ids = new Map<string, XmlElement>();
  const references: { id: string; owner: XmlElement; name: string }[] = [];

  const locals = new Set([...idTypes.keys()].map((key) => key.slice(key.lastIndexOf("}") + 1)));
  for (const owner of descendants(root)) {
    for (const attribute of owner.attributes) {
      const type = locals.has(attribute.local) && idTypes.get(nameKey(attribute))?.get(nameKey(owner));
      if (!type) continue;

      for (const id of tokens(attribute.value)) {
        if (type !== "ID") references.push({ id, owner, name: attribute.name });
        else if (!ids.has(id)) ids.set(id, owner);
        else
          diagnostics.error(
            "duplicate-id",
            locateAttribute(owner, attribute.name),
            seeAlso(`the ID "${id}" is already used.`, ids.get(id), "first used here"),
          );
      }
    }
  }

  for (const [index, { id, owner, name }] of references.filter(({ id }) => !ids.has(id)).entries()) {
    diagnostics.error(
      "unknown-id",
      locateAttribute(owner, name, id),
      didYouMean(`no element has the ID "${id}".`, id, index < mostHints ? ids.keys() : []),
    );
  }
}
