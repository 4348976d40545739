import { checkMarkup, checkPlacement } from "../../checks/check-markup.js";
import { fail } from "../../diagnostics/diagnostics.js";
import { limits } from "../../diagnostics/limits.js";
import { shortName } from "../../diagnostics/location.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { type Loader, resolveReference } from "../../load/loader.js";
import { expandTeiUri } from "../../load/tei-releases.js";
import { expandXIncludes } from "../../load/xinclude.js";
import { locateAttribute } from "../../xml/locate.js";
import { TEI } from "../../xml/namespaces.js";
import {
  attribute,
  childElement,
  childElements,
  descendants,
  element,
  type XmlDocument,
  type XmlElement,
} from "../../xml/tree.js";
import { splitFragment } from "../../xml/uri.js";
import { tokens } from "../../xml/white-space.js";
import type {
  ConstraintSpec,
  Exception,
  Identified,
  Import,
  Selection,
  SourceReference,
  Spec,
} from "../specs.js";
import { findAll } from "./find-schema-spec.js";
import { SpecReader, specKinds } from "./read-specs.js";
import { readExceptions, readFilter, readPrefix, readWords, required, word } from "./read-values.js";

/** One schemaSpec as it is written, with its specGrps drawn in. */
export interface Customization {
  readonly document: XmlDocument;
  readonly at: XmlElement;
  readonly ident: string;
  readonly start: readonly string[] | undefined;
  readonly ns: string | undefined;
  readonly prefix: string;
  readonly source: SourceReference | undefined;
  readonly docLang: string | undefined;
  readonly targetLang: string | undefined;
  readonly defaultExceptions: readonly Exception[] | undefined;
  readonly selections: readonly Selection[];
  readonly imports: readonly Import[];
  readonly specs: readonly Spec[];
  readonly modules: readonly Identified[];
  readonly constraints: readonly ConstraintSpec[];
  readonly constraintDecls: readonly XmlElement[];
  /** The files in which its declarations are written. */
  readonly files: ReadonlySet<string>;
}

const selectionKinds: ReadonlyMap<string, Selection["kind"]> = new Map([
  ["moduleRef", "module"],
  ["elementRef", "element"],
  ["classRef", "class"],
  ["macroRef", "macro"],
  ["dataRef", "data"],
]);

export async function readCustomization(
  document: XmlDocument,
  at: XmlElement,
  loader: Loader,
): Promise<Customization> {
  const { diagnostics } = loader;
  const reader = new SpecReader(diagnostics);
  const declarations = await new SpecGroups(document.root, loader).declarationsOf(at);
  const named = (local: string): XmlElement[] => declarations.filter((each) => each.local === local);
  const header = childElement(document.root, TEI, "teiHeader");
  checkPlacement(document.root, diagnostics);

  return {
    document,
    at,
    ident: word(at, "ident") ?? "schema",
    start: readWords(at, "start"),
    ns: attribute(at, "ns"),
    prefix: readPrefix(at, diagnostics) ?? "",
    source: readSource(at),
    docLang: tokens(attribute(at, "docLang"))[0],
    targetLang: word(at, "targetLang") || undefined,
    defaultExceptions: readExceptions(at, "defaultExceptions"),
    selections: declarations.flatMap((each) => readSelection(each, loader)),
    imports: named("moduleRef").flatMap((each) => readImport(each, loader)),
    specs: declarations.flatMap((each) => {
      const kind = specKinds.get(each.local);
      return kind ? [reader.spec(each, kind)] : [];
    }),
    modules: named("moduleSpec").map((each) => reader.identified(each)),
    constraints: named("constraintSpec").map((each) => reader.constraintSpec(each)),
    constraintDecls: [
      ...new Set([...(header ? findAll(header, "constraintDecl") : []), ...named("constraintDecl")]),
    ],
    files: new Set(
      [at, ...declarations]
        .flatMap((each) => descendants(each, ({ local }) => local !== "exemplum"))
        .map(({ file }) => file.url),
    ),
  };
}

function readSource(owner: XmlElement): SourceReference | undefined {
  const source = word(owner, "source");
  const at = locateAttribute(owner, "source");
  return source ? { url: resolveReference(expandTeiUri(source), owner.base, at), at } : undefined;
}

function readSelection(at: XmlElement, { diagnostics }: Loader): Selection[] {
  const kind = selectionKinds.get(at.local);
  if (!kind || (kind === "module" && attribute(at, "url") !== undefined)) return [];

  const content = childElement(at, TEI, "content");
  if (content)
    diagnostics.error(
      "invalid-odd",
      content,
      "content is allowed only in a moduleRef with @url. To change a module that @key selects, use specs.",
    );
  return [
    {
      kind,
      at,
      key: required(at, "key", diagnostics),
      source: readSource(at),
      ...readFilter(at, diagnostics),
    },
  ];
}

