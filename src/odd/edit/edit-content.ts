import { RNG } from "../../xml/namespaces.js";
import type { DraftElement } from "./draft-element.js";
import { copyOf, draftOf, rng, tei } from "./draft-element.js";
import type { OddDraft } from "./odd-draft.js";
import type { EditOf, PatternAddition, SpecName } from "./odd-edit.js";

// These edits change content models, whether they are written in ODD's own elements or in RELAX NG.

const keyOf = (part: DraftElement): string | undefined => part.word(part.local === "ref" ? "name" : "key");

function repeats(part: DraftElement | undefined): boolean {
  return (
    part?.word("maxOccurs") === "unbounded" || part?.local === "zeroOrMore" || part?.local === "oneOrMore"
  );
}

function partsOf({ children }: DraftElement): DraftElement[] {
  return children.filter(({ local }) => local !== "documentation");
}

/** Returns the content model that takes changes. One that the ODD cannot amend is first copied into the ODD. */
function amendableContent(draft: OddDraft, owner: SpecName): DraftElement {
  const own = ownContents(draft, owner).at(-1);
  if (own && [own, ...own.descendants].every((each) => draft.canAmend(each))) return own;

  const { content } = draft.existing(owner);
  const last = draft.amendable(owner);
  const declaration = last.named("content").length > 0 ? draft.declareSpec(owner, "change") : last;
  return draft.addChild(declaration, content ? copyOf(content.at) : tei("content"));
}

function ownContents(draft: OddDraft, owner: SpecName): DraftElement[] {
  return draft.declarationsInForce(owner).flatMap((each) => each.named("content"));
}

/** Returns the content of the macro or datatype that a part refers to. */
function contentBehind(draft: OddDraft, part: DraftElement): DraftElement | undefined {
  const ident = ["macroRef", "ref"].includes(part.local) && keyOf(part);
  if (!ident) return undefined;

  const content = (draft.spec({ kind: "macro", ident }) ?? draft.spec({ kind: "data", ident }))?.content;
  return content && draftOf(content.at);
}

/** Tells whether a part is, or holds, a typed value. RELAX NG allows no element beside one. */
function hasValue(draft: OddDraft, part: DraftElement): boolean {
  if (part.local === "element" || part.local === "attribute") return false;
  return (
    ["dataRef", "valList", "data", "value", "list"].includes(part.local) ||
    (contentBehind(draft, part) ?? part).children.some((each) => hasValue(draft, each))
  );
}

/** Tells whether a part means the same when it is repeated, as text and a repeated choice do. */
function isRepetition(draft: OddDraft, part: DraftElement): boolean {
  const [only, second] = contentBehind(draft, part)?.children ?? [];
  return (
    repeats(part) ||
    ["textNode", "text"].includes(part.local) ||
    (!!only && !second && isRepetition(draft, only))
  );
}

/** Returns the repeated choices of a content model, outside any element or attribute that it declares. */
function repeatedChoices(parent: DraftElement): DraftElement[] {
  return parent.children.flatMap((part) => {
    const isChoice =
      (part.local === "alternate" && repeats(part)) ||
      (part.local === "choice" && parent.ns === RNG && repeats(parent));
    if (isChoice) return part;
    return part.local === "element" || part.local === "attribute" ? [] : repeatedChoices(part);
  });
}

/** Returns the outermost parts of a content model that repeat, outside any element or attribute that it declares. */
function repeatedParts(draft: OddDraft, parent: DraftElement): DraftElement[] {
  return partsOf(parent).flatMap((part) => {
    if (isRepetition(draft, part)) return part;
    return part.local === "element" || part.local === "attribute" ? [] : repeatedParts(draft, part);
  });
}

/** This says where a content model takes a new child. `keys` are those of the part that the child has joined. */
export type ChildPlace =
  | { readonly kind: "anywhere" | "instead" | "last" }
  | { readonly kind: "among"; readonly keys: readonly string[] };

/**
 * Allows a child, and keeps all that the content model accepts. The child joins the widest repeated choice, or else
 * becomes an alternative in a part that repeats. If nothing repeats, it stands instead of a typed value or a lone
 * reference, and otherwise comes last.
 */
export function allowChild(draft: OddDraft, { parent, child }: EditOf<"allowChild">): ChildPlace | undefined {
  const present = draft.existing(parent).content;
  const isNamed = (part: DraftElement): boolean => part.local !== "classRef" && keyOf(part) === child;
  if (present && repeatedChoices(draftOf(present.at)).some(({ children }) => children.some(isNamed)))
    return undefined;

  const content = amendableContent(draft, parent);
  const isRelaxNg = partsOf(content).some(({ ns }) => ns === RNG);
  if (partsOf(content).every(({ local }) => local === "empty"))
    for (const part of partsOf(content)) part.remove();

  const parts = partsOf(content);
  const only = parts.length === 1 ? parts[0] : undefined;
  const make = (odd: string, relaxNg: string): DraftElement => (isRelaxNg ? rng(relaxNg) : tei(odd));
  const reference = referenceTo(child, isRelaxNg);
  const [widest] = repeatedChoices(content).sort((one, other) => other.children.length - one.children.length);
  const isValue = parts.some((part) => hasValue(draft, part));
  const repeated = isValue ? [] : repeatedParts(draft, content);
  // A part that a text must have is the body of the element, and the optional ones are its trimmings.
  const joined = widest ?? repeated.findLast((part) => !isOptional(part)) ?? repeated.at(-1);
  if (joined) {
    const place = placeBeside(joined, content);
    (widest ?? asRepeatedChoice(joined)).append(referenceTo(child, joined.ns === RNG));
    return place;
  }

  if (isValue || (only && keyOf(only))) {
    const isChoice = only?.local === "alternate" || only?.local === "choice";
    const whole = only ?? content.wrap(parts, make("sequence", "group"));
    (isChoice ? whole : content.wrap([whole], make("alternate", "choice"))).append(reference);
    repeat(reference, "oneOrMore");
    return { kind: "instead" };
  }

  const isPlain = (only?.local === "sequence" || only?.local === "group") && only.values.size === 0;
  const sequence =
    parts.length === 0 ? content : isPlain ? only : content.wrap(parts, make("sequence", "group"));
  repeat(sequence.append(reference), "zeroOrMore");
  return { kind: parts.length === 0 ? "anywhere" : "last" };
}

