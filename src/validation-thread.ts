import { type ThreadSetup, threadWorker } from "./api/validation/thread.js";
import { nodeHost } from "./host/node/host.js";
import { setupOfThread } from "./host/node/threads.js";

// The entry of each thread that helps to validate.

export default threadWorker(nodeHost, setupOfThread<ThreadSetup>());
