import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    globalSetup: "test/support/scratch.js",
    // By default, one core is left to the process that only reports.
    maxWorkers: "100%",
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.js"],
          exclude: ["test/conformance/**"],
          setupFiles: "test/support/isolate.js",
          // The source keeps no state in its modules, so each worker loads them once.
          isolate: false,
          testTimeout: 60_000,
        },
      },
      {
        // These need ../shared, Jing, xmllint, Chromium or the npm registry.
        test: {
          name: "conformance",
          include: ["test/conformance/*.test.js"],
          setupFiles: "test/conformance/quick-starts.js",
          testTimeout: 1_800_000,
          // Every core is busy, so V8's collector and optimiser take their time from the tests.
          execArgv: ["--min-semi-space-size=64", "--no-turbo-inlining"],
          // Node runs the built library faster than it runs what Vite makes of it.
          server: { deps: { external: [/\/dist\/lib\//] } },
        },
      },
    ],
  },
});
