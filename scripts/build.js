import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";

const require = createRequire(import.meta.url);
const tsc = join(dirname(require.resolve("typescript/package.json")), "bin", "tsc");

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, [tsc], { stdio: "inherit" });

// The command is one CommonJS file, because Node starts that faster than a graph of ES modules.
const shared = {
  bundle: true,
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  legalComments: "none",
  logLevel: "warning",
};

// Commander loads child_process for subcommands that are programs of their own. Ours are not, and it is slow to load.
const withoutChildProcess = {
  name: "without-child-process",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      /node_modules[\\/]commander[\\/]/.test(importer) ? { path, namespace: "unused" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
  },
};
const withDependencies = {
  minifyWhitespace: true,
  minifySyntax: true,
  plugins: [withoutChildProcess],
  external: ["http-proxy-agent", "https-proxy-agent", "tinyglobby", "tinypool"],
  define: { "import.meta.url": "__filename" },
};
const { outputFiles } = await build({
  ...shared,
  ...withDependencies,
  write: false,
  entryPoints: ["src/cli/main.ts"],
  outfile: "dist/command.cjs",
  supported: { "dynamic-import": false },
  banner: { js: "(function (require, __filename) {" },
  footer: { js: "})" },
});

// The launcher reads the bundle as Latin-1, which is quickest. esbuild escapes all but its regular expressions.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
writeFileSync("dist/command.cjs", outputFiles[0].text.replace(/[\u0080-\uffff]/g, escaped));
await build({
  ...shared,
  ...withDependencies,
  entryPoints: ["src/validation-thread.ts"],
  outfile: "dist/validation-thread.cjs",
  footer: { js: "module.exports = module.exports.default;" },
});
await build({
  ...shared,
  entryPoints: ["src/cli/launch.ts"],
  outfile: "dist/odd2rng.cjs",
  banner: { js: "#!/usr/bin/env node" },
});
