import { Diagnostics, messageOf } from "../../diagnostics/diagnostics.js";
import { startOf } from "../../diagnostics/location.js";
import { cores, sizeOfFile, startThreads, type Threads } from "../../host/node/threads.js";
import { type Input, stated } from "../../load/input.js";
import { urlOfPathOrUrl } from "../../load/local-handlers.js";
import { svrlOfDocument } from "../../output/svrl.js";
import type { SessionOptions } from "./options.js";
import type { Session } from "./session.js";
import type { ThreadResult, ThreadSetup } from "./thread.js";
import { pack, type Result, unpack } from "./verdict.js";

/** Each thread opens the schemas anew, which is repaid only from about this much work. */
const worthThreads = { documents: 400, bytes: 8e6 };
const mostThreadsByDefault = 4;
/** How far the threads may run ahead of a document that is slow. */
const aheadPerThread = 16;

/** An input as a message to a thread, or undefined for a stream or a tree. */
export function sendable(input: Input): Input | undefined {
  const given = stated(input);
  if ("url" in given) return { url: String(given.url) };
  return "stream" in given || "tree" in given ? undefined : given;
}

export function threadCount(documents: readonly Input[], jobs: number | undefined): number {
  if (jobs !== undefined) return Math.min(jobs, documents.length);

  const sizes = documents
    .slice(0, worthThreads.documents)
    .map(stated)
    .map((each) => ("path" in each ? sizeOfFile(each.path) : 0));
  // The largest document takes as long with threads as without.
  const shared = sizes.reduce((sum, size) => sum + size, 0) - Math.max(...sizes);
  const isWorthIt = documents.length >= worthThreads.documents || shared >= worthThreads.bytes;
  return isWorthIt ? Math.min(cores(), mostThreadsByDefault, documents.length) : 1;
}

/** The result for each document, in their order. */
export async function* resultsOf(
  documents: readonly Input[],
  session: Session,
  options: SessionOptions,
  threading: { readonly count: number; readonly setup: ThreadSetup } | undefined,
): AsyncGenerator<Result> {
  const threads: Threads<Input, ThreadResult> | undefined =
    threading && (await startThreads("api/validation/thread.js", threading.count, threading.setup));

  const start = (document: Input): (() => Promise<Result>) => {
    const failed = (thrown: unknown): Result => failure(document, thrown);
    const task = threads && sendable(document);
    // A copy, because a part of a string keeps the whole document in memory.
    if (!task)
      return () => session.validate(document).then((result) => unpack(structuredClone(pack(result))), failed);

    const running = threads.run(task).then(
      (answer) => ({ ...unpack(answer), messages: answer.messages }),
      (thrown) => ({ ...failed(thrown), messages: [] }),
    );
    return async () => {
      const { messages, ...result } = await running;
      for (const text of messages) options.onMessage?.(text);
      return result;
    };
  };

  try {
    const ahead = aheadPerThread * (threading?.count ?? 0);
    const started = documents.slice(0, ahead).map(start);
    for (const index of documents.keys()) {
      started.push(...documents.slice(index + ahead, index + ahead + 1).map(start));
      const next = started.shift();
      if (next) yield await next();
    }
  } finally {
    await threads?.close();
  }
}

function failure(document: Input, thrown: unknown): Result {
  const given = stated(document);
  const url = "path" in given ? urlOfPathOrUrl(given.path) : "url" in given ? String(given.url) : "";
  const diagnostics = new Diagnostics();
  diagnostics.error(
    "unfinished",
    startOf(url),
    `the work on this document stopped, so it has no verdict: ${messageOf(thrown)}.`,
  );
  return { diagnostics: diagnostics.all, ofSchemas: [], svrl: svrlOfDocument(url, [], [], diagnostics.all) };
}
