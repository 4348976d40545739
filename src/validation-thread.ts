import { type ThreadSetup, threadWorker } from "./api/validation/thread.js";
import { nodeHost } from "./host/node/host.js";
import { serveTasks } from "./host/node/threads.js";

// The entry of each thread that helps to validate.

serveTasks((setup: ThreadSetup) => threadWorker(nodeHost, setup));
