import { parseFile, sourceFile } from "../xml/parse.js";
import type { XmlDocument } from "../xml/tree.js";

/** Parses XML into the tree that `compile`, `inline` and post-processors take. `url` is its base URI. */
export function parseXml(content: string | Uint8Array, url = ""): XmlDocument {
  const { root, before, after } = parseFile(sourceFile(content, url));
  return { root, before, after };
}
