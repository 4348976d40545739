import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { build } from "esbuild";
import { buildCommand } from "./build-command.js";

const require = createRequire(import.meta.url);
const tsc = join(dirname(require.resolve("typescript/package.json")), "bin", "tsc");

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, [tsc], { stdio: "inherit" });

// An ES module cannot load another in the middle of a function, so the library requires refa when it first needs it.
writeFileSync(
  "dist/lib/relaxng/compare/values/refa.js",
  `import { createRequire } from "node:module";
const require = createRequire(import.meta.url);
export const refa = () => require("refa");
`,
);

// What is cached is good for one build alone.
const ingredients = ["src", "assets", "stylesheets"]
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((path) => statSync(path).isFile())
  .sort();
const stamp = createHash("sha256");
for (const path of ["package.json", "odd2rng.config.schema.json", ...ingredients])
  stamp.update(readFileSync(path));
const digest = stamp.digest("hex");
writeFileSync("dist/build-stamp", digest);

await buildCommand(digest);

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
    {
      // refa builds its tables of Unicode when it is run, which a page need not wait for.
      name: "refa-on-demand",
      setup: (bundler) =>
        bundler.onLoad({ filter: /[\\/]values[\\/]refa\.ts$/ }, () => ({
          contents: 'export const refa = () => require("refa");',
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