function referenceTo(key: string, isRelaxNg: boolean): DraftElement {
  return isRelaxNg ? rng("ref", { name: key }) : tei("elementRef", { key });
}

function isOptional(part: DraftElement): boolean {
  return part.word("minOccurs") === "0" || part.local === "zeroOrMore" || part.parent?.local === "optional";
}

function placeBeside(part: DraftElement, content: DraftElement): ChildPlace {
  let outer = part;
  while (outer !== content && outer.parent && partsOf(outer.parent).length === 1) outer = outer.parent;
  if (outer === content) return { kind: "anywhere" };
  return { kind: "among", keys: [part, ...part.descendants].flatMap((each) => keyOf(each) ?? []) };
}

/** Makes a part that repeats the first alternative of a choice that repeats, and returns that choice. */
function asRepeatedChoice(part: DraftElement): DraftElement {
  const isRelaxNg = part.ns === RNG;
  if (isRelaxNg && repeats(part) && partsOf(part).length === 1)
    return part.wrap(partsOf(part), rng("choice"));

  const choice = isRelaxNg ? rng("choice") : tei("alternate");
  part.parent?.wrap([part], choice);
  repeat(choice, "oneOrMore");
  return choice;
}

function repeat(part: DraftElement, how: "zeroOrMore" | "oneOrMore"): void {
  if (part.ns === RNG) part.parent?.wrap([part], rng(how));
  else {
    if (how === "zeroOrMore") part.set("minOccurs", "0");
    part.set("maxOccurs", "unbounded");
  }
}

function makeOptional(part: DraftElement): void {
  if (part.ns === RNG) part.parent?.wrap([part], rng("optional"));
  else part.set("minOccurs", "0");
}

/** Makes each reference to a child optional. */
export function makeChildOptional(draft: OddDraft, { parent, child }: EditOf<"makeChildOptional">): void {
  const isRequired = (part: DraftElement): boolean =>
    keyOf(part) === child &&
    part.word("minOccurs") !== "0" &&
    !(["optional", "zeroOrMore"].includes(part.parent?.local ?? "") && part.parent?.children.length === 1);
  const present = draft.existing(parent).content;
  if (present && draftOf(present.at).descendants.some(isRequired))
    amendableContent(draft, parent).descendants.filter(isRequired).forEach(makeOptional);
}

export function restoreContent(draft: OddDraft, { owner }: EditOf<"restoreContent">): void {
  const original = draft.offered(owner)?.content;
  if (!original) draft.fail(`the source has no content model for "${owner.ident}".`);

  const contents = ownContents(draft, owner);
  const changes = draft.declarationsInForce(owner).every(({ mode }) => mode === "change");
  if (changes && contents.every((each) => draft.canRemove(each))) {
    for (const content of contents) draft.remove(content);
    return;
  }

  const last = draft.amendable(owner);
  const [own] = last.named("content");
  const isReplaceable = !own || draft.canRemove(own);
  if (isReplaceable) own?.remove();
  draft.addChild(isReplaceable ? last : draft.declareSpec(owner, "change"), copyOf(original.at));
}

/** Adds to the `content` of a moduleRef with `@url` a definition that combines with one of the module's. */
export function extendPattern(draft: OddDraft, { module, pattern, addition }: EditOf<"extendPattern">): void {
  const imported = draft.odd.customization.imports.find(({ url }) => url === module);
  const reference = draft.references("module").find(({ original }) => original === imported?.at);
  if (!reference) draft.fail(`this ODD has no moduleRef for ${module}.`);
  if (!draft.canAmend(reference)) draft.refuse(reference);

  const content = reference.named("content")[0] ?? reference.append(tei("content"));
  const combine = addition.kind === "attribute" && addition.value === undefined ? "interleave" : "choice";
  content.append(rng("define", { name: pattern, combine }, patternFor(addition)));
}

function patternFor(addition: PatternAddition): DraftElement {
  switch (addition.kind) {
    case "child":
      return rng("ref", { name: addition.key });
    case "attribute": {
      const { ns, local, value } = addition;
      const values = { name: local, ns: ns || undefined };
      return value === undefined
        ? rng("optional", {}, rng("attribute", values))
        : rng("attribute", values, patternFor({ kind: "value", value }));
    }
    case "value":
      return Object.assign(rng("value"), { text: addition.value });
  }
}
