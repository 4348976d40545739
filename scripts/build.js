import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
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
  external: ["http-proxy-agent", "https-proxy-agent"],
  define: { "import.meta.url": "__filename" },
};

// The launcher reads a bundle as Latin-1, which is quickest. esbuild escapes all but its regular expressions.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** The command. The code of the subcommands that `without` matches is left out, since all of it is read at each start. */
async function buildCommand(outfile, without) {
  const leaveOut = {
    name: "leave-out",
    setup(bundler) {
      bundler.onResolve({ filter: without }, ({ path, importer }) =>
        /cli[\\/]arguments\.ts$/.test(importer) ? { path, namespace: "unused" } : undefined,
      );
    },
  };
  const { outputFiles } = await build({
    ...shared,
    ...withDependencies,
    plugins: [...withDependencies.plugins, ...(without ? [leaveOut] : [])],
    write: false,
    entryPoints: ["src/cli/main.ts"],
    outfile,
    logOverride: { "import-is-undefined": "silent" },
    supported: { "dynamic-import": false },
    banner: { js: "(function (require, __filename) {" },
    footer: { js: "})" },
  });
  writeFileSync(outfile, outputFiles[0].text.replace(/[\u0080-\uffff]/g, escaped));
}
await buildCommand("dist/command.cjs", /\/(lsp|playground)\.js$/);
await buildCommand("dist/command-with-servers.cjs");
await build({
  ...shared,
  ...withDependencies,
  entryPoints: ["src/lsp/rule-thread.ts"],
  outfile: "dist/rule-thread.cjs",
});
await build({
  ...shared,
  ...withDependencies,
  entryPoints: ["src/validation-thread.ts"],
  outfile: "dist/validation-thread.cjs",
});
await build({
  ...shared,
  entryPoints: ["src/cli/launch.ts"],
  outfile: "dist/odd2rng.cjs",
  banner: { js: "#!/usr/bin/env node" },
});

// For a browser, with its own host and the files that the library ships.
const shippedFiles = [
  "assets/docs.css",
  "assets/docs.js",
  ...readdirSync("stylesheets").map((name) => `stylesheets/${name}`),
];
const forBrowser = {
  bundle: true,
  platform: "browser",
  target: "es2023",
  logLevel: "warning",
  define: {
    SHIPPED_FILES: JSON.stringify(
      Object.fromEntries(shippedFiles.map((path) => [path, readFileSync(path, "utf8")])),
    ),
  },
  plugins: [
    {
      name: "browser-host",
      setup: (bundler) =>
        bundler.onResolve({ filter: /\/host\/current\.js$/ }, () => ({
          path: resolve("src/host/browser/host.ts"),
        })),
    },
  ],
};
await build({ ...forBrowser, format: "esm", entryPoints: ["src/browser.ts"], outfile: "dist/browser.js" });
await build({
  ...forBrowser,
  minify: true,
  entryPoints: ["src/playground/page.ts", "src/playground/worker.ts"],
  outdir: "dist/playground",
});
