import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { shippedPath } from "./own-package.js";

export interface Threads<Task, Result> {
  /** Rejects if the thread fails. Another takes its place. */
  run(task: Task): Promise<Result>;
  close(): Promise<void>;
}

export const cores = availableParallelism;

/** Lets in what the threads have said, which work that never waits would keep out. */
export function hearThreads(): Promise<void> {
  return setImmediate();
}

/** Zero for what cannot be measured. */
export function sizeOfFile(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    return 0;
  }
}

/** Threads that each give every task to the default export of one bundle in `dist`. */
export async function startThreads<Task, Result>(
  module: string,
  count: number,
  workerData: unknown,
): Promise<Threads<Task, Result>> {
  const { Tinypool } = await import("tinypool");
  const pool = new Tinypool({
    filename: pathToFileURL(shippedPath("dist", module)).href,
    minThreads: count,
    maxThreads: count,
    workerData,
    execArgv: [],
  });
  // A thread that fails between tasks is replaced, and no task is lost.
  pool.on("error", () => {});
  return { run: (task) => pool.run(task), close: () => pool.destroy() };
}

/** In a thread: what it was started with. */
export async function threadData<Data>(): Promise<Data> {
  const { workerData } = await import("node:worker_threads");
  return workerData[1];
}
