import { readShipped } from "../host/node/own-package.js";
import type { Input } from "../load/input.js";
import { buildSite } from "../output/docs/build-site.js";
import { loadImages } from "../output/docs/images.js";
import { type CompiledOdd, compileOdd } from "./compile-odd.js";
import type { OddOptions } from "./options.js";
import { perform, type Remarks, type Run } from "./run.js";

export interface SiteOptions {
  /** Make one self-contained `index.html`, in place of a site. */
  readonly singlePage?: boolean;
  /** CSS that goes after the built-in style. */
  readonly css?: string;
}

export type DocsOptions = OddOptions & SiteOptions;

export interface Docs extends Remarks {
  /** By file name. All go into one folder. */
  readonly files: ReadonlyMap<string, string | Uint8Array>;
}

/** Makes an ODD's guidelines and reference pages. It writes no file. */
export function docs(input: Input, options: DocsOptions = {}): Promise<Docs> {
  return perform(options, async (run) => ({
    files: await renderDocs(await compileOdd(await run.read(input), options, run, "prose"), options, run),
  }));
}

export async function renderDocs(
  compiled: CompiledOdd,
  { singlePage = false, css = "" }: SiteOptions,
  { loader }: Run,
): Promise<Docs["files"]> {
  const images = await loadImages(
    compiled.generated.generation.odd.customization.document.root,
    singlePage,
    loader,
  );
  const assets = {
    style: `${readShipped("assets", "docs.css")}\n${css}`,
    script: readShipped("assets", "docs.js"),
  };
  return buildSite(compiled, images, assets, singlePage);
}
