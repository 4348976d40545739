import { usualPrefixes } from "../../xml/namespaces.js";
import { escapeAttribute, escapeText } from "../../xml/serialize.js";
import type { XmlAttribute, XmlElement } from "../../xml/tree.js";
import { copyElement, element, text } from "../../xml/tree.js";
import { nameKey, showName } from "../model/name-class.js";
import { remember } from "../remember.js";
import type { WitnessElement } from "./smallest.js";

/** Builds the XML of a witness. Its IDs are made unique, and its IDREFs name the first ID. */
export function documentOfWitness(root: WitnessElement): XmlElement {
  let ids = 0;
  const build = ({ name, items }: WitnessElement): XmlElement => {
    const prefixes = new Map<string, string>();
    // A repeated pattern may yield one attribute twice, which XML does not allow.
    const distinct = new Map(
      items.flatMap((item) => (item.kind === "attribute" ? [[nameKey(item.name), item]] : [])),
    );
    const attributes = [...distinct.values()].map((item): XmlAttribute => {
      const { ns, local } = item.name;
      const prefix =
        ns && (prefixes.get(ns) ?? remember(prefixes, ns, usualPrefixes.get(ns) ?? `n${prefixes.size + 1}`));
      // These are the samples that datatypes/samples.ts gives for ID types. Each ID must differ from the others.
      const isSample = item.idType !== undefined && /^p1( p2)?$/.test(item.value);
      if (isSample && item.idType === "ID") ids++;
      const value = isSample ? `id${item.idType === "ID" ? ids : 1}` : item.value;
      return { name: prefix ? `${prefix}:${local}` : local, ns, local, value };
    });
    const children = items.flatMap((item) =>
      item.kind === "element" ? build(item) : item.kind === "text" && item.value ? text(item.value) : [],
    );
    return copyElement(element(name.ns, name.local, {}, children), { attributes });
  };
  return build(root);
}

/** Writes an element on one line, without its namespaces or the content of its children. */
export function fragmentOf({ name, items }: WitnessElement, isOuter = true): string {
  const attributes = items.map((item) =>
    item.kind === "attribute" ? ` ${showName(item.name)}="${escapeAttribute(item.value)}"` : "",
  );
  const content = items.flatMap((item) =>
    item.kind === "attribute" ? [] : item.kind === "text" ? escapeText(item.value) : fragmentOf(item, false),
  );
  const shown =
    content.length > 8
      ? [...content.slice(0, 3), `… ${content.length - 6} more …`, ...content.slice(-3)]
      : content;
  const tag = name.local + attributes.join("");
  return content.join("") ? `<${tag}>${isOuter ? shown.join("") : "…"}</${name.local}>` : `<${tag}/>`;
}
