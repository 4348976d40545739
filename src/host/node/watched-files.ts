import { existsSync, type FSWatcher, realpathSync, watch as watchFolder } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pathOfUrl } from "./paths.js";

/** Watches each file through its folder, because an editor that saves by renaming replaces the file itself. */
export class WatchedFiles {
  readonly #folders = new Map<string, { watcher: FSWatcher; urls: Map<string, Set<string>> }>();
  readonly #onChange: (url: string) => void;

  constructor(onChange: (url: string) => void) {
    this.#onChange = onChange;
  }

  add(url: string): void {
    if (!url.startsWith("file:///")) return;

    // A file that is not there yet is watched for from the nearest folder that is.
    let path = pathOfUrl(url);
    if (existsSync(path)) this.#watch(realpathSync(path), url);
    while (!existsSync(dirname(path)) && dirname(path) !== path) path = dirname(path);
    this.#watch(path, url);
  }

  #watch(path: string, url: string): void {
    const folder = dirname(path);
    let entry = this.#folders.get(folder);
    if (!entry) {
      const urls = new Map<string, Set<string>>();
      const drop = (): void => {
        this.#folders.get(folder)?.watcher.close();
        this.#folders.delete(folder);
        for (const each of urls.values()) each.forEach(this.#onChange);
      };
      const watcher = watchFolder(folder, (_, name) => {
        // The folder's own name means that it was moved or deleted, and must be watched anew.
        if (name === null || (name === basename(folder) && !existsSync(join(folder, name)))) drop();
        else urls.get(name)?.forEach(this.#onChange);
      });
      entry = { watcher: watcher.on("error", drop), urls };
      this.#folders.set(folder, entry);
    }
    entry.urls.set(basename(path), (entry.urls.get(basename(path)) ?? new Set<string>()).add(url));
  }
}
