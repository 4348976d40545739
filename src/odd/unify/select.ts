import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { locateAttribute } from "../../xml/locate.js";
import type { Source, SourceEntry } from "../read/source.js";
import {
  type AttList,
  attDefsOf,
  isAttributeClass,
  kindNames,
  passes,
  type Selection,
  type Spec,
} from "../specs.js";

/** The entries of a source that one moduleRef, elementRef, classRef, macroRef or dataRef selects. */
export function select(selection: Selection, source: Source, diagnostics: Diagnostics): SourceEntry[] {
  const { kind, key, at } = selection;
  if (kind === "module") return selectModule(selection, source, diagnostics);

  const namesakes = source.entries.filter(({ ident }) => ident === key);
  const found = namesakes.filter((entry) => entry.kind === kind);
  if (found.length > 0) return found;

  const [other] = namesakes;
  const hint = other
    ? ` It has a ${kindNames[other.kind]} of that name: use ${other.kind}Ref.`
    : didYouMean(
        key,
        source.entries.filter((entry) => entry.kind === kind).map(({ ident }) => ident),
      );
  diagnostics.warning(
    "unknown-name",
    locateAttribute(at, "key"),
    `the source has no ${kindNames[kind]} "${key}".${hint}`,
  );
  return [];
}

function selectModule(selection: Selection, source: Source, diagnostics: Diagnostics): SourceEntry[] {
  const { key, at } = selection;
  const members = source.entries.filter(({ module }) => module === key);
  if (members.length === 0 && !source.modules.some(({ ident }) => ident === key)) {
    const hint = didYouMean(key, new Set(source.entries.flatMap(({ module }) => module ?? [])));
    diagnostics.warning(
      "unknown-module",
      locateAttribute(at, "key"),
      `the source has no module "${key}".${hint}`,
    );
    return [];
  }

  const idents = new Set(members.map(({ ident }) => ident));
  for (const list of ["include", "except"] as const) {
    for (const name of selection[list]?.filter((each) => !idents.has(each)) ?? []) {
      const home = source.entries.find(({ ident }) => ident === name)?.module;
      const hint = home ? ` It is in the module "${home}".` : didYouMean(name, idents);
      diagnostics.warning(
        "not-in-module",
        locateAttribute(at, list, name),
        `the module "${key}" has no "${name}".${hint}`,
      );
    }
  }

  for (const { kind, ident } of members.filter(
    (entry) => entry.kind !== "element" && selection.except?.includes(entry.ident),
  )) {
    const message = `"${ident}" is a ${kindNames[kind]}, and @except leaves out only elements. Use a ${kind}Spec with mode="delete".`;
    diagnostics.warning("not-in-module", locateAttribute(at, "except", ident), message);
  }

  // The two lists name elements. A module's classes, macros and datatypes come with it.
  return members.filter(({ kind, ident }) => kind !== "element" || passes(selection, ident));
}

/** A classRef with @include or @except keeps only some attributes of an attribute class. */
export function narrowAttributes(spec: Spec, selection: Selection, diagnostics: Diagnostics): Spec {
  if (!isAttributeClass(spec) || !spec.attList) return spec;

  const idents = attDefsOf(spec.attList).map(({ ident }) => ident);
  for (const list of ["include", "except"] as const) {
    for (const name of selection[list]?.filter((each) => !idents.includes(each)) ?? []) {
      const message = `the class "${spec.ident}" does not itself define an attribute "${name}".${didYouMean(name, idents)}`;
      diagnostics.warning("unknown-name", locateAttribute(selection.at, list, name), message);
    }
  }

  const narrow = (list: AttList): AttList => ({
    ...list,
    items: list.items
      .filter((item) => item.kind !== "attDef" || passes(selection, item.ident))
      .map((item) => (item.kind === "attList" ? narrow(item) : item)),
  });
  return { ...spec, attList: narrow(spec.attList) };
}
