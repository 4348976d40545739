import { fail, Odd2rngError, reasonOf } from "../diagnostics/diagnostics.js";
import { atLine, type Location, type SourceFile, shortName } from "../diagnostics/location.js";
import type { Loader } from "../load/loader.js";
import type { XsltEngine, XsltFault, XsltJob, XsltOutcome } from "../load/xslt-engine.js";
import { parseFile, sourceFile } from "../xml/parse.js";
import { escapeAttribute, serialize } from "../xml/serialize.js";
import { attribute } from "../xml/tree.js";

interface CacheHeader {
  readonly stamp: string;
  /** The URL and digest of each file that compiling it read. */
  readonly imports: readonly (readonly [string, string])[];
}

export interface XsltResult {
  readonly text: string;
  /** The method that xsl:output states. */
  readonly method: string | undefined;
}

export interface StylesheetSource {
  readonly file: SourceFile;
  /** For a generated stylesheet: the place in the user's files that a line of it comes from. */
  readonly origin?: (line: number | undefined) => Location;
  /** Tells apart, in the cache, the stylesheets that are generated from one file. */
  readonly variant?: string;
  /** The text for a URL that stands for no file. */
  readonly virtual?: (url: string, loader: Loader) => Promise<string> | undefined;
  /** The text to compile in place of an included or imported module. */
  readonly adapt?: (file: SourceFile, loader: Loader) => Promise<string>;
}

/** A compiled XSLT 3.0 stylesheet. */
export class Stylesheet {
  readonly #source: StylesheetSource;
  readonly #engine: XsltEngine;
  readonly #modules = new Map<string, SourceFile>();
  #sef = "";

  private constructor(source: StylesheetSource, engine: XsltEngine) {
    this.#source = source;
    this.#engine = engine;
  }

  /** Takes XSLT, which is compiled and cached, or a ready SEF in JSON. */
  static async open(source: StylesheetSource, engine: XsltEngine, loader: Loader): Promise<Stylesheet> {
    const stylesheet = new Stylesheet(source, engine);
    stylesheet.#sef = /^\s*\{/.test(source.file.text)
      ? source.file.text
      : await stylesheet.#compileThroughCache(loader);
    return stylesheet;
  }

  get at(): Location {
    return this.#source.origin?.(undefined) ?? { file: this.#source.file, offset: 0 };
  }

  transform(
    source: string,
    sourceUrl: string,
    params: Readonly<Record<string, string>>,
    loader: Loader,
  ): Promise<XsltResult> {
    return this.#run({ kind: "transform", sef: this.#sef, source, sourceUrl, params }, loader);
  }

  async #compileThroughCache(loader: Loader): Promise<string> {
    const { url, text } = this.#source.file;
    const { cache } = loader;
    const key = `${url} ${this.#source.variant ?? ""}`;
    const [head, cached] = cache?.readStylesheet(key)?.split(/\n(.*)/s) ?? [];
    const header: CacheHeader | undefined = head && JSON.parse(head);
    if (
      cached &&
      header &&
      header.stamp === loader.host.digest(text) &&
      (await this.#areUnchanged(header.imports, loader))
    )
      return cached;

    this.#modules.clear();
    const { text: sef } = await this.#run(
      { kind: "compile", url, text: withBase(this.#source.file) },
      loader,
    );
    if (!cache) return sef;

    const imports = [...this.#modules].map(([each, file]) => [each, loader.host.digest(file.text)] as const);
    cache.writeStylesheet(key, `${JSON.stringify({ stamp: loader.host.digest(text), imports })}\n${sef}`);
    return sef;
  }

  async #areUnchanged(imports: CacheHeader["imports"], loader: Loader): Promise<boolean> {
    for (const [url, known] of imports) {
      const file = await this.#readModule(url, loader).catch(() => undefined);
      if (file === undefined || loader.host.digest(file.text) !== known) return false;
    }
    return true;
  }

  async #readModule(url: string, loader: Loader): Promise<SourceFile> {
    const file = sourceFile((await loader.read(url, this.at)).content, url);
    this.#modules.set(url, file);
    return file;
  }

  async #read(url: string, asXml: boolean, job: XsltJob, loader: Loader): Promise<string> {
    const { adapt, virtual } = this.#source;
    if (job.kind === "compile") {
      const file = await this.#readModule(url, loader);
      return adapt?.(file, loader) ?? file.text;
    }

    const answer = virtual?.(url, loader);
    if (answer) return answer;
    const resource = await loader.read(url, this.at);
    const { text } = sourceFile(resource.content, url);
    // The parser of Saxon-JS knows no entities that a document declares.
    return asXml && text.includes("<!DOCTYPE") ? serialize(await loader.parse(resource)) : text;
  }

  async #run(job: XsltJob, loader: Loader): Promise<XsltResult> {
    const read = (url: string, asXml: boolean): Promise<string> =>
      this.#read(url, asXml, job, loader).catch((thrown) => {
        throw thrown instanceof Odd2rngError ? new Error(reasonOf(thrown)) : thrown;
      });

    const outcome: XsltOutcome = await this.#engine.run(job, { read, message: loader.onMessage });
    if (outcome.kind === "done") return outcome;
    return fail("xslt", this.#locate(outcome.fault), outcome.fault.message);
  }

  #locate({ module = "", line: stated, message }: XsltFault): Location {
    const { file, origin } = this.#source;
    const named = (each: SourceFile): boolean => module.length > 0 && each.url.endsWith(module);
    const sameName = (each: SourceFile): boolean => shortName(each.url) === shortName(module);
    const files = [file, ...this.#modules.values()];
    const found = files.find(named) ?? files.find(sameName) ?? file;
    // For an error in an XPath, Saxon may name an earlier line, but it quotes the expression.
    const expression = /XPath \{(.+?)\}: /.exec(message)?.[1];
    const quotedAt = expression
      ? found.text
          .split("\n")
          .findIndex(
            (text, index) => index + 1 >= (stated ?? 0) && text.includes(escapeAttribute(expression)),
          )
      : -1;
    const line = quotedAt === -1 ? stated : quotedAt + 1;
    if (found === file && origin) return origin(line);
    return /^\s*\{/.test(found.text)
      ? { file: { url: found.url, text: "" }, offset: 0 }
      : atLine(found, line ?? 1);
  }
}

/** Saxon gets the stylesheet as text, so its URL goes in as xml:base, on the root's own line. */
function withBase(file: SourceFile): string {
  const { root } = parseFile(file);
  const nameEnd = root.offset + 1 + root.name.length;
  const rest = file.text.slice(nameEnd);
  const withoutOwn =
    attribute(root, "xml:base") === undefined ? rest : rest.replace(/xml:base\s*=\s*("[^"]*"|'[^']*')/, "");
  return `${file.text.slice(0, nameEnd)} xml:base="${escapeAttribute(root.base)}"${withoutOwn}`;
}
