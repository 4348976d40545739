import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import { type Name, nameKey } from "../../relaxng/model/name-class.js";
import { locateAttribute } from "../../xml/locate.js";
import { isQName, splitQName } from "../../xml/names.js";
import { RNG, TEI, usualPrefixes } from "../../xml/namespaces.js";
import { attribute, childElements, namespaceFor, textOf, type XmlElement } from "../../xml/tree.js";
import { collapse, tokens } from "../../xml/white-space.js";
import {
  type AttDef,
  type AttList,
  type ConstraintSpec,
  type Content,
  type Equiv,
  expansions,
  type Identified,
  type Particle,
  type Spec,
  type SpecKind,
  type ValList,
} from "../specs.js";
import {
  once,
  oneOf,
  readExceptions,
  readFilter,
  readMode,
  readOccurs,
  readPrefix,
  required,
  word,
} from "./read-values.js";

export const specKinds: ReadonlyMap<string, SpecKind> = new Map([
  ["elementSpec", "element"],
  ["classSpec", "class"],
  ["macroSpec", "macro"],
  ["dataSpec", "data"],
]);

/** The children that say what documents may hold, of which each may come once. */
const structural = ["classes", "content", "valList", "datatype", "defaultVal", "constraint"] as const;
type Structure = { [Name in (typeof structural)[number]]?: XmlElement } & { attLists?: XmlElement[] };

const none: readonly never[] = [];
const classTypes = ["model", "atts"] as const;
const listTypes = ["closed", "semi", "open"] as const;
/** "mwa" and "rwa", when applicable, are from older releases of TEI. */
const usages = ["req", "rec", "opt", "mwa", "rwa"] as const;

function isFalse(owner: XmlElement, name: string): boolean {
  const value = word(owner, name);
  return value === "false" || value === "0";
}

/** Turns the XML of specifications into typed values. */
export class SpecReader {
  readonly #diagnostics: Diagnostics;

  constructor(diagnostics: Diagnostics) {
    this.#diagnostics = diagnostics;
  }

