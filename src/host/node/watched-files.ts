import { type FSWatcher, realpathSync, watch as watchFolder } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { pathOfUrl, statusOf } from "./paths.js";

/** Stands for every name in a folder. No file can have it. */
const anyName = "\0";

interface WatchedFolder {
  readonly watcher: FSWatcher;
  /** For each name in the folder, the URLs of the files that are at or below it. */
  readonly urls: Map<string, Set<string>>;
}

/**
 * Watches each file through every folder above it, because an editor that saves by renaming replaces the file itself,
 * and a checkout or a synchronising tool may replace any of the folders.
 */
export class WatchedFiles {
  readonly #folders = new Map<string, WatchedFolder>();
  readonly #onChange: (url: string) => void;

  constructor(onChange: (url: string) => void) {
    this.#onChange = onChange;
  }

  /** A URL that ends in a slash is a folder, which changes when a name comes or goes in it. */
  add(url: string): void {
    for (const file of pathsOf(url)) {
      for (
        let path = url.endsWith("/") ? join(file, anyName) : file;
        dirname(path) !== path;
        path = dirname(path)
      ) {
        const urls = this.#watch(dirname(path))?.urls;
        urls?.set(basename(path), (urls.get(basename(path)) ?? new Set<string>()).add(url));
      }
    }
  }

  /** Gives undefined for a folder that is missing or may not be read. The folder above it will tell when it comes. */
  #watch(folder: string): WatchedFolder | undefined {
    const known = this.#folders.get(folder);
    if (known || !statusOf(folder)?.isDirectory()) return known;

    try {
      const watcher = watchFolder(folder, (event, name) => this.#notice(folder, event, name));
      const watched = { watcher: watcher.on("error", () => this.#drop(folder)), urls: new Map() };
      this.#folders.set(folder, watched);
      return watched;
    } catch {
      return undefined;
    }
  }

  #notice(folder: string, event: string, name: string | null): void {
    if (event === "rename" && !name?.startsWith("."))
      this.#folders.get(folder)?.urls.get(anyName)?.forEach(this.#onChange);

    if (name === null) this.#drop(folder);
    else if (!this.#folders.has(join(folder, name)))
      this.#folders.get(folder)?.urls.get(name)?.forEach(this.#onChange);
    // Windows reports a "change" of a folder whenever something in it changes, which that folder's own watcher judges.
    else if (event === "rename") this.#drop(join(folder, name));
  }

  /** A watcher follows a folder that is moved away, so the watchers in and below it are closed, to be made anew. */
  #drop(top: string): void {
    for (const [folder, { watcher, urls }] of this.#folders) {
      if (folder !== top && !folder.startsWith(join(top, sep))) continue;

      watcher.close();
      this.#folders.delete(folder);
      for (const each of urls.values()) each.forEach(this.#onChange);
    }
  }
}

/** The path as it is named, and the one that its links lead to. A URL that names no local file has none. */
function pathsOf(url: string): Set<string> {
  const paths = new Set<string>();
  try {
    paths.add(pathOfUrl(url)).add(realpathSync(pathOfUrl(url)));
  } catch {
    // A file that is not there yet is watched for by its name alone.
  }
  return paths;
}
