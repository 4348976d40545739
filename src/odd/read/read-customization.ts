import type { Location } from "../../diagnostics/location.js";
import type { Loader } from "../../load/loader.js";
import { resolveReference } from "../../load/resolve-reference.js";
import { expandTeiUri } from "../../load/tei-releases.js";
import { locateAttribute } from "../../xml/locate.js";
import { TEI } from "../../xml/namespaces.js";
import { attribute, childElement, descendants, type XmlDocument, type XmlElement } from "../../xml/tree.js";
import { tokens } from "../../xml/white-space.js";
import type { Author } from "../history.js";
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
import { readConstraintSpec, readIdentified } from "./read-identified.js";
import { readSpec, specKinds } from "./read-specs.js";
import { readExceptions, readFilter, readPrefix, readWords, required, word } from "./read-values.js";
import { SpecGroups } from "./spec-groups.js";

/** One schemaSpec as it is written, with its specGrps drawn in. */
export interface Customization {
  readonly author: Author;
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
  /** The schemaSpec and the specGrps that it draws in. */
  readonly groups: readonly XmlElement[];
  /** Whether a place is in one of its files, which is where its author can mend a fault. */
  holds(at: Location): boolean;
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
  const author: Author = { kind: "customization" };
  const reading = { author, diagnostics };
  const groups = new SpecGroups(document.root, loader);
  const declarations = await groups.declarationsOf(at);
  const named = (local: string): XmlElement[] => declarations.filter((each) => each.local === local);
  const header = childElement(document.root, TEI, "teiHeader");
  const files = new Set(
    [at, ...declarations]
      .flatMap((each) => descendants(each, ({ local }) => local !== "exemplum"))
      .map(({ file }) => file.url),
  );

  return {
    author,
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
      return kind ? [readSpec(each, kind, reading)] : [];
    }),
    modules: named("moduleSpec").map((each) => readIdentified(each, reading)),
    constraints: named("constraintSpec").map((each) => readConstraintSpec(each, reading)),
    constraintDecls: [
      ...new Set([...(header ? findAll(header, "constraintDecl") : []), ...named("constraintDecl")]),
    ],
    groups: [...groups.followed],
    holds: ({ file }) => files.has(file.url),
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
      "content-without-url",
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
      "key-and-url",
      at,
      "moduleRef takes @key for a module of the source or @url for a RELAX NG module, not both.",
    );
  }
  for (const name of ["include", "except"].filter((each) => word(at, each))) {
    loader.diagnostics.warning(
      "filter-with-url",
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
