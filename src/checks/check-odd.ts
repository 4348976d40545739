import { usedValue } from "../compile/annotations.js";
import type { GeneratedGrammar } from "../compile/generate-grammar.js";
import type { Location } from "../diagnostics/location.js";
import { didYouMean } from "../diagnostics/suggest.js";
import {
  type Identified,
  isAttributeClass,
  kindNames,
  liveItems,
  membershipsOf,
  type Spec,
} from "../odd/specs.js";
import { type CheckedGrammar, checkGrammar } from "../relaxng/check/check-grammar.js";
import type { Dialect } from "../relaxng/check/check-restrictions.js";
import { visitPatterns } from "../relaxng/model/pattern.js";
import { kindBits, partsOf, type Simple, type SimpleElement } from "../relaxng/model/simplify.js";
import { tokens } from "../xml/white-space.js";

/** Checks the grammar as RELAX NG, and then for what is legal but cannot be what its author meant. */
export function checkOdd(generated: GeneratedGrammar, today: string): CheckedGrammar {
  const { odd, diagnostics } = generated.generation;
  const isOwn = (at: Location): boolean => odd.customization.files.has(at.file.url);
  const dialect: Dialect = {
    blame: (...places) => places.find(isOwn) ?? odd.customization.at,
    words: {
      element: "an element",
      attribute: "an attribute",
      text: "free text (textNode)",
      data: "a datatype",
      value: "a value",
      empty: "an optional or empty part",
      list: "a datatype with minOccurs or maxOccurs",
      group: "a sequence",
      interleave: 'an interleave or a sequence with preserveOrder="false"',
      oneOrMore: "a repetition",
    },
    wildcardAdvice: "Add its namespace to schemaSpec/@defaultExceptions, or to the anyElement's @except.",
  };

  const checked = checkGrammar(generated.grammar, diagnostics, dialect);
  const own = odd.specs.all.filter(({ at }) => isOwn(at));
  checkMemberships(own, generated);
  checkMacroCycles(own, generated, checked);
  checkExpired(generated, isOwn, today);
  checkClosedLists(own, generated, isOwn);
  if (!diagnostics.all.some(({ severity }) => severity === "error")) {
    checkReachable(own, generated, checked);
    checkSatisfiable(generated, checked, isOwn);
  }
  return checked;
}

function checkMemberships(own: readonly Spec[], { generation }: GeneratedGrammar): void {
  const { odd, references, diagnostics } = generation;
  for (const spec of own) {
    for (const { key, at } of membershipsOf(spec)) {
      const parent = odd.specs.find(key, "class");
      if (!parent) references.warnIfUnknown(key, "class", at, "so the membership is ignored");
      else if (isAttributeClass(spec) && !isAttributeClass(parent)) {
        diagnostics.warning(
          "invalid-odd",
          at,
          `the attribute class "${spec.ident}" cannot be a member of the model class "${key}".`,
        );
      }
    }
    for (const item of spec.attList?.items ?? []) {
      if (item.kind === "attRef" && item.className && !odd.specs.find(item.className, "class")) {
        references.warnIfUnknown(item.className, "class", item.at);
      }
    }
  }
}

function checkClosedLists(
  own: readonly Spec[],
  { generation }: GeneratedGrammar,
  isOwn: (at: Location) => boolean,
): void {
  for (const { definition } of own.flatMap((spec) => generation.attributes.of(spec).own)) {
    const { defaultVal, valList } = definition;
    if (valList?.type !== "closed" || valList.mode === "delete") continue;

    const values = liveItems(valList).map((item) => usedValue(item, generation));
    if (values.length === 0 && isOwn(valList.at)) {
      const message = `this closed list has no values, so the attribute "${definition.ident}" can have none. Add a valItem, or delete the attribute.`;
      generation.diagnostics.warning("invalid-odd", valList.at, message);
    } else if (
      defaultVal?.value &&
      isOwn(defaultVal.at) &&
      !values.includes(defaultVal.value) &&
      !tokens(defaultVal.value).every((each) => values.includes(each))
    ) {
      const message = `the default "${defaultVal.value}" is not in the closed list of values.${didYouMean(defaultVal.value, values)}`;
      generation.diagnostics.warning("invalid-odd", defaultVal.at, message);
    }
  }
}

/** RELAX NG lets a loop pass if nothing uses it. In an ODD it is a mistake all the same. */
function checkMacroCycles(
  own: readonly Spec[],
  { grammar, generation }: GeneratedGrammar,
  { simple }: CheckedGrammar,
): void {
  for (const spec of own.filter(({ kind }) => kind === "macro" || kind === "data")) {
    if (grammar.defines.has(generation.names.of(spec)))
      simple.simplify({ kind: "ref", name: generation.names.of(spec), at: spec.at });
  }
}

function elementOf(
  spec: Spec,
  { grammar, generation }: GeneratedGrammar,
  { simple }: CheckedGrammar,
): SimpleElement | undefined {
  const pattern = grammar.defines.get(generation.names.of(spec))?.pattern;
  const simplified = pattern && simple.simplify(pattern);
  return simplified?.kind === "element" ? simplified : undefined;
}

