import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { workerData } from "node:worker_threads";
import type { Threading } from "../../load/host.js";
import { shippedPath } from "./own-package.js";
import { urlOfPath } from "./paths.js";

export const threading: Threading = {
  cores: availableParallelism(),
  listen: () => setImmediate(),

  sizeOfFile(path) {
    try {
      return statSync(path).size;
    } catch {
      return 0;
    }
  },

  async start(count, setup) {
    const { Tinypool } = await import("tinypool");
    const pool = new Tinypool({
      filename: urlOfPath(shippedPath("dist", "validation-thread.cjs")),
      minThreads: count,
      maxThreads: count,
      workerData: setup,
      execArgv: [],
    });
    // A thread that fails between tasks is replaced, and no task is lost.
    pool.on("error", () => {});
    return { run: (task) => pool.run(task), close: () => pool.destroy() };
  },
};

/** In one of those threads. The pool puts its own data first. */
export function setupOfThread<Setup>(): Setup {
  return workerData[1];
}
