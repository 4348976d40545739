import { fail } from "../diagnostics/diagnostics.js";
import type { SourceFile } from "../diagnostics/location.js";
import { Dtd, type Reading } from "./dtd.js";
import { externalId, name } from "./dtd-syntax.js";
import type { ExternalId } from "./entities.js";

/** What can be known of a DOCTYPE without reading its declarations. */
export interface DoctypeHead {
  readonly start: number;
  readonly end: number;
  readonly external: ExternalId | undefined;
  readonly hasSubset: boolean;
}

export interface Doctype {
  readonly start: number;
  readonly end: number;
  readonly dtd: Dtd;
}

const padding = /\s+|<!--.*?-->|<\?.*?\?>/sy;
const opening = new RegExp(`<!DOCTYPE\\s+${name}(?:\\s+${externalId})?\\s*(\\[|>)`, "y");

function matchAt(expression: RegExp, text: string, offset: number): RegExpExecArray | null {
  expression.lastIndex = offset;
  return expression.exec(text);
}

export function findDoctype(file: SourceFile): DoctypeHead | undefined {
  let start = 0;
  while (matchAt(padding, file.text, start)) start = padding.lastIndex;
  if (!file.text.startsWith("<!DOCTYPE", start)) return undefined;

  const at = { file, offset: start };
  const [head, systemId, bracket] =
    matchAt(opening, file.text, start) ?? fail("malformed-xml", at, "this DOCTYPE is malformed.");
  const external = systemId === undefined ? undefined : { systemId: systemId.slice(1, -1), at };
  return { start, end: start + head.length, external, hasSubset: bracket === "[" };
}

export function* readDoctype(file: SourceFile, head: DoctypeHead): Reading<Doctype> {
  const dtd = new Dtd();
  let { end } = head;
  if (head.hasSubset) {
    const offset = yield* dtd.readInternalSubset(file, end);
    const [closing] =
      matchAt(/\]\s*>/y, file.text, offset) ??
      fail("malformed-xml", { file, offset }, 'expected a declaration, or "]>" to close the DOCTYPE.');
    end = offset + closing.length;
  }
  if (head.external) yield* dtd.readExternalSubset(head.external);
  return { start: head.start, end, dtd };
}

/** With only what the file itself declares. */
export function ownDoctype(file: SourceFile): Doctype | undefined {
  const head = findDoctype(file);
  const reading = head && readDoctype(file, head);
  let step = reading?.next();
  while (step && !step.done) step = reading?.next(undefined);
  return step?.value;
}
