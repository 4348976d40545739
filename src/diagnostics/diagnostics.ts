import type { DiagnosticCode } from "./codes.js";
import { type Location, lineIndex, lineStarts, type SourceFile } from "./location.js";

/** A note tells of something that is right but may surprise. */
export type Severity = "error" | "warning" | "note";

export interface Diagnostic {
  readonly severity: Severity;
  readonly code: DiagnosticCode;
  readonly message: string;
  /** Empty where no file is at fault. */
  readonly url: string;
  /** Counted from 1, as is the column. */
  readonly line: number;
  readonly column: number;
  readonly sourceLine: string;
}

export type Place = Pick<Diagnostic, "url" | "line" | "column" | "sourceLine">;

/** File by file, and in each from top to bottom. */
export function inFileOrder<Found extends Diagnostic>(found: readonly Found[]): Found[] {
  const files = new Map([...new Set(found.map(({ url }) => url))].map((url, index) => [url, index]));
  const fileOf = ({ url }: Found): number => files.get(url) ?? 0;
  return found.toSorted((a, b) => fileOf(a) - fileOf(b) || a.line - b.line || a.column - b.column);
}

/** As --strict has it. */
export function strictly<Found extends Diagnostic>(found: Found): Found {
  return found.severity === "warning" ? { ...found, severity: "error" } : found;
}

/** What two reports of one fault have in common. */
export function identityOf({ url, line, column, message }: Diagnostic): string {
  return `${url}:${line}:${column}:${message}`;
}

/** A fault in the input. `code` is the first error's; `diagnostics` has every error and warning of the run. */
export class Odd2rngError extends Error {
  override readonly name = "Odd2rngError";
  readonly code: DiagnosticCode;
  readonly diagnostics: readonly Diagnostic[];

  constructor(first: Diagnostic, diagnostics: readonly Diagnostic[] = [first]) {
    super(first.url ? `${first.url}:${first.line}:${first.column}: ${first.message}` : first.message);
    this.code = first.code;
    this.diagnostics = diagnostics;
  }
}

/** Collects the diagnostics of one run, each once. */
export class Diagnostics {
  readonly #found = new Map<string, Diagnostic>();
  readonly #lineStarts = new Map<SourceFile, number[]>();

  /** How many reports there have been, counting repeats. */
  reported = 0;
  #errors = 0;

  get all(): Diagnostic[] {
    return inFileOrder([...this.#found.values()]);
  }

  get hasErrors(): boolean {
    return this.#errors > 0;
  }

  error(code: DiagnosticCode, at: Location, message: string): void {
    this.report("error", code, at, message);
  }

  warning(code: DiagnosticCode, at: Location, message: string): void {
    this.report("warning", code, at, message);
  }

  note(code: DiagnosticCode, at: Location, message: string): void {
    this.report("note", code, at, message);
  }

  report(severity: Severity, code: DiagnosticCode, at: Location, message: string): void {
    this.reported++;
    this.add([{ severity, code, message, ...this.place(at) }]);
  }

  place({ file, offset }: Location): Place {
    const starts = this.#lineStarts.get(file) ?? lineStarts(file.text);
    this.#lineStarts.set(file, starts);

    const index = lineIndex(starts, offset);
    const start = starts[index] ?? 0;
    const sourceLine = file.text.slice(start, (starts[index + 1] ?? file.text.length + 1) - 1);
    return { url: file.url, line: index + 1, column: offset - start + 1, sourceLine };
  }

  add(diagnostics: readonly Diagnostic[]): void {
    for (const found of diagnostics) {
      if (found.severity === "error") this.#errors++;
      this.#found.set(identityOf(found), found);
    }
  }

  /** Records a thrown fault so that the run can go on. Anything else is a bug, and is thrown again. */
  recover(thrown: unknown): void {
    if (!(thrown instanceof Odd2rngError)) throw thrown;
    this.add(thrown.diagnostics);
  }

  /** For a step that the next cannot do without: throws if it reports an error, but not for errors from before it. */
  async mustPass<Result>(step: () => Result | Promise<Result>): Promise<Result> {
    const before = this.#errors;
    const result = await step();
    if (this.#errors > before) this.throwIfFailed();
    return result;
  }

  promoteWarnings(): void {
    this.add(this.all.map(strictly));
  }

  throwIfFailed(): void {
    const first = this.all.find((found) => found.severity === "error");
    if (first) throw new Odd2rngError(first, this.all);
  }
}

/** Throws, for a fault after which nothing more can be learnt. */
export function fail(code: DiagnosticCode, at: Location, message: string): never {
  const diagnostics = new Diagnostics();
  diagnostics.error(code, at, message);
  diagnostics.throwIfFailed();
  throw new Error("unreachable");
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Why something could not be read, without the place: for a message that is given somewhere else. */
export function reasonOf(thrown: Odd2rngError): string {
  const [{ code, message, url, line } = { code: "", message: "", url: "", line: 0 }] = thrown.diagnostics;
  return code === "malformed-xml" || code === "encoding" ? `in ${url}, line ${line}, ${message}` : message;
}
