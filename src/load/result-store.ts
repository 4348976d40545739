/** Keeps values from one run to the next. */
export interface ResultStore {
  /** Gives what was stored under the key. It is for the caller to know whether that still holds. */
  readResult<Result>(key: string): Result | undefined;
  /** Takes any value that could be sent to a thread. */
  writeResult(key: string, result: unknown): void;
}
