import type { Diagnostics } from "../diagnostics/diagnostics.js";
import { meansAnyName } from "../odd/means-any-name.js";
import { altIdentOf, summaryOf } from "../odd/prose.js";
import { type AttDef, type Identified, liveItems, type Spec } from "../odd/specs.js";
import type { Attribute, AttributeUse } from "../odd/unify/attribute-uses.js";
import type { Name } from "../relaxng/model/name-class.js";
import { choice, type Define, group, type Pattern, ref } from "../relaxng/model/pattern.js";
import { namesXmlns } from "../relaxng/read/read-name-class.js";
import { isQName, splitQName } from "../xml/names.js";
import { ANNOTATIONS, XML, XSD } from "../xml/namespaces.js";
import { namespaceFor } from "../xml/tree.js";
import { annotationsFor, sampleValues, valuePatterns } from "./annotations.js";
import type { ContentModels } from "./content-models.js";
import type { Generation } from "./generation.js";

/** Returns the name that documents use for an element or attribute: `name`, unless an altIdent changes it. */
export function renamed(
  name: Name,
  owner: Identified,
  targetLang: string | undefined,
  diagnostics?: Diagnostics,
): Name {
  const altIdent = altIdentOf(owner, targetLang);
  if (altIdent === undefined) return name;

  const at = owner.altIdents[0] ?? owner.at;
  if (!isQName(altIdent))
    diagnostics?.error("bad-name", at, `the altIdent "${altIdent}" is not an XML name.`);
  const { prefix, local } = splitQName(altIdent);
  if (prefix) return { kind: "name", ns: namespaceFor(at.namespaces, prefix) ?? name.ns, local, prefix };
  // Only the W3C may add names to the XML namespace, so a renamed attribute leaves that namespace.
  return name.ns === XML ? { kind: "name", ns: "", local } : { ...name, local };
}

/**
 * Turns attributes into patterns. Each attribute of a class gets its own define, so that an element can take just some.
 */
export class AttributePatterns {
  readonly #generation: Generation;
  readonly #contentModels: ContentModels;

  constructor(generation: Generation, contentModels: ContentModels) {
    this.#generation = generation;
    this.#contentModels = contentModels;
  }

  /** Returns the patterns of a spec's attributes, including the attributes that were moved out of its content model. */
  of(spec: Spec): Pattern[] {
    const { uses } = this.#generation.attributes.of(spec);
    const moved = this.#contentModels.misplaced.movedTo(spec);
    return this.#uses(moved.length > 0 ? [...uses, ...moved] : uses, spec);
  }

  definesOf(attributeClass: Spec): Define[] {
    const { attributes, names } = this.#generation;
    return attributes.of(attributeClass).own.map((attribute) => ({
      symbol: names.of(attribute),
      pattern: this.#attribute(attribute),
      at: attribute.definition.at,
    }));
  }

  #uses(uses: readonly AttributeUse[], spec: Spec): Pattern[] {
    return uses.flatMap((use) => this.#use(use, spec) ?? []);
  }

  #use(use: AttributeUse, spec: Spec): Pattern | undefined {
    const { names, references } = this.#generation;
    const { at } = spec;
    switch (use.kind) {
      case "attribute":
        return use.owner.kind === "class" ? ref(names.of(use), at) : this.#attribute(use);
      case "class":
        return ref(names.of(use.spec), at);
      case "group":
        return group(this.#uses(use.uses, spec), at);
      case "choice":
        return choice(this.#uses(use.uses, spec), at);
      case "pattern": {
        const symbol = references.pattern(use.name, true, {
          owner: spec,
          author: use.reference.author,
          prefix: use.reference.author.prefix,
        });
        return symbol && ref(symbol, use.reference.at);
      }
    }
  }

  #attribute({ definition, owner }: Attribute): Pattern {
    const generation = this.#generation;
    const { at, valList, defaultVal, usage } = definition;
    const name = renamed(
      definition.name,
      definition,
      generation.odd.customization.targetLang,
      generation.diagnostics,
    );
    if (namesXmlns(name) || name.prefix === "xmlns") {
      generation.diagnostics.error(
        "xmlns-attribute",
        at,
        "a namespace declaration is not an attribute. Use @ns on the elementSpec or schemaSpec.",
      );
    }

    const isOpen = valList?.type !== "closed" && valList?.type !== "semi";
    const documentation =
      `${summaryOf(definition, generation.language)} ${isOpen ? sampleValues(valList, generation) : ""}`.trim();
    const valueEquivs = isOpen ? liveItems(valList).flatMap((item) => annotationsFor(item, "")) : [];
    const children = [...annotationsFor(definition, documentation), ...valueEquivs];
    const value = defaultVal?.value;
    const attributes =
      value === undefined
        ? undefined
        : [{ name: "a:defaultValue", ns: ANNOTATIONS, local: "defaultValue", value }];

    const annotations = attributes || children.length > 0 ? { attributes, children } : undefined;
    const pattern: Pattern = {
      kind: "attribute",
      name,
      content: this.#value(definition, owner),
      annotations,
      at,
    };
    return usage === "req" ? pattern : { kind: "optional", content: pattern, at };
  }

  /**
   * Returns the pattern of an attribute's value: Guidelines, "Datatypes" and "Value Specification". A closed valList
   * takes the place of the datatype, and a semi-open one adds its values to the datatype. If the datatype's
   * `@maxOccurs` is above 1, the value is a list of such items, separated by white space.
   */
  #value(definition: AttDef, owner: Spec): Pattern {
    const { datatype, valList, at } = definition;
    const listType = valList?.mode === "delete" ? undefined : valList?.type;
    const values =
      listType === "closed" || listType === "semi" ? valuePatterns(valList, this.#generation) : [];
    let item = meansAnyName(definition) ? undefined : this.#contentModels.pattern(datatype, owner);
    if (listType === "closed") item = choice(values, at);
    if (listType === "semi")
      item = choice([...values, item ?? { kind: "data", library: XSD, type: "Name", params: [], at }], at);
    if (!datatype || (!item && datatype.particles.length === 0)) return item ?? { kind: "text", at };

    // Free text already matches any number of words, and RELAX NG forbids `text` within a `list`.
    const isText =
      item?.kind === "text" || (item?.kind === "choice" && item.parts.some(({ kind }) => kind === "text"));
    const content =
      item && !isText ? this.#generation.repeater.repeat(item, datatype.occurs, datatype.at) : item;
    // libxml2 accepts any value for an optional datatype, but handles this equivalent choice correctly.
    if (content?.kind === "optional" && datatype.occurs.max === 1)
      return choice([content.content, { kind: "empty", at }], at);
    if (isText || datatype.occurs.max <= 1) return content ?? { kind: "text", at };
    return { kind: "list", content: content ?? { kind: "empty", at }, at: datatype.at };
  }
}
