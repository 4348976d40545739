import { perform } from "../api/run.js";
import { schemaOrOdd } from "../api/schemas.js";
import { nowhere } from "../diagnostics/location.js";
import { expandTeiUri } from "../load/tei-releases.js";
import { isRemote } from "../load/url-handler.js";
import { outline } from "../odd/read/source.js";
import { filterUrl } from "../output/canonical/check-filters.js";
import { operandInput } from "./files.js";
import { apiOptions, type Command, UsageError } from "./flags.js";

export const run: Command = async (operands, flags, terminal) => {
  if (flags.cache === false) throw new UsageError("fetch fills the cache, so it does not go with --no-cache");

  for (const name of operands) {
    const remote = new Set<string>();
    const options = apiOptions(flags, terminal, {
      refresh: true,
      onRead: (url) => isRemote(url) && remote.add(url),
    });
    await terminal.attempt(async () => {
      const remarks = await perform(options, async (work) => {
        const url = expandTeiUri(name);
        // A source, which has no schemaSpec, needs nothing beyond itself and its XIncludes.
        const { root } =
          url === name ? await work.read(operandInput(name)) : await work.loader.document(url, nowhere);
        const isSource = root.local === "TEI" && !outline(root).some(({ local }) => local === "schemaSpec");
        const schema =
          isSource || url !== name ? undefined : await schemaOrOdd(operandInput(name), options, work);

        const specs = schema?.generated?.generation.odd.specs.all ?? [];
        for (const equiv of specs
          .flatMap(({ equivs }) => equivs)
          .filter((each) => each.filter && isRemote(filterUrl(each)))) {
          await work.loader
            .read(filterUrl(equiv), equiv.at)
            .catch(() =>
              work.diagnostics.warning("unreadable", equiv.at, "this filter could not be fetched."),
            );
        }
        return {};
      });
      terminal.remark(remarks);
      terminal.note(
        remote.size > 0 ? [...remote].map((url) => `cached ${url}`).join("\n") : `${name} needs no download`,
      );
    });
  }
};
