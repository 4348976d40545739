import { accessSync, constants, readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import type { FileChange } from "../api/file-changes.js";
import { changedBytes } from "../api/file-changes.js";
import { pathOfUrl } from "../host/node/paths.js";
import type { Plan, Write } from "./plan.js";
import { failToWrite, refuseClosedFolders } from "./plan.js";

/** Plans changes to the files of an ODD. It fails unless each file may be written, and is still as it was read. */
export function planChanges(changes: readonly FileChange[]): Plan {
  const write = changes.map((change): Write => {
    const path = pathOfUrl(change.file.url);
    try {
      const status = statSync(path);
      if (!status.isFile()) throw new Error("it is not an ordinary file");
      // A file is replaced by renaming, and the superuser may write any file, so its permissions are looked at too.
      if ((status.mode & 0o222) === 0) throw new Error("it is read-only");
      accessSync(path, constants.W_OK);

      const old = readFileSync(path);
      const content = changedBytes(change, old);
      if (!content) throw new Error("it has changed since it was read");
      return { path, content, old };
    } catch (thrown) {
      return failToWrite(path, thrown, " No file is changed.");
    }
  });

  const plan = { folders: write.map(({ path }) => dirname(path)), write, remove: [] };
  refuseClosedFolders(plan);
  return plan;
}
