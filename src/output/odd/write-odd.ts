import type { CompiledOdd } from "../../compile/compiled-odd.js";
import { specKinds } from "../../odd/read/read-specs.js";
import { versionInstruction } from "../../odd/read/source.js";
import {
  type AttDef,
  type AttList,
  type ConstraintSpec,
  type Content,
  type Identified,
  membershipsOf,
  particlesIn,
  type Spec,
  type ValList,
} from "../../odd/specs.js";
import type { AttributeResolver } from "../../odd/unify/resolve-attributes.js";
import type { UnifiedOdd } from "../../odd/unify/unify.js";
import { RNG, SCH, TEI } from "../../xml/namespaces.js";
import { serialize } from "../../xml/serialize.js";
import {
  attribute,
  copyElement,
  descendants,
  element,
  elementsOf,
  isElement,
  mapElements,
  withAttributes,
  type XmlElement,
  type XmlNode,
} from "../../xml/tree.js";
import { hasScheme, relativeUri, resolveUri } from "../../xml/uri.js";
import type { Job } from "../job.js";

export interface OddOutput {
  readonly odd: UnifiedOdd;
  readonly attributes: AttributeResolver;
  /** The parts of content models that refer only to what the schema leaves out. */
  readonly removed: ReadonlySet<XmlElement>;
}

/** The attributes that point to other files, which must still be found from where the compiled ODD is. */
const links: Readonly<Record<string, string>> = {
  moduleRef: "url",
  graphic: "url",
  media: "url",
  equiv: "filter",
};

const leadingProse = ["gloss", "desc", "idno"];
const trailingProse = [
  "valDesc",
  "model",
  "modelGrp",
  "modelSequence",
  "exemplum",
  "remarks",
  "paramList",
  "listRef",
];

/** The compiled ODD: the customization's document, with one schemaSpec that holds every specification in full. */
export function writeOdd({ generated: { generation: output } }: CompiledOdd, { url }: Job): string {
  const { document, at } = output.odd.customization;
  const schemaSpec = new OddWriter(output).schemaSpec();

  // What the schemaSpec now holds, or never took up, must not be found a second time in the prose.
  const isDeclaration = ({ ns, local }: XmlElement): boolean =>
    ns === TEI &&
    (specKinds.has(local) ||
      /^(schemaSpec|moduleSpec|constraintSpec|constraintDecl|specGrpRef|(module|element|class|macro|data)Ref)$/.test(
        local,
      ));
  const rewrite = (node: XmlElement): XmlElement => {
    if (node === at) return schemaSpec;
    if (node.local === "egXML") return node;
    return mapElements(node, (child) => (child !== at && isDeclaration(child) ? [] : rewrite(child)));
  };
  return serialize({ ...document, root: relink(rewrite(document.root), url) });
}

function relink(node: XmlElement, outputUrl: string): XmlElement {
  if (node.ns !== TEI) return node;

  const name = Object.hasOwn(links, node.local) ? links[node.local] : undefined;
  const reference = name && attribute(node, name)?.trim();
  const url =
    reference && (!hasScheme(reference) || reference.startsWith("file:")) && resolveUri(reference, node.base);
  const isLinked = name && url && !reference.startsWith("#");
  const relinked =
    isLinked || attribute(node, "xml:base")
      ? withAttributes(node, {
          "xml:base": undefined,
          ...(isLinked && { [name]: relativeUri(url, outputUrl) }),
        })
      : node;
  return mapElements(relinked, (child) => relink(child, outputUrl));
}

/** A content model as the schema has it: its value lists merged, and without references to what is left out. */
export function effectiveContent(content: Content, output: OddOutput): XmlElement {
  return new OddWriter(output).content(content);
}

const groups = new Set(["content", "sequence", "alternate", "interleave", "group", "div"]);

class OddWriter {
  readonly #output: OddOutput;
  readonly #ids = new Set<string>();

  constructor(output: OddOutput) {
    this.#output = output;
  }

