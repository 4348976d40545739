import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { validate } from "../../dist/lib/index.js";
import { read } from "../support/files.js";
import { onSaxon } from "../support/rules.js";
import { options, shared } from "./shared.js";

const editions = JSON.parse(read(shared, "editions/manifest.json")).map((each) => [each.name, each]);

test.each(editions)(
  "the rules of %s find the same on our tree and on Saxon-JS",
  async (_, { folder, schemas }) => {
    const path = (...names) => join(shared, "editions", folder, ...names);
    const texts = readdirSync(path("texts")).map((name) => path("texts", name));
    const written = read(path(schemas.at(-1)));

    const findings = async (text) => {
      const { documents } = await validate([{ text }], texts, options);
      const usesSaxon = documents.some(({ diagnostics }) =>
        diagnostics.some(({ fault }) => fault === "rule-on-saxon"),
      );
      expect(usesSaxon).toBe(text !== written);
      return documents.flatMap(({ diagnostics }) =>
        diagnostics
          .filter(({ path }) => path)
          .map(({ url, path, severity, message }) => `${url} ${path} ${severity} ${message}`),
      );
    };
    const direct = await findings(written);
    expect(onSaxon(written)).not.toBe(written);
    expect(direct.length).toBeGreaterThan(0);
    expect(await findings(onSaxon(written))).toEqual(direct);
  },
);
