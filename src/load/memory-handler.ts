import { type Host, urlOfPathOrUrl } from "./host.js";
import type { UrlHandler } from "./url-handler.js";

export type Files = ReadonlyMap<string, string | Uint8Array> | Readonly<Record<string, string | Uint8Array>>;

export function memoryHandler(files: Files, host: Host): UrlHandler {
  const entries: [string, string | Uint8Array][] = files instanceof Map ? [...files] : Object.entries(files);
  const byUrl = new Map(entries.map(([name, content]) => [urlOfPathOrUrl(name, host), content]));
  return {
    canHandle: (url) => byUrl.has(url),
    fetch(url) {
      const content = byUrl.get(url);
      if (content === undefined) throw new Error("it is not in the map");
      return content;
    },
    list(folder, recursive) {
      const names = [...byUrl.keys()]
        .filter((url) => url.startsWith(folder))
        .map((url) => url.slice(folder.length));
      return names.length > 0 ? names.filter((name) => recursive || !name.includes("/")) : undefined;
    },
  };
}
