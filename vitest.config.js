import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    globalSetup: "test/support/scratch.js",
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.js"],
          exclude: ["test/conformance/**"],
          setupFiles: "test/support/isolate.js",
          testTimeout: 60_000,
        },
      },
      {
        // These need ../shared, Jing, xmllint, Chromium or the npm registry.
        test: { name: "conformance", include: ["test/conformance/*.test.js"], testTimeout: 1_800_000 },
      },
    ],
  },
});
