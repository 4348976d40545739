import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import type { Host } from "../../load/host.js";
import { resolveUri } from "../../xml/uri.js";
import { fetchHandler } from "./fetch-handler.js";

/** By their paths in the package. The build writes them in. */
declare const SHIPPED_FILES: Readonly<Record<string, string>>;

/** It has no files, no cache and no threads; nor XSLT, since Saxon-JS's package is for Node alone. */
export const host: Host = {
  urlOfPath(path, folder) {
    const { location }: { location?: { href: string } } = globalThis as object;
    const reference = path.split("/").map(encodeURIComponent).join("/");
    return (
      resolveUri(reference, folder ?? location?.href ?? "") ?? `file:///${reference.replace(/^\.?\//, "")}`
    );
  },
  projectFolder: () => host.urlOfPath("./"),
  handlers: () => [fetchHandler()],
  catalogs: () => [],
  defaultCacheDir: () => undefined,
  shipped: (path) => ({ url: `npm:odd2rng/${path}`, text: SHIPPED_FILES[path] ?? "" }),
  digest: (content) =>
    bytesToHex(sha256(typeof content === "string" ? new TextEncoder().encode(content) : content)),
  threads: async () => undefined,
};
