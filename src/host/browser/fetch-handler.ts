import { messageOf } from "../../diagnostics/diagnostics.js";
import type { UrlHandler } from "../../load/url-handler.js";
import { isRemote, readStream } from "../../load/url-handler.js";

/** Reads `http:` and `https:` URLs with `fetch`. A server on another origin must allow that by CORS. */
export function fetchHandler(init: RequestInit = {}): UrlHandler {
  return {
    canHandle: isRemote,
    async fetch(url, { offline, offlineReason = "the run is offline", maxBytes }) {
      if (offline) throw new Error(offlineReason);

      const response = await fetch(url, init).catch((thrown) => {
        throw new Error(
          `the request failed, or the server does not allow it from this page (${messageOf(thrown)})`,
        );
      });
      if (!response.ok)
        throw new Error(`the server answers ${response.status} ${response.statusText}`.trimEnd());

      const reader = response.body?.getReader();
      async function* chunks(): AsyncGenerator<Uint8Array> {
        try {
          for (let next = await reader?.read(); next && !next.done; next = await reader?.read())
            yield next.value;
        } finally {
          await reader?.cancel();
        }
      }
      return { url: response.redirected ? response.url : url, content: await readStream(chunks(), maxBytes) };
    },
  };
}
