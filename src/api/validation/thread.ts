import type { Host } from "../../load/host.js";
import type { Input } from "../../load/input.js";
import { perform } from "../run.js";
import type { DocumentOptions } from "./options.js";
import { openCheckers, Session } from "./session.js";
import { type PackedResult, pack } from "./verdict.js";

/** What a thread needs to open the schemas as the main thread did. */
export interface ThreadSetup {
  readonly schemas: readonly Input[];
  readonly options: DocumentOptions;
  /** The local files that they were read from, since one may be a pipe, or may not be written yet. */
  readonly files: ReadonlyMap<string, string | Uint8Array>;
}

export interface ThreadResult extends PackedResult {
  /** Those of xsl:message. */
  readonly messages: readonly string[];
}

/** What a thread does with each batch of documents. */
export function threadWorker(
  host: Host,
  { schemas, options: given, files }: ThreadSetup,
): (documents: readonly Input[]) => Promise<ThreadResult[]> {
  const messages: string[] = [];
  const options = { ...given, onMessage: (text: string) => void messages.push(text) };
  const opening = perform({ host, generated: async (url) => files.get(url) }, options, async (run) => ({
    session: new Session({ host }, await openCheckers(schemas, options, run), options),
  }));

  return async (documents) => {
    const { session } = await opening;
    const results = [];
    for (const document of documents)
      results.push({ ...pack(await session.validate(document)), messages: messages.splice(0) });
    return results;
  };
}
