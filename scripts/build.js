import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";

const require = createRequire(import.meta.url);
const tsc = join(dirname(require.resolve("typescript/package.json")), "bin", "tsc");

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, [tsc], { stdio: "inherit" });

// The command is one CommonJS file, because Node starts that faster than a graph of ES modules.
await build({
  entryPoints: ["src/cli/main.ts"],
  outfile: "dist/odd2rng.cjs",
  bundle: true,
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  external: ["http-proxy-agent", "https-proxy-agent", "tinyglobby"],
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "__filename" },
  banner: { js: "#!/usr/bin/env node" },
  logLevel: "warning",
});
