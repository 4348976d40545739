import { chmodSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export interface StagedFile {
  commit(): void;
  discard(): void;
}

/** Writes beside the file, to be renamed, so that a reader sees the old content or the new, and never a part. */
export function stageFile(path: string, content: string | Uint8Array): StagedFile {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) {
    writeFileSync(path, content);
    return { commit() {}, discard() {} };
  }

  const target = existing ? realpathSync(path) : path;
  const temporary = join(
    dirname(target),
    `.odd2rng-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`,
  );
  const discard = (): void => rmSync(temporary, { force: true });
  const orDiscard = (step: () => void): void => {
    try {
      step();
    } catch (thrown) {
      discard();
      throw thrown;
    }
  };
  mkdirSync(dirname(target), { recursive: true });
  orDiscard(() => {
    writeFileSync(temporary, content, { flag: "wx" });
    if (existing) chmodSync(temporary, existing.mode);
  });
  return { commit: () => orDiscard(() => renameSync(temporary, target)), discard };
}

export function replaceFile(path: string, content: string | Uint8Array): void {
  stageFile(path, content).commit();
}
