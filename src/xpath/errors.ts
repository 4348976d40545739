import type { Location } from "../diagnostics/location.js";

/** An error that XPath or XSLT defines. `code` is its name in the specification, such as XPTY0004. */
export class XPathError extends Error {
  readonly code: string;
  /** The XSLT instruction in which the error arose, if it arose in one. */
  at: Location | undefined;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

/** A rule has asked for what it may not have. Neither xsl:try nor doc-available() can hide this. */
export class Refusal extends XPathError {}

/** Correct XPath or XSLT that this evaluator cannot run. The message names the construct, such as "xsl:number". */
export class Unsupported extends Error {
  /** The place of the construct, if it is written somewhere else than in the rule itself. */
  at: Location | undefined;
}

/** Evaluation is synchronous and input is not. The caller awaits `load`, and evaluates again. */
export class NotLoaded extends Error {
  readonly load: () => Promise<void>;

  constructor(load: () => Promise<void>) {
    super("a resource is not loaded yet");
    this.load = load;
  }
}

/** Does synchronous work that may need files or further code, loading each as it turns out to be needed. */
export async function loading<Result>(work: () => Result): Promise<Result> {
  for (;;) {
    try {
      return work();
    } catch (thrown) {
      if (!(thrown instanceof NotLoaded)) throw thrown;
      await thrown.load();
    }
  }
}

/** The message of an error with its full stop, unless it ends in a question. */
export function asSentence(message: string): string {
  return /[.?]$/.test(message) ? message : `${message}.`;
}

export function raise(code: string, message: string): never {
  throw new XPathError(code, message);
}

export function typeError(message: string): never {
  throw new XPathError("XPTY0004", message);
}

/** XPath 3.1, 2.3.1 has one code for every limit of an implementation. */
export const limitCode = "XPDY0130";

/** Whether an error is one of the expression itself, which xsl:try may catch and a pattern takes for no match. */
export function isRecoverable(thrown: unknown): thrown is XPathError {
  return thrown instanceof XPathError && !(thrown instanceof Refusal) && thrown.code !== limitCode;
}

export function pastLimit(subject: string, limit: number, unit: string): never {
  throw new XPathError(limitCode, `${subject} past the limit of ${limit.toLocaleString("en")} ${unit}`);
}

export function unsupported(construct: string): never {
  throw new Unsupported(construct);
}
