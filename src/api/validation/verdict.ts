import type { Diagnostic } from "../../diagnostics/diagnostics.js";

export interface Verdict {
  /** No diagnostic is an error. */
  readonly valid: boolean;
  readonly diagnostics: readonly Diagnostic[];
}

export function verdictOf(diagnostics: readonly Diagnostic[]): Verdict {
  return { valid: diagnostics.every(({ severity }) => severity !== "error"), diagnostics };
}

/** All that validating one document gives. */
export interface Result {
  readonly diagnostics: readonly Diagnostic[];
  /** Of the schemas that the document was the first to name. */
  readonly ofSchemas: readonly Diagnostic[];
  readonly svrl: string;
}

/** A result with each line of source once, since a document may be one line with a thousand findings. */
export interface PackedResult {
  readonly result: Result;
  readonly lines: ReadonlyMap<string, string>;
}

export function pack(result: Result): PackedResult {
  const lines = new Map(
    result.diagnostics.map(({ url, line, sourceLine }) => [`${line} ${url}`, sourceLine]),
  );
  return {
    lines,
    result: { ...result, diagnostics: result.diagnostics.map((each) => ({ ...each, sourceLine: "" })) },
  };
}

export function unpack({ result, lines }: PackedResult): Result {
  const diagnostics = result.diagnostics.map((each) => ({
    ...each,
    sourceLine: lines.get(`${each.line} ${each.url}`) ?? "",
  }));
  return { ...result, diagnostics };
}