  schemaSpec(): XmlElement {
    const { odd } = this.#output;
    const { at } = odd.customization;
    for (const each of descendants(
      odd.customization.document.root,
      (node) => node !== at && !specKinds.has(node.local),
    )) {
      if (!specKinds.has(each.local)) this.#ids.add(attribute(each, "xml:id") ?? "");
    }

    const version: XmlNode[] = odd.teiVersion
      ? [{ kind: "instruction", target: versionInstruction, value: `P5 Version ${odd.teiVersion}` }]
      : [];
    const children = [
      ...version,
      ...at.children.filter(
        (child) =>
          isElement(child, TEI) && ["altIdent", "equiv", "gloss", "desc", "listRef"].includes(child.local),
      ),
      ...mergedConstraintDecls(odd.constraintDecls),
      ...odd.modules.map((module) => this.#identified("moduleSpec", module)),
      ...odd.imports.map((imported) => imported.at),
      ...odd.specs.all.map((spec) => this.#spec(spec)),
      ...odd.constraints.map((constraint) => this.#constraintSpec(constraint)),
    ];
    const written = copyElement(element(TEI, "schemaSpec", {}, children), {
      attributes: at.attributes,
      namespaces: at.namespaces,
    });
    return withAttributes(written, { source: undefined, ns: odd.ns === TEI ? attribute(at, "ns") : odd.ns });
  }

  #identified(
    local: string,
    item: Identified,
    values: Readonly<Record<string, string | undefined>> = {},
    structure: readonly XmlElement[] = [],
  ): XmlElement {
    const prose = (names: readonly string[]): XmlElement[] =>
      names.flatMap((name) => item.prose.filter((each) => each.local === name));
    const others = item.prose.filter(
      (each) => !leadingProse.includes(each.local) && !trailingProse.includes(each.local),
    );
    const children = [
      ...item.altIdents,
      ...item.equivs.map(({ at }) => at),
      ...prose(leadingProse),
      ...structure,
      ...prose(trailingProse),
      ...others,
    ];

    const id = item.written.find(({ name }) => name === "xml:id")?.value;
    const isRepeated = id !== undefined && this.#ids.has(id);
    this.#ids.add(id ?? "");
    const written = copyElement(element(TEI, local, {}, children), { attributes: item.written });
    return withAttributes(written, {
      ident: item.ident,
      mode: undefined,
      source: undefined,
      ...(isRepeated && { "xml:id": undefined }),
      ...values,
    });
  }

  #spec(spec: Spec): XmlElement {
    const { odd } = this.#output;
    const memberships = membershipsOf(spec).filter(({ key }) => odd.specs.find(key, "class"));
    const attList = spec.attList && this.#attList(spec.attList, spec);
    return this.#identified(
      `${spec.kind}Spec`,
      spec,
      { module: spec.module, ns: spec.ns, ...(spec.type && { type: spec.type }) },
      [
        ...(memberships.length > 0
          ? [
              element(
                TEI,
                "classes",
                {},
                memberships.map(({ at }) => withAttributes(at, { mode: undefined })),
              ),
            ]
          : []),
        ...(spec.content ? [this.content(spec.content)] : []),
        ...(spec.valList ? [this.#valList(spec.valList)] : []),
        ...spec.constraints.map((constraint) => this.#constraintSpec(constraint)),
        ...(attList?.children.length ? [attList] : []),
      ],
    );
  }

  content(content: Content): XmlElement {
    const { removed } = this.#output;
    // What a datatype is left with depends on where it stands, and no ODD markup says "nothing" there.
    if (content.at.local === "datatype" && removed.has(content.at)) return content.at;

    const lists = new Map(
      particlesIn(content).flatMap((each) => (each.kind === "valList" ? [[each.at, each.valList]] : [])),
    );
    const prune = (node: XmlElement): XmlElement => {
      const list = lists.get(node);
      if (list) return this.#valList(list);

      const pruned = mapElements(node, (child) => (removed.has(child) ? [] : prune(child)));
      const isEmptied =
        elementsOf(node).length > 0 &&
        !pruned.children.some((child) => isElement(child, TEI) || isElement(child, RNG));
      const needsContent = groups.has(node.local) || (node.local === "element" && node.ns === RNG);
      if (!isEmptied || !needsContent) return pruned;
      return copyElement(pruned, {
        children: [...pruned.children, element(node.ns, node.name.replace(/[^:]+$/, "empty"))],
      });
    };
    return prune(content.at);
  }

  #constraintSpec(spec: ConstraintSpec): XmlElement {
    return this.#identified("constraintSpec", spec, {}, spec.constraint ? [spec.constraint] : []);
  }

  /** An override of an inherited attribute stays an override, so that a later change to the class reaches it. */
  #attList(list: AttList, owner: Spec): XmlElement {
    const { odd, attributes, removed } = this.#output;
    const { all, deleted } = attributes.of(owner);
    const items = list.items.flatMap((item): XmlElement[] => {
      if (item.kind === "attList")
        return [this.#attList(item, owner)].filter(({ children }) => children.length > 0);
      if (item.kind === "attRef")
        return removed.has(item.at) || (item.className && !odd.specs.find(item.className, "class"))
          ? []
          : [item.at];

      const effective = (item.mode === "delete" ? deleted : all).find(
        ({ definition }) => definition.name.local === item.name.local,
      );
      if (!effective) return [];
      if (item.mode === "change" || item.mode === "delete") return [this.#attDef(item, item.mode)];
      return [this.#attDef(item, effective.overrides ? "replace" : undefined)];
    });
    return element(TEI, "attList", { org: list.org }, items);
  }

  #attDef(definition: AttDef, mode: string | undefined): XmlElement {
    const { name, datatype, constraints, defaultVal, valList } = definition;
    const structure = [
      ...(datatype ? [this.content(datatype)] : []),
      ...constraints.map((constraint) => this.#constraintSpec(constraint)),
      ...(defaultVal ? [defaultVal.at] : []),
      ...(valList ? [this.#valList(valList, mode === "change")] : []),
    ];
    return this.#identified(
      "attDef",
      definition,
      { mode, ns: name.prefix === "xml" ? undefined : name.ns || undefined },
      structure,
    );
  }

  #valList({ type, mode, items }: ValList, keepsModes = false): XmlElement {
    const stated = (each: string): string | undefined => (keepsModes && each !== "add" ? each : undefined);
    const kept = keepsModes ? items : items.filter((item) => mode !== "delete" && item.mode !== "delete");
    const values = { type: mode === "delete" ? undefined : type, mode: stated(mode) };
    return element(
      TEI,
      "valList",
      values,
      kept.map((item) => this.#identified("valItem", item, { mode: stated(item.mode) }, [])),
    );
  }
}

/** An ODD may have only one constraintDecl for each scheme. */
function mergedConstraintDecls(declarations: readonly XmlElement[]): XmlElement[] {
  const byScheme = new Map<string | undefined, XmlElement>();
  for (const declaration of declarations) {
    const scheme = attribute(declaration, "scheme");
    const first = byScheme.get(scheme);
    const isKnown = (node: XmlNode): boolean =>
      isElement(node, SCH, "ns") &&
      !!first?.children.some(
        (each) => isElement(each, SCH, "ns") && attribute(each, "prefix") === attribute(node, "prefix"),
      );
    byScheme.set(
      scheme,
      first
        ? copyElement(first, {
            children: [...first.children, ...declaration.children.filter((child) => !isKnown(child))],
          })
        : declaration,
    );
  }
  return [...byScheme.values()];
}
