import { fail, Odd2rngError } from "../../diagnostics/diagnostics.js";
import { type Location, nowhere, shortName } from "../../diagnostics/location.js";
import { loadView } from "../../load/load-view.js";
import type { Loader } from "../../load/loader.js";
import { currentTei, expandTeiUri, installedTei, releaseOf } from "../../load/tei-releases.js";
import { expandXIncludes } from "../../load/xinclude.js";
import { TEI } from "../../xml/namespaces.js";
import type { ParsedDocument, XmlDocument } from "../../xml/tree.js";
import { attribute, type XmlElement } from "../../xml/tree.js";
import { isCompiled, selects } from "../read/compiled.js";
import { whyNoSchemaSpec } from "../read/find-schema-spec.js";
import type { Customization } from "../read/read-customization.js";
import { specKinds } from "../read/read-specs.js";
import { schemaView } from "../read/schema-view.js";
import { elementsDownToSpecs, indexSource, type Source, teiVersionOf } from "../read/source.js";
import { describeUnreadSource } from "./source-advice.js";
import type { OpenedSource, OpenSource, UnifiedOdd } from "./unify.js";
import { unify } from "./unify.js";

/** An index depends only on its document. So runs that share a parsed source, as in watch mode, share its index too. */
const indexes = new WeakMap<XmlDocument, Source>();

type SourceDocument = XmlDocument & Pick<ParsedDocument, "elements">;

type ReadCustomization = (document: XmlDocument, schemaSpec: XmlElement) => Promise<Customization>;

/**
 * Opens each source of a run once. A source that is itself a customization is unified first, which is how ODDs are
 * chained.
 */
export class Sources {
  usesDefault = false;
  /** These are the customizations that were unified to serve as sources. */
  readonly chained: UnifiedOdd[] = [];
  readonly #loader: Loader;
  readonly #defaultUrl: string | undefined;
  /** If only a schema is wanted, each source is cut down to this language. Otherwise it is undefined. */
  readonly #language: string | undefined;
  readonly #opened = new Map<string, OpenedSource>();
  /** These are the URLs of the customizations that are waiting for a source, outermost first. */
  readonly #chain: string[];
  readonly #readCustomization: ReadCustomization;

  constructor(
    loader: Loader,
    oddUrl: string,
    defaultUrl: string | undefined,
    language: string | undefined,
    readCustomization: ReadCustomization,
  ) {
    this.#readCustomization = readCustomization;
    this.#language = language;
    this.#loader = loader;
    this.#defaultUrl = defaultUrl;
    this.#chain = [oddUrl];
  }