  // Here and below, Object.assign extends a fresh object: a spread costs several times as much in code this cold.
  spec(at: XmlElement, kind: SpecKind): Spec {
    const structure: Structure = {};
    const common = this.identified(at, structure);
    this.#checkName(at, common.ident);

    const { classes, content, valList, attLists } = structure;
    const lists = attLists?.map((list) => this.#attList(list)) ?? none;
    const attList: AttList | undefined =
      lists.length > 1 ? { kind: "attList", at, org: undefined, items: lists } : lists[0];
    return Object.assign(common, {
      kind,
      module: word(at, "module"),
      ns: attribute(at, "ns"),
      prefix: readPrefix(at, this.#diagnostics),
      type: kind === "class" ? oneOf(at, "type", classTypes, this.#diagnostics) : undefined,
      classes: classes && this.#classes(classes),
      content: content && this.#content(content),
      valList: valList && this.#valList(valList),
      attList,
    });
  }

  constraintSpec(at: XmlElement): ConstraintSpec {
    const structure: Structure = {};
    return Object.assign(this.identified(at, structure), {
      scheme: word(at, "scheme"),
      constraint: structure.constraint,
    });
  }

  /** Undefined for what is no part of a content model; `checkMarkup` reports that. */
  particle(at: XmlElement): Particle | undefined {
    if (at.ns === RNG) return { kind: "relaxng", at, occurs: once };
    if (at.ns !== TEI) return undefined;

    const diagnostics = this.#diagnostics;
    const occurs = readOccurs(at, diagnostics);
    const kind = at.local;
    switch (kind) {
      case "sequence":
      case "alternate":
      case "interleave": {
        const anyOrder = kind === "sequence" && isFalse(at, "preserveOrder");
        return { kind: anyOrder ? "interleave" : kind, at, occurs, parts: this.#particles(at) };
      }
      case "elementRef":
      case "macroRef":
        return { kind, at, occurs, key: required(at, "key", diagnostics) };
      case "classRef": {
        const expand = oneOf(at, "expand", expansions, diagnostics, "it is read as alternation");
        const { include, except } = readFilter(at, diagnostics);
        return { kind, at, occurs, key: required(at, "key", diagnostics), expand, include, except };
      }
      case "dataRef":
        return this.#dataRef(at);
      case "anyElement": {
        const namespaces = tokens(attribute(at, "require"));
        return {
          kind,
          at,
          occurs,
          require: namespaces.length > 0 ? namespaces : undefined,
          except: readExceptions(at, "except"),
        };
      }
      case "valList":
        return { kind, at, occurs, valList: this.#valList(at) };
      case "textNode":
      case "empty":
        return { kind, at, occurs };
      default:
        return undefined;
    }
  }

  /** What all identifiable things have. The children that only some have are put into `structure`. */
  identified(at: XmlElement, structure: Structure = {}): Identified {
    let altIdents: readonly XmlElement[] = none;
    let equivs: readonly Equiv[] = none;
    let constraints: readonly ConstraintSpec[] = none;
    const prose: XmlElement[] = [];
    for (const child of at.children) {
      if (child.kind !== "element") continue;

      const local = child.ns === TEI ? child.local : "";
      const slot =
        local === "desc" || local === "gloss" ? undefined : structural.find((name) => name === local);
      if (slot && structure[slot])
        this.#diagnostics.warning(
          "invalid-odd",
          child,
          `only one ${slot} is allowed here, so this one is ignored.`,
        );
      else if (slot) structure[slot] = child;
      else if (local === "attList") structure.attLists = [...(structure.attLists ?? none), child];
      else if (local === "altIdent") altIdents = [...altIdents, child];
      else if (local === "constraintSpec") constraints = [...constraints, this.constraintSpec(child)];
      else if (local !== "equiv") prose.push(child);
      else if (child.attributes.length > 0) equivs = [...equivs, readEquiv(child)];
    }

    // A value is any string, even an empty one.
    const ident =
      (at.local === "valItem" ? attribute(at, "ident") : undefined) ??
      required(at, "ident", this.#diagnostics);
    const mode = readMode(at, this.#diagnostics);
    return {
      at,
      ident,
      mode,
      validUntil: word(at, "validUntil"),
      written: at.attributes,
      altIdents,
      equivs,
      prose,
      constraints,
    };
  }

  #classes(at: XmlElement): Spec["classes"] {
    const diagnostics = this.#diagnostics;
    const memberships = childElements(at, TEI, "memberOf").map((memberOf) => ({
      at: memberOf,
      key: required(memberOf, "key", diagnostics),
      mode: readMode(memberOf, diagnostics),
      occurs: readOccurs(memberOf, diagnostics, "min", "max"),
    }));
    return { mode: readMode(at, diagnostics, "replace"), memberships };
  }

  #checkName(at: XmlElement, ident: string): void {
    if (ident && !isQName(ident))
      this.#diagnostics.error("invalid-odd", locateAttribute(at, "ident"), `"${ident}" is not an XML name.`);
  }

  #content(at: XmlElement): Content {
    const autoPrefix = !isFalse(at, "autoPrefix");
    return { at, particles: this.#particles(at), occurs: readOccurs(at, this.#diagnostics), autoPrefix };
  }

  #particles(parent: XmlElement): Particle[] {
    const particles: Particle[] = [];
    for (const child of parent.children) {
      const particle = child.kind === "element" && this.particle(child);
      if (particle) particles.push(particle);
      if (child.kind === "instruction" && child.target === "NameList")
        particles.push({ kind: "everyElement", at: parent, occurs: once });
    }
    return particles;
  }

  #dataRef(at: XmlElement): Particle | undefined {
    const [key, name, uri] = [word(at, "key"), word(at, "name"), word(at, "ref")];
    const restriction = attribute(at, "restriction");
    const facets = childElements(at, TEI, "dataFacet").map((facet) => {
      return {
        name: required(facet, "name", this.#diagnostics),
        value: attribute(facet, "value") ?? "",
        at: facet,
      };
    });
    const params =
      restriction === undefined ? facets : [...facets, { name: "pattern", value: restriction, at }];

    if ([key, name, uri].filter(Boolean).length !== 1) {
      this.#diagnostics.report(
        key || name ? "warning" : "error",
        "invalid-odd",
        at,
        "dataRef takes exactly one of @key, @name and @ref.",
      );
    }
    if (name) return { kind: "xsdType", at, occurs: once, name: splitQName(name).local, facets: params };
    if (params.length > 0) {
      this.#diagnostics.warning(
        "invalid-odd",
        at,
        "a restriction or dataFacet applies only to a dataRef with @name, so it is ignored.",
      );
    }
    if (key) return { kind: "dataRef", at, occurs: once, key };
    return uri ? { kind: "externalType", at, occurs: once, uri } : undefined;
  }

  #valList(at: XmlElement): ValList {
    const type = oneOf(at, "type", listTypes, this.#diagnostics, "the list is open");
    return {
      at,
      mode: readMode(at, this.#diagnostics),
      type,
      items: childElements(at, TEI, "valItem").map((item) => this.identified(item)),
    };
  }

  #attList(at: XmlElement): AttList {
    const items = childElements(at, TEI).flatMap((child): AttList["items"] => {
      if (child.local === "attDef") return [this.#attDef(child)];
      if (child.local === "attList") return [this.#attList(child)];
      if (child.local !== "attRef") return [];
      return [
        {
          kind: "attRef",
          at: child,
          className: word(child, "class"),
          key: word(child, "key") ?? word(child, "name"),
        },
      ];
    });
    return {
      kind: "attList",
      at,
      org: oneOf(at, "org", ["group", "choice"], this.#diagnostics),
      items: this.#withoutContradictions(items),
    };
  }

  /** To delete an attribute and add it is to replace it. To delete it and change it is a slip, and the change wins. */
  #withoutContradictions(items: AttList["items"]): AttList["items"] {
    const definitions = items.filter((item) => item.kind === "attDef");
    if (!definitions.some(({ mode }) => mode === "delete")) return items;

    return items.flatMap((item): AttList["items"] => {
      if (item.kind !== "attDef") return [item];
      const isRival = ({ name, mode }: AttDef): boolean =>
        nameKey(name) === nameKey(item.name) && (mode === "delete") !== (item.mode === "delete");
      const rival = definitions.find(isRival);
      if (!rival || item.mode !== "delete")
        return [rival && item.mode === "add" ? { ...item, mode: "replace" } : item];

      if (rival.mode === "change") {
        this.#diagnostics.warning(
          "invalid-odd",
          item.at,
          `this list both changes and deletes "${item.ident}". The attribute is kept.`,
        );
      }
      return [];
    });
  }

  #attDef(at: XmlElement): AttDef {
    const structure: Structure = {};
    const common = this.identified(at, structure);
    this.#checkName(at, common.ident);

    const { datatype, defaultVal, valList } = structure;
    const value =
      defaultVal && word(defaultVal, "mode") !== "delete"
        ? collapse(textOf(defaultVal)) || undefined
        : undefined;
    return Object.assign(common, {
      kind: "attDef" as const,
      name: prefixedName(
        common.ident,
        attribute(at, "ns"),
        at,
        common.mode === "add" ? this.#diagnostics : undefined,
      ),
      usage: oneOf(at, "usage", usages, this.#diagnostics, "the attribute is optional"),
      datatype: datatype && this.#content(datatype),
      defaultVal: defaultVal && { at: defaultVal, value },
      valList: valList && this.#valList(valList),
    });
  }
}

/** An ident's prefix is resolved by @ns, else where it is written, else by custom. */
export function prefixedName(
  ident: string,
  ns: string | undefined,
  at: XmlElement,
  diagnostics?: Diagnostics,
): Name {
  const { prefix, local } = splitQName(ident);
  if (!prefix) return { kind: "name", ns: ns ?? "", local };

  const declared = namespaceFor(at.namespaces, prefix);
  const bound =
    (prefix === "xml" ? declared : ns) ||
    declared ||
    [...usualPrefixes].find(([, usual]) => usual === prefix)?.[0];
  if (!bound) {
    diagnostics?.error(
      "invalid-odd",
      locateAttribute(at, "ident"),
      `the prefix of "${ident}" is not declared. Add @ns, or xmlns:${prefix}="…".`,
    );
  }
  return { kind: "name", ns: bound ?? prefix, local, prefix };
}

function readEquiv(at: XmlElement): Equiv {
  const [name, uri, filter, mimeType] = ["name", "uri", "filter", "mimeType"].map((each) => word(at, each));
  return { at, name, uri, filter, mimeType, predicate: attribute(at, "predicate") };
}
