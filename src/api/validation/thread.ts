import { threadData } from "../../host/node/threads.js";
import type { Input } from "../../load/input.js";
import { hooks, perform } from "../run.js";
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

const messages: string[] = [];
const opening = threadData<ThreadSetup>().then(async ({ schemas, options: given, files }) => {
  const options = { ...given, onMessage: (text: string) => void messages.push(text) };
  const forSchemas = { ...options, [hooks]: { generated: async (url: string) => files.get(url) } };
  const { checkers } = await perform(forSchemas, async (run) => ({
    checkers: await openCheckers(schemas, forSchemas, run),
  }));
  return new Session(checkers, options);
});

/** The entry of a thread, which is called for each batch. */
export default async function validateInThread(documents: readonly Input[]): Promise<ThreadResult[]> {
  const session = await opening;
  const results = [];
  for (const document of documents)
    results.push({ ...pack(await session.validate(document)), messages: messages.splice(0) });
  return results;
}
