import { CharBase, CharSet, ENFA, JS, TooManyNodesError } from "refa";

/**
 * Returns the parts of refa that are in use. The library is a megabyte of code, which few runs need. So the build
 * replaces this function by one that loads it at the first call.
 */
export function refa() {
  return { CharBase, CharSet, ENFA, JS, TooManyNodesError };
}
