import type { DiagnosticCode, FaultName } from "./codes.js";

/** A note tells of something that is right but may surprise. */
export type Severity = "error" | "warning" | "note";

/** Lines and columns count from 1. The end is just past the last character. */
export interface Range {
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export interface RelatedPlace extends Range {
  readonly url: string;
  readonly message: string;
}

/** Its edits are in the file of the diagnostic, and none overlaps another. */
export interface Fix {
  readonly title: string;
  readonly edits: readonly (Range & { readonly text: string })[];
}

/** All that odd2rng reports has `fault`, `endLine` and `endColumn`. One that a caller makes may lack them. */
export interface Diagnostic {
  readonly severity: Severity;
  readonly code: DiagnosticCode;
  /** Tells apart the faults that share a code. */
  readonly fault?: FaultName;
  readonly message: string;
  /** Empty where no file is at fault. */
  readonly url: string;
  /** Counted from 1, as is the column. */
  readonly line: number;
  readonly column: number;
  readonly endLine?: number;
  readonly endColumn?: number;
  readonly sourceLine: string;
  readonly related?: readonly RelatedPlace[];
  readonly fix?: Fix;
}

export type Place = Range & Pick<Diagnostic, "url" | "sourceLine">;

export type Position = Pick<Diagnostic, "url" | "line" | "column">;

export function positionOf({ url, line, column }: Position): Position {
  return { url, line, column };
}

/** Orders the diagnostics of one file from top to bottom. */
export function byPosition(one: Diagnostic, other: Diagnostic): number {
  return one.line - other.line || one.column - other.column;
}

/** File by file, and in each from top to bottom. */
export function inFileOrder<Found extends Diagnostic>(found: readonly Found[]): Found[] {
  const files = new Map([...new Set(found.map(({ url }) => url))].map((url, index) => [url, index]));
  const fileOf = ({ url }: Found): number => files.get(url) ?? 0;
  return found.toSorted((a, b) => fileOf(a) - fileOf(b) || byPosition(a, b));
}

export interface Strictness {
  /** Treat warnings as errors. */
  readonly strict?: boolean;
  /** The codes and faults whose warnings and notes are not reported. An error cannot be ignored. */
  readonly ignore?: readonly FaultName[];
}

/** As --ignore and then --strict have them. */
export function settled<Found extends Diagnostic>(
  found: readonly Found[],
  { strict, ignore = [] }: Strictness,
): Found[] {
  return found
    .filter(
      ({ severity, code, fault }) =>
        severity === "error" || !ignore.some((each) => each === code || each === fault),
    )
    .map((each) => (strict && each.severity === "warning" ? { ...each, severity: "error" } : each));
}

/** What two reports of one fault have in common. */
export function identityOf({ url, line, column, message }: Diagnostic): string {
  return `${url}:${line}:${column}:${message}`;
}
