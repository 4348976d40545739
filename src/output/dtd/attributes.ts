import { type Location, nowhere } from "../../diagnostics/location.js";
import { takesAnyText } from "../../relaxng/compare/subtypes.js";
import { isKnownLibrary } from "../../relaxng/datatypes/datatypes.js";
import type { Name } from "../../relaxng/model/name-class.js";
import type { DataPattern, Pattern, ValuePattern } from "../../relaxng/model/pattern.js";
import { documentationOf } from "../../relaxng/model/pattern.js";
import type { PatternSymbol } from "../../relaxng/model/scope.js";
import type { SimpleAttribute } from "../../relaxng/model/simplify.js";
import { memoised } from "../../relaxng/remember.js";
import { isNameToken } from "../../xml/names.js";
import { XML } from "../../xml/namespaces.js";
import { collapse } from "../../xml/white-space.js";
import type { AttributeSet, AttributeUse } from "../convert/attribute-sets.js";
import { defaultOf } from "../convert/attribute-sets.js";
import type { Conversion } from "../convert/conversion.js";
import { idTypeOfUse } from "../convert/conversion.js";
import type { ParameterEntities } from "./text.js";
import { commentsOn, dtdComment, dtdLiteral } from "./text.js";

const nameTypes = /^(Name|NCName|NMTOKEN|ID|IDREF|ENTITY|QName|NOTATION|language|boolean)$/;
const nameListTypes = /^(NMTOKENS|IDREFS|ENTITIES)$/;

export interface Written {
  readonly lines: readonly string[];
  readonly comments: readonly string[];
}

/** Writes attribute lists, with each class as a parameter entity. */
export class DtdAttributes {
  readonly #conversion: Conversion;
  readonly #entities: ParameterEntities;
  readonly #prefixOf: (name: Name) => string;
  readonly #checksReferences: boolean;

