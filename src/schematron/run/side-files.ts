import { Odd2rngError, reasonOf } from "../../diagnostics/diagnostics.js";
import type { Location } from "../../diagnostics/location.js";
import { type Collection, openCollection } from "../../load/collection.js";
import type { Loader } from "../../load/loader.js";
import { isRemote } from "../../load/url-handler.js";
import { findDoctype } from "../../xml/doctype.js";
import { sourceFile } from "../../xml/parse.js";
import type { Resources } from "../../xpath/context.js";
import { Tree, type TreeNode } from "../../xpath/data/nodes.js";
import { NotLoaded, XPathError } from "../../xpath/errors.js";

/** Every document of an edition may read the same list of persons, which is parsed again only if it changes. */
export class ParsedFiles {
  #older = new Map<string, Tree>();
  #newer = new Map<string, Tree>();
  #serial = 0;

  async open(url: string, from: Location, loader: Loader): Promise<Tree> {
    const resource = await loader.read(url, from);
    const file = sourceFile(resource.content, resource.url);
    const known = this.#newer.get(url) ?? this.#older.get(url);
    const isSame = known?.source.root.file.text === file.text && !findDoctype(file);
    const tree = isSame
      ? known
      : new Tree(await loader.parse({ url: file.url, content: file.text }), ++this.#serial);
    this.#newer.set(url, tree);
    return tree;
  }

  /** Lets go of what the last document to read anything did not read. */
  age(): void {
    if (this.#newer.size === 0) return;
    this.#older = this.#newer;
    this.#newer = new Map();
  }
}

/** What XPath reads beside one document. A URL gives the same answer each time, be it a fault. */
export class SideFiles implements Resources {
  readonly #primary: Tree;
  readonly #parsed: ParsedFiles;
  readonly #loader: Loader;
  readonly #trees = new Answers<Tree>();
  readonly #texts = new Answers<string>();
  readonly #collections = new Answers<Collection>();

  constructor(primary: Tree, parsed: ParsedFiles, loader: Loader) {
    this.#primary = primary;
    this.#parsed = parsed;
    this.#loader = loader;
    parsed.age();
  }

  documents(urls: readonly string[], from: Location, skipsFaults = false): TreeNode[] {
    const open = async (url: string): Promise<Tree> =>
      url === this.#primary.url ? this.#primary : this.#parsed.open(url, from, this.#loader);
    return this.#trees.of(urls, from, open, skipsFaults).map(({ root }) => root);
  }

  text(url: string, from: Location): string {
    const read = async (): Promise<string> =>
      sourceFile((await this.#loader.read(url, from)).content, url).text;
    return this.#texts.of([url], from, read).join("");
  }

  collectionUris(url: string, from: Location): readonly string[] {
    return this.#collection(url, from).flatMap(({ urls }) => urls);
  }

  collection(url: string, from: Location): readonly TreeNode[] {
    return this.#collection(url, from).flatMap(({ urls, skipsFaults }) =>
      this.documents(urls, from, skipsFaults),
    );
  }

  #collection(url: string, from: Location): Collection[] {
    return this.#collections.of([url], from, () => openCollection(url, from, this.#loader));
  }
}

/** Does synchronous work that may need files, loading each as it turns out to be needed. */
export async function loading<Result>(work: () => Result): Promise<Result> {
  for (;;) {
    try {
      return work();
    } catch (thrown) {
      if (!(thrown instanceof NotLoaded)) throw thrown;
      await thrown.load();
    }
  }
}

class Answers<Value> {
  readonly #known = new Map<string, Value | XPathError>();

  of(
    urls: readonly string[],
    from: Location,
    load: (url: string) => Promise<Value>,
    skipsFaults = false,
  ): Value[] {
    // A remote rule may not have what a local one has read.
    const keyOf = (url: string): string =>
      isRemote(from.file.url) && !isRemote(url) ? `remote ${url}` : url;
    const missing = urls.filter((url) => !this.#known.has(keyOf(url)));
    if (missing.length > 0) {
      throw new NotLoaded(async () => {
        for (const url of new Set(missing)) this.#known.set(keyOf(url), await load(url).catch(asXPathError));
      });
    }

    return urls.flatMap((url) => {
      const answer = this.#known.get(keyOf(url));
      if (answer instanceof XPathError && !skipsFaults) throw answer;
      return answer === undefined || answer instanceof XPathError ? [] : [answer];
    });
  }
}

function asXPathError(thrown: unknown): XPathError {
  if (!(thrown instanceof Odd2rngError)) throw thrown;
  return new XPathError("FODC0002", reasonOf(thrown).replace(/\.$/, ""));
}
