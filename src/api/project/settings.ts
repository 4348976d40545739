import type { CommonOptions } from "../options.js";
import type { Target } from "./config.js";

/** A run's own options, with those of a target or of an entry of the validate list. */
export function withSettings<
  Given extends CommonOptions,
  Own extends Pick<Target, "catalogs" | "strict" | "ignore">,
>(given: Given, own: Own): Given & Own {
  return {
    ...given,
    ...own,
    catalogs: [...(given.catalogs ?? []), ...own.catalogs],
    strict: given.strict || own.strict,
    ignore: [...(given.ignore ?? []), ...(own.ignore ?? [])],
  };
}
