import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { DiskCache, defaultCacheDir } from "../host/node/disk-cache.js";

// The package's bin. It starts the bundled command, and does only what makes that quicker.

const words = process.argv.slice(2);
const needsServers = words.includes("lsp") || words.includes("playground");
const path = join(__dirname, needsServers ? "command-with-servers.cjs" : "command.cjs");

// The flags are for the V8 of Node 20. Later ones have a cheaper optimiser.
const isTuned = !needsServers && process.versions.v8.startsWith("11.3.");
if (isTuned) {
  // A changed flag voids Node's built-in bytecode, so the modules that the command adds are loaded first.
  for (const name of ["node:module", "node:process"]) require(name);
  // A run is short, so optimised code that is ready soon does more for it than the best code would.
  setFlagsFromString("--no-turbo-inlining");
}

// V8's bytecode from an earlier run saves parsing the bundle. It has only what that run called, so each command has its own.
const cache = new DiskCache<string>(words.includes("--no-cache") ? undefined : defaultCacheDir(), "bytecode");
const command = /^[a-z]+$/.exec(words[0] ?? "")?.[0] ?? "compile";
const { size, ctimeMs } = statSync(path);
const stamp = `${process.version} ${process.arch} ${size} ${ctimeMs}`;
const entry = cache.read(`${command} ${path}`);
const cachedData = entry?.header === stamp ? entry.body : undefined;
const script = new Script(readFileSync(path, "latin1"), { filename: path, cachedData });

if (!cachedData || script.cachedDataRejected) {
  const isTrivial = words.some((word) => /^(-h|-V|--help|--version)$/.test(word));
  process.once(
    "exit",
    (status) =>
      status === 0 && !isTrivial && cache.write(`${command} ${path}`, stamp, script.createCachedData()),
  );
} else if (isTuned && command === "compile" && !words.includes("--watch")) {
  // With a warm cache, a compile is over before most optimised code would repay the time that it takes to make. So
  // only what is ten times hotter than usual is optimised.
  setFlagsFromString("--interrupt-budget=1300000");
  // Nor is there a pause to avoid, so the heap is not marked while the work goes on.
  setFlagsFromString("--no-incremental-marking");
}
script.runInThisContext()(require, path);
