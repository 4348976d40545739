// The library in a browser. The build puts the browser's host in the place of `host/current.ts`.

export { fetchHandler } from "./host/browser/fetch-handler.js";
export * from "./library.js";
