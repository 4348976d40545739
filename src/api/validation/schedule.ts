import { Diagnostics, messageOf } from "../../diagnostics/diagnostics.js";
import { startOf } from "../../diagnostics/location.js";
import { urlOfPathOrUrl } from "../../host/node/local-handlers.js";
import { cores, hearThreads, sizeOfFile, startThreads } from "../../host/node/threads.js";
import type { FilePool } from "../../load/file-pool.js";
import { type Input, stated } from "../../load/input.js";
import { svrlOfDocument } from "../../output/reports/svrl.js";
import { hooks } from "../run.js";
import type { SessionOptions } from "./options.js";
import type { Session } from "./session.js";
import type { ThreadResult, ThreadSetup } from "./thread.js";
import { pack, type Result, unpack } from "./verdict.js";

/** Each thread opens the schemas anew, which is repaid only from about this much work. */
const worthThreads = { documents: 400, bytes: 8e6 };
const mostThreadsByDefault = 4;
const largestBatch = 25;

/** The result for each document, in their order. `pool` has what the session's schemas were read from. */
export function resultsOf(
  schemas: readonly Input[],
  documents: readonly Input[],
  session: Session,
  options: SessionOptions & { readonly jobs?: number },
  pool: FilePool,
): AsyncGenerator<Result> {
  const count = threadCount(documents, options.jobs);
  const { onRead, generated } = options[hooks] ?? {};
  // Functions cannot go to another thread.
  if (count < 2 || options.handlers || onRead || (generated && options.xmlModel))
    return resultsHere(documents, session);

  const sent = [...schemas, ...documents].map(sendable);
  if (!sent.every((each) => each !== undefined)) return resultsHere(documents, session);

  const local = [...pool.values()].filter(
    ({ readFrom, resource }) => readFrom.startsWith("file:") && !resource.identity,
  );
  const setup = {
    schemas: sent.slice(0, schemas.length),
    options: Object.fromEntries(Object.entries(options).filter(([, value]) => typeof value !== "function")),
    files: new Map(local.map(({ readFrom, resource }) => [readFrom, resource.content])),
  };
  return resultsWithHelpers(sent.slice(schemas.length), session, count - 1, setup, options.onMessage);
}

/** An input as a message to a thread, or undefined for a stream or a tree. */
function sendable(input: Input): Input | undefined {
  const given = stated(input);
  if ("url" in given) return { url: String(given.url) };
  return "stream" in given || "tree" in given ? undefined : given;
}

function threadCount(documents: readonly Input[], jobs: number | undefined): number {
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

function validateHere(document: Input, session: Session): Promise<Result> {
  // A copy, because a part of a string keeps the whole document in memory.
  const copy = (result: Result): Result => unpack(structuredClone(pack(result)));
  return session.validate(document).then(copy, (thrown) => failure(document, thrown));
}

async function* resultsHere(documents: readonly Input[], session: Session): AsyncGenerator<Result> {
  for (const document of documents) yield await validateHere(document, session);
}

/** This thread starts at once, and each helper joins in when it has opened the schemas. */
async function* resultsWithHelpers(
  documents: readonly Input[],
  session: Session,
  helpers: number,
  setup: ThreadSetup,
  onMessage: ((text: string) => void) | undefined,
): AsyncGenerator<Result> {
  const threads = await startThreads<readonly Input[], readonly ThreadResult[]>(
    "validation-thread.cjs",
    helpers,
    setup,
  );
  const inThread = async (batch: readonly Input[]): Promise<Result[]> => {
    try {
      const answers = await threads.run(batch);
      for (const text of answers.flatMap(({ messages }) => messages)) onMessage?.(text);
      return answers.map(unpack);
    } catch (thrown) {
      if (batch.length === 1) return batch.map((each) => failure(each, thrown));
      // Only the document that makes a thread fail goes without a verdict.
      const results = [];
      for (const each of batch) results.push(...(await inThread([each])));
      return results;
    }
  };

  const done = new Map<number, Result>();
  const pending = new Set<Promise<void>>();
  let next = 0;
  const take = (
    size: number,
    work: (batch: readonly Input[]) => Promise<readonly Result[]>,
  ): Promise<void> => {
    const first = next;
    next += size;
    const running = work(documents.slice(first, next)).then((results) => {
      for (const [place, result] of results.entries()) done.set(first + place, result);
      pending.delete(running);
    });
    pending.add(running);
    return running;
  };

  const help = async (): Promise<void> => {
    await threads.run([]);
    // A message costs as much as a short text, so several go together, and fewer towards the end.
    while (next < documents.length)
      await take(
        Math.min(largestBatch, Math.ceil((documents.length - next) / (4 * (helpers + 1)))),
        inThread,
      );
  };
  // A helper that cannot start has taken nothing, and the others do its share.
  for (let helper = 0; helper < helpers; helper++) help().catch(() => {});

  try {
    for (let index = 0; index < documents.length; ) {
      const result = done.get(index);
      if (result && done.delete(index++)) yield result;
      else if (next >= documents.length) await Promise.race(pending);
      else
        await take(1, (batch) => Promise.all(batch.map((each) => validateHere(each, session)))).then(
          hearThreads,
        );
    }
  } finally {
    await threads.close();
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