  readonly open: OpenSource = async (reference, needed) => {
    // A customization that is given as the default source builds on TEI, and not on itself.
    const given =
      this.#defaultUrl !== undefined && !this.#chain.slice(1).includes(this.#defaultUrl)
        ? this.#defaultUrl
        : undefined;
    this.usesDefault ||= !reference && given !== undefined;
    const url = reference?.url ?? given ?? expandTeiUri(currentTei);
    const at = reference?.at ?? needed;
    if (this.#chain.includes(url))
      fail("cycle", at, `the sources form a cycle: ${[...this.#chain, url].map(shortName).join(" → ")}.`);

    let source = this.#opened.get(url);
    if (!source) {
      const load = (language?: string): Promise<SourceDocument> =>
        this.#load(url, reference?.at, at, language);
      // If a file that the source includes cannot be read, every use of that file's specs would be reported too.
      const document = await this.#loader.diagnostics.mustPass(() => load(this.#language));
      this.#setAsideIfUnedited(document.root);
      this.#chain.push(url);
      // A source that is a customization gets checked, so it is loaded whole and not cut down.
      const specs =
        this.#index(document, at) ??
        (await this.#compile(this.#language === undefined ? document : await load()));
      source = { ...specs, url };
      this.#chain.pop();
      this.#opened.set(url, source);
    }
    return source;
  };

  /**
   * Sets aside the diagnostics in a release of TEI or a compiled ODD, because nobody edits those. A library of specs or
   * a customization can be corrected, so its diagnostics are reported as usual.
   */
  #setAsideIfUnedited(root: XmlElement): void {
    let isUnedited: boolean | undefined;
    const decide = (): boolean => {
      const elements = elementsDownToSpecs(root);
      const schemaSpec = elements.find(isSchemaSpec);
      return schemaSpec ? isCompiled(schemaSpec, root) : teiVersionOf(elements) !== undefined;
    };
    this.#loader.diagnostics.setAside({
      name: `the source ${releaseOf(root.file.url) ?? shortName(root.file.url)}`,
      includes({ file }) {
        if (file.url !== root.file.url) return false;
        isUnedited ??= decide();
        return isUnedited;
      },
    });
  }

  /**
   * Loads a source. `namedAt` is the @source that names it, and is undefined for the default source and for one that
   * the user gives. The loader then applies no restriction of the ODD's, such as that a remote ODD may read no local
   * file.
   */
  async #load(
    url: string,
    namedAt: Location | undefined,
    at: Location,
    language: string | undefined,
  ): Promise<SourceDocument> {
    const loader = this.#loader;
    const load = async (each: string, from: Location): Promise<SourceDocument> =>
      language === undefined
        ? expandXIncludes(await loader.document(each, from), loader)
        : loadView(each, from, schemaView(language), loader);
    try {
      return await load(url, namedAt ?? nowhere);
    } catch (thrown) {
      if (!(thrown instanceof Odd2rngError) || thrown.code !== "unreadable") throw thrown;

      const isDefault = url === expandTeiUri(currentTei) && this.#defaultUrl === undefined && !namedAt;
      const installed = isDefault && (await load(installedTei, nowhere).catch(() => undefined));
      if (installed) return installed;

      const reason = thrown.diagnostics[0]?.message.replace(/^cannot read (this file|\S+): /, "") ?? "";
      const namedBy = namedAt ? "odd" : isDefault ? "nobody" : "user";
      const servedFrom = await loader.servedFrom(url);
      return fail("unreadable-source", at, describeUnreadSource({ url, servedFrom, namedBy, reason }));
    }
  }

  /** Indexes a source. Returns undefined if the document is a customization, which must be compiled first. */
  #index(document: SourceDocument, at: Location): Source | undefined {
    const indexed = indexes.get(document);
    if (indexed) return indexed;

    const { diagnostics, cache } = this.#loader;
    const { root } = document;
    const elements = elementsDownToSpecs(root);
    const schemaSpec = elements.find(isSchemaSpec);
    if (schemaSpec && (selects(schemaSpec) || changesItsOwn(elements))) return undefined;

    const { reported } = diagnostics;
    const language = this.#language;
    const cached = cache && document.elements && { cache, elements: document.elements };
    const source = indexSource(
      root,
      elements,
      diagnostics,
      language === undefined ? undefined : { language, cached },
    );
    if (source.entries.length === 0) {
      const reason = root.ns === TEI ? "" : ` As for why: ${whyNoSchemaSpec(root)}`;
      fail("empty-source", at, `the source ${shortName(root.file.url)} holds no specifications.${reason}`);
    }
    if (diagnostics.reported === reported) indexes.set(document, source);
    return source;
  }

  async #compile(document: XmlDocument): Promise<Omit<OpenedSource, "url">> {
    const { diagnostics } = this.#loader;
    const schemaSpec = elementsDownToSpecs(document.root).find(isSchemaSpec);
    if (!schemaSpec) throw new Error("a customization has a schemaSpec");

    const odd = await unify(await this.#readCustomization(document, schemaSpec), this.open, diagnostics);
    this.chained.push(odd);
    const entries = odd.specs.all.map((spec) => ({
      kind: spec.kind,
      ident: spec.ident,
      module: spec.module,
      read: () => spec,
    }));
    const upstream = [
      ...odd.sources.flatMap((each) => [...each.leftOut, ...each.entries.map(({ ident }) => ident)]),
      ...odd.deleted.map(({ ident }) => ident),
    ];
    const { teiVersion, ns, modules, constraints, constraintDecls, imports } = odd;
    return {
      teiVersion,
      ns,
      schemaSpec: odd.schemaSpec,
      leftOut: new Set(upstream.filter((ident) => odd.specs.named(ident).length === 0)),
      entries,
      modules,
      constraints,
      constraintDecls,
      imports,
      root: odd.sources[0]?.root ?? document.root,
      unified: odd,
    };
  }
}

function isSchemaSpec({ local }: XmlElement): boolean {
  return local === "schemaSpec";
}

/**
 * Tells whether a document changes a spec that it also adds, which shows that it is a customization. A compiled ODD may
 * keep its modes, but it declares each spec only once. A change that has @module is not counted.
 */
function changesItsOwn(elements: readonly XmlElement[]): boolean {
  const specs = elements.filter(({ local }) => specKinds.has(local));
  const keyOf = (each: XmlElement): string => `${each.local} ${attribute(each, "ident")}`;
  const isChange = (each: XmlElement): boolean => (attribute(each, "mode") ?? "add") !== "add";
  const added = new Set(specs.filter((each) => !isChange(each)).map(keyOf));
  return specs.some(
    (each) => isChange(each) && attribute(each, "module") === undefined && added.has(keyOf(each)),
  );
}
