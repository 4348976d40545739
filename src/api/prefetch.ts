import { nowhere } from "../diagnostics/location.js";
import type { StatedInput } from "../load/input.js";
import type { Environment } from "../load/loader.js";
import { expandTeiUri } from "../load/tei-releases.js";
import { isRemote } from "../load/url-handler.js";
import { outline } from "../odd/read/source.js";
import { filterUrl } from "../output/canonical/read-filters.js";
import type { OddOptions } from "./options.js";
import { perform, type Remarks } from "./run.js";
import { schemaOrOdd } from "./schemas.js";

/** Fills the cache with a release of TEI, or with all that an ODD or schema needs. Gives the URLs that it now has. */
export function prefetch(
  environment: Environment,
  input: StatedInput,
  options: OddOptions,
): Promise<Remarks & { readonly urls: ReadonlySet<string> }> {
  const urls = new Set<string>();
  const onRead = (url: string): void => void (isRemote(url) && urls.add(url));
  return perform({ ...environment, refresh: true, onRead }, options, async (run) => {
    const name = "url" in input ? String(input.url) : "";
    if (expandTeiUri(name) !== name) {
      await run.loader.document(expandTeiUri(name), nowhere);
      return { urls };
    }

    // A source, which has no schemaSpec, needs nothing beyond itself and its XIncludes.
    const document = await run.read(input);
    const { root } = document;
    if (root.local === "TEI" && !outline(root).some(({ local }) => local === "schemaSpec")) return { urls };

    const specs = (await schemaOrOdd(document, options, run)).generated?.generation.odd.specs.all ?? [];
    for (const equiv of specs
      .flatMap(({ equivs }) => equivs)
      .filter((each) => each.filter && isRemote(filterUrl(each)))) {
      await run.loader
        .read(filterUrl(equiv), equiv.at)
        .catch(() => run.diagnostics.warning("unreadable", equiv.at, "this filter could not be fetched."));
    }
    return { urls };
  });
}
