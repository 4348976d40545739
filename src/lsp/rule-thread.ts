import { parentPort, workerData } from "node:worker_threads";
import { serveRules } from "../api/workspace/rule-thread.js";
import { nodeHost } from "../host/node/host.js";

// The entry of the thread that runs an editor's Schematron.

serveRules({ host: nodeHost }, workerData, {
  post: (result) => parentPort?.postMessage(result),
  listen: (onMessage) => parentPort?.on("message", onMessage),
});
