import { releaseOf } from "../../load/tei-releases.js";
import { usualPrefixes } from "../../xml/namespaces.js";
import { relativeUri } from "../../xml/uri.js";
import { defaultStart } from "../read/read-settings.js";
import { kindNames, membershipsOf, passes } from "../specs.js";
import type { DraftElement } from "./draft-element.js";
import { tei } from "./draft-element.js";
import type { OddDraft } from "./odd-draft.js";
import type { EditOf, SpecName } from "./odd-edit.js";

// These edits decide which specs the schema has, and which classes they belong to.

/** Lets a name pass the `@include` and `@except` of a moduleRef or classRef. */
export function admit(reference: DraftElement, name: string): void {
  const except = reference.words("except");
  const include = reference.words("include");
  const isIncludeInForce = include && (include.length > 0 || !except?.length);
  if (isIncludeInForce && !include.includes(name)) reference.set("include", [...include, name].join(" "));
  if (!except?.includes(name)) return;

  reference.set("except", except.filter((each) => each !== name).join(" ") || undefined);
  if (!isIncludeInForce) reference.set("include", undefined);
}

/**
 * Keeps an element from passing a moduleRef. ODD has no empty `@include`, and other processors take one for the whole
 * module, so the last name in that list gives way to an `@except` of all the module's elements.
 */
function exclude(draft: OddDraft, reference: DraftElement, name: string): void {
  const { include, except = [] } = draft.filterOf(reference);
  const kept = reference.words("include")?.filter((each) => each !== name) ?? [];
  if (kept.length > 0) {
    reference.set("include", kept.join(" "));
    return;
  }

  const all = specsOfModule(draft, reference.word("key") ?? "")
    .filter((each) => each.kind === "element" && draft.isOfferedBy(reference, each))
    .map(({ ident }) => ident);
  reference.set("include", undefined);
  reference.set("except", (include ? all : [...except, name]).join(" "));
}

function specsOfModule({ odd }: OddDraft, module: string): SpecName[] {
  const entries = odd.sources.flatMap((source) => source.entries.filter((each) => each.module === module));
  return [...new Map(entries.map(({ kind, ident }) => [`${kind} ${ident}`, { kind, ident }])).values()];
}

export function includeModule(draft: OddDraft, { module, only }: EditOf<"includeModule">): void {
  const references = draft.references("module", module);
  const specs = specsOfModule(draft, module);
  if (specs.length === 0 && draft.odd.sources.length > 0) draft.fail(`the source has no module "${module}".`);

  const wanted = specs.filter(({ kind, ident }) => kind === "element" && (only?.includes(ident) ?? true));
  const missing = wanted.filter((each) => draft.selecting(each).length === 0);
  if (references.length > 0 && missing.length === 0) return;

  const amendable = references.findLast((each) => draft.canAmend(each));
  if (amendable && only) for (const { ident } of missing) admit(amendable, ident);
  else if (amendable) for (const list of ["include", "except"]) amendable.set(list, undefined);
  else {
    const reference = draft.declare(tei("moduleRef", { key: module, include: only?.join(" ") }));
    if (only?.length === 0) exclude(draft, reference, "");
  }
}

export function leaveOutModule(draft: OddDraft, { module }: EditOf<"leaveOutModule">): void {
  for (const reference of draft.references("module", module))
    if (draft.canRemove(reference)) reference.remove();
  for (const spec of specsOfModule(draft, module)) {
    if (draft.spec(spec)) leaveOutSpec(draft, { kind: "leaveOutSpec", spec });
    else if (spec.kind === "element") removeRoot(draft, spec.ident);
  }
}

export function includeSpec(draft: OddDraft, { spec, source }: EditOf<"includeSpec">): void {
  const { kind, ident } = spec;
  if (draft.spec(spec)) return;

  for (const deletion of draft.declarationsOf(spec).filter(({ mode }) => mode === "delete"))
    if (!draft.undoDeletion(deletion)) draft.refuse(deletion);
  if (draft.spec(spec) || draft.selecting(spec).length > 0) return;

  const { sources, customization } = draft.odd;
  const offering = sources.find(({ entries }) =>
    entries.some((each) => each.kind === kind && each.ident === ident),
  );
  if (!offering && source === undefined) draft.fail(`the source has no ${kindNames[kind]} "${ident}".`);

  const module = draft.offered(spec)?.module;
  const reference = (
    module === undefined || kind !== "element" ? [] : draft.references("module", module)
  ).findLast((each) => draft.canAmend(each) && draft.isOfferedBy(each, spec));
  if (reference) {
    admit(reference, ident);
    return;
  }

  const isDefault = offering === sources[0] && customization.selections.some((each) => !each.source);
  const url = source ?? (isDefault ? undefined : offering?.url);
  const written = url && (releaseOf(url) ?? relativeUri(url, customization.at.base));
  draft.declare(tei(`${kind}Ref`, { key: ident, source: written }));
}

