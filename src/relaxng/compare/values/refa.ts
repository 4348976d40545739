import { CharBase, CharSet, JS, NFA, TooManyNodesError } from "refa";

/**
 * Returns the parts of refa that are in use. The library is a megabyte of code, which few runs need. So the build gives
 * Node a version of this function that loads it at the first call.
 */
export function refa() {
  return { CharBase, CharSet, JS, NFA, TooManyNodesError };
}
