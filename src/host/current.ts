export { nodeHost as host } from "./node/host.js";