function readImport(at: XmlElement, loader: Loader): Import[] {
  const url = word(at, "url");
  if (url === undefined) return [];

  if (attribute(at, "key") !== undefined) {
    loader.diagnostics.error(
      "invalid-odd",
      at,
      "moduleRef takes @key for a module of the source or @url for a RELAX NG module, not both.",
    );
  }
  for (const name of ["include", "except"].filter((each) => word(at, each))) {
    loader.diagnostics.warning(
      "invalid-odd",
      locateAttribute(at, name),
      `@${name} does not apply to a moduleRef with @url, so it is ignored.`,
    );
  }
  return [
    {
      at,
      url: resolveReference(url, at.base, at),
      prefix: readPrefix(at, loader.diagnostics) ?? "",
      content: childElement(at, TEI, "content"),
    },
  ];
}

/** Follows specGrpRefs, within the ODD and into other files. A group counts once, however often it is named. */
class SpecGroups {
  readonly #loader: Loader;
  readonly #roots = new Map<string, XmlElement>();
  readonly #groups = new Map<XmlElement, Map<string, XmlElement>>();
  readonly #followed = new Set<XmlElement>();
  readonly #root: XmlElement;

  constructor(root: XmlElement, loader: Loader) {
    this.#loader = loader;
    this.#root = root;
    this.#roots.set(root.file.url, root);
  }

  async declarationsOf(
    parent: XmlElement,
    root = this.#root,
    path: readonly XmlElement[] = [],
  ): Promise<XmlElement[]> {
    if (this.#followed.has(parent)) return [];
    this.#followed.add(parent);
    checkMarkup(parent, this.#loader.diagnostics);

    const found: XmlElement[][] = [];
    const inner = [...path, parent];
    for (const child of childElements(parent, TEI)) {
      if (child.local !== "specGrp" && child.local !== "specGrpRef") {
        found.push([child]);
        continue;
      }

      const target = child.local === "specGrp" ? { group: child, root } : await this.#target(child, root);
      if (!target) continue;
      if (inner.includes(target.group)) {
        const loop = [...inner.slice(inner.indexOf(target.group)), target.group].map(
          (each) => `#${word(each, "xml:id") ?? ""}`,
        );
        fail("cycle", child, `the specGrpRefs form a cycle: ${loop.join(" → ")}.`);
      }
      if (inner.length >= limits.nesting)
        fail("limit", child, "specGrps nest past the limit of 1,000 levels.");
      found.push(await this.declarationsOf(target.group, target.root, inner));
    }
    return found.flat();
  }

  async #target(
    reference: XmlElement,
    from: XmlElement,
  ): Promise<{ group: XmlElement; root: XmlElement } | undefined> {
    const at = locateAttribute(reference, "target");
    const { target, fragment } = splitFragment(required(reference, "target", this.#loader.diagnostics));
    // A bare id, without its "#", is a common slip.
    if (target && fragment === undefined && !/[./]/.test(target)) {
      const hint = this.#groupsIn(from).has(target) ? ` Did you mean "#${target}"?` : "";
      this.#loader.diagnostics.warning(
        "unknown-name",
        at,
        `"${target}" points to no specGrp, so it is ignored.${hint}`,
      );
      return undefined;
    }

    let root = from;
    if (target) {
      const url = resolveReference(target, reference.base, at);
      root =
        this.#roots.get(url) ??
        (await expandXIncludes(await this.#loader.document(url, at), this.#loader)).root;
      this.#roots.set(url, root);
    }

    const groups = this.#groupsIn(root);
    // A file may itself be the group, or one lone specification.
    const whole =
      root.local === "specGrp"
        ? root
        : specKinds.has(root.local)
          ? element(TEI, "specGrp", {}, [root])
          : undefined;
    const group = fragment === undefined ? whole : groups.get(fragment);
    if (group) return { group, root };

    const message = `${shortName(root.file.url)} has no specGrp with the xml:id "${fragment ?? ""}", so this is ignored.`;
    this.#loader.diagnostics.warning("unknown-name", at, message + didYouMean(fragment ?? "", groups.keys()));
    return undefined;
  }

  #groupsIn(root: XmlElement): Map<string, XmlElement> {
    const groups =
      this.#groups.get(root) ??
      new Map(
        findAll(root, "specGrp")
          .reverse()
          .map((each) => [word(each, "xml:id") ?? "", each]),
      );
    this.#groups.set(root, groups);
    return groups;
  }
}
