import { chmodSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Writes beside the file and renames, so that a reader sees the old content or the new, and never a part. */
export function replaceFile(path: string, content: string | Uint8Array): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) {
    writeFileSync(path, content);
    return;
  }

  const target = existing ? realpathSync(path) : path;
  const temporary = join(
    dirname(target),
    `.odd2rng-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`,
  );
  mkdirSync(dirname(target), { recursive: true });
  try {
    writeFileSync(temporary, content, { flag: "wx" });
    if (existing) chmodSync(temporary, existing.mode);
    renameSync(temporary, target);
  } catch (thrown) {
    rmSync(temporary, { force: true });
    throw thrown;
  }
}
