import type { Threading, Threads } from "../../load/host.js";
import { type Input, stated } from "../../load/input.js";
import type { Environment } from "../../load/loader.js";
import type { DocumentOptions } from "./options.js";
import type { Session } from "./session.js";
import type { ThreadResult, ThreadSetup } from "./thread.js";
import { pack, type Result, unpack } from "./verdict.js";

/** Each thread opens the schemas anew, which is repaid only from about this much work. */
const worthThreads = { documents: 400, bytes: 8e6 };
const mostThreadsByDefault = 4;
const largestBatch = 25;

/** The result for each document, in their order. The environment's pool has what the schemas were read from. */
export async function* resultsOf(
  { host, pool, onRead, generated }: Environment,
  schemas: readonly Input[],
  documents: readonly Input[],
  session: Session,
  options: DocumentOptions & { readonly jobs?: number },
): AsyncGenerator<Result> {
  // Functions cannot go to another thread.
  const isBound = options.handlers || onRead || (generated && options.xmlModel);
  const threading = documents.length < 2 || isBound ? undefined : await host.threads();
  const count = threading ? threadCount(documents, options.jobs, threading) : 1;
  const sent = count > 1 ? [...schemas, ...documents].map(sendable) : [undefined];
  if (!threading || !sent.every((each) => each !== undefined)) {
    for (const document of documents) yield await validateHere(document, session);
    return;
  }

  const local = [...(pool?.values() ?? [])].filter(
    ({ readFrom, resource }) => readFrom.startsWith("file:") && !resource.identity,
  );
  const setup = {
    schemas: sent.slice(0, schemas.length),
    options: Object.fromEntries(Object.entries(options).filter(([, value]) => typeof value !== "function")),
    files: new Map(local.map(({ readFrom, resource }) => [readFrom, resource.content])),
  };
  const threads = await threading.start<readonly Input[], readonly ThreadResult[]>(
    count - 1,
    setup satisfies ThreadSetup,
  );
  yield* resultsWithHelpers(
    sent.slice(schemas.length),
    session,
    { threads, count: count - 1, listen: threading.listen },
    options.onMessage,
  );
}

/** An input as a message to a thread, or undefined for a stream or a tree. */
function sendable(input: Input): Input | undefined {
  const given = stated(input);
  if ("url" in given) return { url: String(given.url) };
  return "stream" in given || "tree" in given ? undefined : given;
}

function threadCount(
  documents: readonly Input[],
  jobs: number | undefined,
  { cores, sizeOfFile }: Threading,
): number {
  if (jobs !== undefined) return Math.min(jobs, documents.length);

  const sizes = documents
    .slice(0, worthThreads.documents)
    .map(stated)
    .map((each) => ("path" in each ? sizeOfFile(each.path) : 0));
  // The largest document takes as long with threads as without.
  const shared = sizes.reduce((sum, size) => sum + size, 0) - Math.max(...sizes);
  const isWorthIt = documents.length >= worthThreads.documents || shared >= worthThreads.bytes;
  return isWorthIt ? Math.min(cores, mostThreadsByDefault, documents.length) : 1;
}

function validateHere(document: Input, session: Session): Promise<Result> {
  // A copy, because a part of a string keeps the whole document in memory.
  const copy = (result: Result): Result => unpack(structuredClone(pack(result)));
  return session.validate(document).then(copy, (thrown) => session.failure(document, thrown));
}

interface Helpers {
  readonly threads: Threads<readonly Input[], readonly ThreadResult[]>;
  readonly count: number;
  listen(): Promise<void>;
}

/** This thread starts at once, and each helper joins in when it has opened the schemas. */
async function* resultsWithHelpers(
  documents: readonly Input[],
  session: Session,
  { threads, count: helpers, listen }: Helpers,
  onMessage: ((text: string) => void) | undefined,
): AsyncGenerator<Result> {
  const inThread = async (batch: readonly Input[]): Promise<Result[]> => {
    try {
      const answers = await threads.run(batch);
      for (const text of answers.flatMap(({ messages }) => messages)) onMessage?.(text);
      return answers.map(unpack);
    } catch (thrown) {
      if (batch.length === 1) return batch.map((each) => session.failure(each, thrown));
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
        await take(1, (batch) => Promise.all(batch.map((each) => validateHere(each, session)))).then(listen);
    }
  } finally {
    await threads.close();
  }
}
