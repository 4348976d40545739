import { statSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { Diagnostics } from "../diagnostics/diagnostics.js";
import type { Location } from "../diagnostics/location.js";
import { isUrl } from "../host/node/paths.js";
import type { Terminal } from "./terminal.js";

/** Files as they are, the XML files within folders, and what globs match. The names are relative to `folder`. */
export async function findDocuments(
  names: readonly string[],
  at: Location,
  terminal: Terminal,
  folder?: string,
): Promise<string[]> {
  const files = new Set<string>();
  const diagnostics = new Diagnostics();
  const inFolder = (name: string): string =>
    folder === undefined || isUrl(name) || isAbsolute(name) ? name : join(folder, name);
  for (const name of names) {
    const path = inFolder(name);
    const status = statSync(path, { throwIfNoEntry: false });
    if (status ? !status.isDirectory() : isUrl(name) || !/[*?[{]/.test(name)) {
      files.add(path);
      continue;
    }

    const { glob } = await import("tinyglobby");
    const found = status
      ? (
          await glob("**/*.{xml,tei,mei}", {
            cwd: path,
            caseSensitiveMatch: false,
            ignore: ["**/node_modules"],
          })
        ).map((file) => join(path, file))
      : (await glob(process.platform === "win32" ? name.replaceAll("\\", "/") : name, { cwd: folder })).map(
          inFolder,
        );
    if (found.length === 0) diagnostics.error("unreadable", at, `no XML file is found for "${name}".`);
    for (const file of found.sort()) files.add(file);
  }
  terminal.report(diagnostics.all);
  return [...files];
}
