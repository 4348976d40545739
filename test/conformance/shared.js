import { join, resolve } from "node:path";
import { read } from "../support/files.js";

export const shared = resolve("../shared");
export const inCorpus = (...path) => join(shared, "corpus", ...path);
export const options = { catalogs: [join(shared, "tei/catalog.xml")], offline: true };
export const env = { XML_CATALOG_FILES: options.catalogs[0] };

export const corpus = JSON.parse(read(inCorpus("manifest.json"))).map((entry) => ({
  ...entry,
  odd: inCorpus(entry.odd),
  options: {
    ...options,
    schema: entry.schema,
    source: entry.source && (entry.source.startsWith("tei:") ? entry.source : inCorpus(entry.source)),
  },
}));
export const withReference = corpus.filter(({ reference }) => reference);