function checkReachable(own: readonly Spec[], generated: GeneratedGrammar, checked: CheckedGrammar): void {
  const { odd, diagnostics } = generated.generation;
  // A compiled ODD, or a whole vocabulary, holds elements for its customizations to take up.
  if (odd.sources.length === 0 && odd.teiVersion) return;

  const reachable = new Set(checked.elements);
  for (const spec of own.filter((each) => each.kind === "element" && !odd.originals.has(each))) {
    const element = elementOf(spec, generated, checked);
    if (!element || reachable.has(element)) continue;
    const advice =
      "Make it a member of a model class that is in use, refer to it in a content model, or name it in @start.";
    diagnostics.warning(
      "unreachable-element",
      spec.at,
      `no document can hold the element "${spec.ident}". ${advice}`,
    );
  }
}

/** An element is satisfiable if its content is, given the elements found satisfiable so far. */
function checkSatisfiable(
  generated: GeneratedGrammar,
  checked: CheckedGrammar,
  isOwn: (at: Location) => boolean,
): void {
  const { odd, diagnostics } = generated.generation;
  const possible = new Set<Simple>();
  const isPossible = (pattern: Simple, failed: Set<Simple>): boolean => {
    if (!(pattern.holds & kindBits.element)) return pattern.kind !== "notAllowed";
    if (possible.has(pattern)) return true;
    if (pattern.kind === "element" || failed.has(pattern)) return false;

    const parts = partsOf(pattern);
    const holds =
      pattern.kind === "choice"
        ? parts.at(-1)?.kind === "empty" || parts.some((part) => isPossible(part, failed))
        : parts.every((part) => isPossible(part, failed));
    (holds ? possible : failed).add(pattern);
    return holds;
  };

  let pending = checked.elements.toReversed();
  for (let before = -1; before !== pending.length; ) {
    before = pending.length;
    const failed = new Set<Simple>();
    pending = pending.filter(
      (element) => !(isPossible(checked.simple.contentOf(element), failed) && possible.add(element)),
    );
  }
  if (pending.length === 0) return;

  // Where some fail by themselves, those that only require them are not worth a warning each.
  const causes = pending.filter(
    (element) => checked.simple.contentOf(element).kind === "notAllowed" || isOwn(element.at),
  );
  const impossible = new Set(causes.length > 0 ? causes : pending);
  for (const spec of odd.specs.all.filter(({ kind }) => kind === "element")) {
    const element = elementOf(spec, generated, checked);
    if (!element || !impossible.has(element)) continue;
    const selection = odd.customization.selections.find(
      ({ key, include }) => key === spec.ident || include?.includes(spec.ident),
    );
    const at = isOwn(spec.at)
      ? spec.at
      : (selection?.at ?? odd.customization.selections.find(({ key }) => key === spec.module)?.at);
    const message = `the element "${spec.ident}" can never be valid: it requires a class with no members, a value from an empty list, or an element that can never be valid.`;
    diagnostics.warning("impossible-element", at ?? odd.customization.at, message);
  }
}

/** What the customization declares, changes, selects by name or refers to, after its validUntil. */
function checkExpired(
  { generation, grammar, patternsOf }: GeneratedGrammar,
  isOwn: (at: Location) => boolean,
  today: string,
): void {
  const { odd, diagnostics, names, attributes } = generation;
  const isExpired = ({ validUntil }: Identified): boolean => validUntil !== undefined && validUntil < today;
  const warn = (item: Identified, what: string, at: Location): void => {
    if (isOwn(at))
      diagnostics.warning(
        "expired",
        at,
        `the ${what} "${item.ident}" is deprecated, and was valid only until ${item.validUntil}.`,
      );
  };

  const all = odd.specs.all;
  const expired = new Map(all.filter(isExpired).map((spec) => [names.of(spec), spec]));
  for (const spec of expired.values()) {
    const selection = odd.customization.selections.find(
      ({ key, include }) => key === spec.ident || include?.includes(spec.ident),
    );
    warn(spec, kindNames[spec.kind], selection?.at ?? spec.at);
  }

  for (const spec of all.filter(({ at }) => isOwn(at))) {
    for (const { definition } of attributes.of(spec).own) {
      if (isExpired(definition)) warn(definition, "attribute", definition.at);
      for (const item of liveItems(definition.valList).filter(isExpired)) warn(item, "value", item.at);
    }
    for (const { key, at } of membershipsOf(spec)) {
      const parent = odd.specs.find(key, "class");
      if (parent && isExpired(parent)) warn(parent, "class", at);
    }
    for (const name of expired.size > 0 && !(spec.kind === "class" && !isAttributeClass(spec))
      ? (patternsOf.get(spec) ?? [])
      : []) {
      const define = grammar.defines.get(name);
      if (!define) continue;
      visitPatterns(define.pattern, (pattern) => {
        const target = pattern.kind === "ref" && expired.get(pattern.name);
        // <?NameList?> refers to every element, and singles out none.
        if (target && target.kind !== "class" && pattern.at !== spec.content?.at)
          warn(target, kindNames[target.kind], pattern.at);
      });
    }
  }
}