  constructor(
    conversion: Conversion,
    entities: ParameterEntities,
    prefixOf: (name: Name) => string,
    sets: readonly AttributeSet[],
  ) {
    this.#conversion = conversion;
    this.#entities = entities;
    this.#prefixOf = prefixOf;
    // An IDREF could not find an ID that is no longer one.
    const isLost = (use: AttributeUse): boolean =>
      use.declarations.length > 1 && use.declarations.some(isId) && !use.declarations.every(isId);
    this.#checksReferences = sets.every(
      (set) => this.#furtherIds(set).length === 0 && ![...set.uses.values()].some(isLost),
    );
  }

  of(body: Pattern | undefined, set: AttributeSet): Written {
    const conversion = this.#conversion;
    const further = this.#furtherIds(set);
    const { groups, uses } = conversion.attributes.cover(
      body,
      set,
      (use) => !further.includes(use) && this.#fitsEntity(use),
    );
    const written = uses.map((use) => this.#use(use, further.includes(use)));
    const warnings = set.wildcards.map(({ at }) =>
      conversion.inexpressible({ reason: "an attribute that only a wildcard allows cannot be declared", at }),
    );
    return {
      lines: [...groups.map(this.#group), ...written.flatMap(({ lines }) => lines)],
      comments: [...commentsOn(undefined, warnings), ...written.flatMap(({ comments }) => comments)],
    };
  }

  #furtherIds(set: AttributeSet): AttributeUse[] {
    return this.#conversion.furtherIds(set, [...set.uses.values()].find(isXmlId));
  }

  /** Each entity around a default would read its references once more. */
  #fitsEntity(use: AttributeUse): boolean {
    return !dtdLiteral(defaultOf(use, this.#conversion.side) ?? "").includes("&");
  }

  readonly #group: (symbol: PatternSymbol) => string = memoised((symbol) => {
    const { attributes, schema, spell } = this.#conversion;
    const { groups, uses } = attributes.cover(
      schema.grammar.defines.get(symbol)?.pattern,
      attributes.ofDefine(symbol),
      () => true,
    );
    const written = uses.map((use) => this.#use(use, false));
    const lines = [...groups.map(this.#group), ...written.flatMap((each) => each.lines)];
    return this.#entities.declare(
      spell(symbol),
      lines.join("\n  "),
      written.flatMap(({ comments }) => comments),
    );
  });

  #use(use: AttributeUse, isFurtherId: boolean): Written {
    const conversion = this.#conversion;
    const { name, declarations, isRequired } = use;
    const { type, looseAt } = this.#typeOf(use, isFurtherId);
    const stated = type.startsWith("ID") ? undefined : defaultOf(use, conversion.side);
    const value = type === "CDATA" ? stated : stated && collapse(stated);
    const presence = isRequired ? "#REQUIRED" : value === undefined ? "#IMPLIED" : dtdLiteral(value);

    const written = name.ns ? `${this.#prefixOf(name)}:${name.local}` : name.local;
    const words = declarations[0] && documentationOf(declarations[0].source);
    const remark =
      looseAt &&
      conversion.loosened({ reason: `this kind of value can only be declared as ${type}`, at: looseAt });
    const isNarrowed = isXmlId(use) && !declarations.every(isId);
    const warning = isNarrowed
      ? conversion.inexpressible({
          reason: "xml:id can only be declared as ID",
          at: declarations[0]?.at ?? nowhere,
        })
      : undefined;
    const about = [words, remark?.trim(), warning?.trim()].filter(Boolean).join(" ");
    return {
      lines: [`${written} ${type} ${presence}`],
      comments: about ? [dtdComment(` @${written}: ${about} `)] : [],
    };
  }

  #typeOf(use: AttributeUse, isFurtherId: boolean): { type: string; looseAt: Location | undefined } {
    if (isXmlId(use)) {
      const narrower = use.declarations.find(
        ({ content }) => content.kind === "data" && content.source.params.length > 0,
      );
      return { type: "ID", looseAt: narrower?.at };
    }

    const { side, schema } = this.#conversion;
    const term = side.terms.choice(use.declarations.map(({ content }) => side.terms.from(content)));
    const outer = side.leaves(term);
    const leaves = outer.flatMap((leaf) => (leaf.kind === "list" ? side.leaves(leaf.content) : leaf));
    const sources = leaves.flatMap((leaf) => (leaf.kind === "datum" ? leaf.source : []));
    if (
      outer.some(
        (leaf) =>
          leaf.kind === "text" ||
          (leaf.kind === "datum" && leaf.source.kind === "data" && takesAnyText(leaf.source)),
      )
    )
      return { type: "CDATA", looseAt: undefined };

    const [only, second] = sources;
    const at = sources.find(({ kind }) => kind === "data")?.at ?? use.declarations[0]?.at;
    const isList = outer.some(({ kind }) => kind === "list");
    const isBare = only?.kind === "data" && !second && only.params.length === 0 && !only.except;
    const idType = idTypeOfUse(use, schema.checked);
    if (idType === "ID" ? !isFurtherId : idType && this.#checksReferences)
      return { type: idType ?? "", looseAt: isBare ? undefined : at };
    if (side.accepts(term, "") || sources.some(({ library }) => !isKnownLibrary(library)))
      return { type: "CDATA", looseAt: at };

    const literalsOf = (source: DataPattern | ValuePattern): string[] | undefined => {
      if (source.kind === "data")
        return source.type === "boolean" && source.params.length === 0 && !source.except
          ? ["true", "false", "1", "0"]
          : undefined;
      const isSpelt = /^(string|normalizedString|token|Name|NCName|NMTOKEN|language|anyURI)$/.test(
        source.type,
      );
      return isSpelt && isNameToken(collapse(source.value)) ? [collapse(source.value)] : undefined;
    };
    if (!isList && sources.every(literalsOf))
      return {
        type: `(${[...new Set(sources.flatMap((each) => literalsOf(each) ?? []))].join(" | ")})`,
        looseAt: undefined,
      };
    if (isBare && !isList && /^(NMTOKENS?|ENTITY|ENTITIES)$/.test(only.type))
      return { type: only.type, looseAt: undefined };
    if (
      !sources.every((each) => literalsOf(each) || nameTypes.test(each.type) || nameListTypes.test(each.type))
    )
      return { type: "CDATA", looseAt: at };
    return {
      type: isList || sources.some(({ type }) => nameListTypes.test(type)) ? "NMTOKENS" : "NMTOKEN",
      looseAt: at,
    };
  }
}

/** The xml:id Recommendation, section 4, allows it no other type. */
function isXmlId({ name }: AttributeUse): boolean {
  return name.ns === XML && name.local === "id";
}

function isId({ content }: SimpleAttribute): boolean {
  return content.kind === "data" && content.source.type === "ID";
}
