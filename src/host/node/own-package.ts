import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** Resolves as this package would, from the sources, the library build and the bundle alike. */
export const requireOwn = createRequire(import.meta.url);

/** The path of a file that ships with odd2rng. */
export function shippedPath(...segments: string[]): string {
  // The bundles have their place in the package, and spare each run the start of Node's resolver.
  const isBundle = /[\\/]dist[\\/][\w-]+\.cjs$/.test(import.meta.url);
  const top = isBundle ? join(import.meta.url, "../..") : dirname(requireOwn.resolve("odd2rng/package.json"));
  return join(top, ...segments);
}

export function readShipped(...segments: string[]): string {
  return readFileSync(shippedPath(...segments), "utf8");
}

export function ownVersion(): string {
  return String(JSON.parse(readShipped("package.json")).version);
}

/** Stands for the code and the files of this very build. Two builds with one version number may give different results. */
export function buildStamp(): string {
  return readShipped("dist", "build-stamp");
}