/** Leaves a spec out. One that the ODD declares or changes is deleted, so that the author's work on it stays. */
export function leaveOutSpec(draft: OddDraft, { spec }: EditOf<"leaveOutSpec">): void {
  if (!draft.spec(spec)) return;
  if (spec.kind === "element") removeRoot(draft, spec.ident);

  const references = draft.selecting(spec);
  const canUndo = (each: DraftElement): boolean =>
    each.local === "moduleRef" ? spec.kind === "element" && draft.canAmend(each) : draft.canRemove(each);
  if (draft.declarationsOf(spec).length > 0 || !references.every(canUndo)) {
    draft.declareSpec(spec, "delete");
    return;
  }

  for (const reference of references) {
    if (reference.local === "moduleRef") exclude(draft, reference, spec.ident);
    else reference.remove();
  }
}

/** Takes an element out of `@start`, unless it is the only root. */
function removeRoot(draft: OddDraft, ident: string): void {
  const { schemaSpec } = draft;
  const start = schemaSpec.words("start") ?? [];
  if (start.includes(ident) && start.length > 1 && draft.canAmend(schemaSpec))
    schemaSpec.set("start", start.filter((each) => each !== ident).join(" "));
}

export function addRoot(draft: OddDraft, { ident }: EditOf<"addRoot">): void {
  const { schemaSpec, odd } = draft;
  const roots =
    schemaSpec.words("start") ??
    odd.customization.start ??
    defaultStart.filter((each) => draft.spec({ kind: "element", ident: each }));
  if (roots.includes(ident)) return;

  if (!draft.canAmend(schemaSpec)) draft.refuse(schemaSpec);
  schemaSpec.set("start", [...roots, ident].join(" "));
}

export function exceptNamespaces(draft: OddDraft, { namespaces, inForce }: EditOf<"exceptNamespaces">): void {
  const { schemaSpec } = draft;
  const missing = namespaces.filter(
    (ns) => !inForce.some((each) => each.kind === "nsName" && each.ns === ns),
  );
  if (missing.length === 0) return;
  if (!draft.canAmend(schemaSpec)) draft.refuse(schemaSpec);

  const scope = new Map(draft.odd.customization.at.namespaces);
  const prefixFor = (ns: string): string => {
    const bound = [...scope].find(([prefix, uri]) => prefix && uri === ns);
    if (bound) return bound[0];

    let prefix = usualPrefixes.get(ns) ?? "ns";
    while (scope.has(prefix)) prefix += "_";
    scope.set(prefix, ns);
    schemaSpec.set(`xmlns:${prefix}`, ns);
    return prefix;
  };
  const kept =
    schemaSpec.words("defaultExceptions") ??
    inForce.map((each) => (each.kind === "name" ? `${prefixFor(each.ns)}:${each.local}` : each.ns));
  schemaSpec.set("defaultExceptions", [...new Set([...kept, ...missing])].join(" "));
}

export function joinClass(draft: OddDraft, { member, className }: EditOf<"joinClass">): void {
  const isMember = (): boolean => membershipsOf(draft.existing(member)).some(({ key }) => key === className);
  const isModel = draft.spec({ kind: "class", ident: className })?.type !== "atts";
  const filters = (isModel ? draft.references("class", className) : []).filter(
    (each) => !passes(draft.filterOf(each), member.ident),
  );
  // A classRef takes away only the memberships that come from the source.
  const isFiltered = isMember() && filters.length > 0;
  if (isFiltered) for (const each of filters) if (draft.canAmend(each)) admit(each, member.ident);

  const lists = (): DraftElement[] =>
    draft.declarationsInForce(member).flatMap((each) => each.named("classes"));
  for (const memberOf of lists().flatMap((each) => each.named("memberOf")))
    if (memberOf.word("key") === className && memberOf.mode === "delete" && draft.canAmend(memberOf))
      draft.remove(memberOf);
  if (isMember() && (!isFiltered || filters.every((each) => draft.canAmend(each)))) return;

  amendableClasses(draft, member).append(tei("memberOf", { key: className }));
}

export function leaveClass(draft: OddDraft, { member, className }: EditOf<"leaveClass">): void {
  const lists = draft.declarationsInForce(member).flatMap((each) => each.named("classes"));
  for (const memberOf of lists.flatMap((each) => each.named("memberOf")))
    if (memberOf.word("key") === className && memberOf.mode !== "delete" && draft.canAmend(memberOf))
      draft.remove(memberOf);
  if (!membershipsOf(draft.existing(member)).some(({ key }) => key === className)) return;

  amendableClasses(draft, member).append(tei("memberOf", { key: className, mode: "delete" }));
}

/** Returns the `classes` that takes further memberships of a spec. */
function amendableClasses(draft: OddDraft, member: SpecName): DraftElement {
  const declaration = draft.amendable(member);
  const [own] = declaration.named("classes");
  const mode = declaration.mode === "change" ? "change" : undefined;
  const classes = own ?? draft.addChild(declaration, tei("classes", { mode }));
  const isAmendable = [classes, ...classes.children].every((each) => draft.canAmend(each));
  return isAmendable
    ? classes
    : draft.declareSpec(member, "change").append(tei("classes", { mode: "change" }));
}
