/** An error that XPath defines. `code` is its name in the specification, such as XPTY0004. */
export class XPathError extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

/** Correct XPath whose result this evaluator cannot give exactly. The caller turns to Saxon-JS. */
export class Unsupported extends Error {}

/** Evaluation is synchronous and input is not. The caller awaits `load`, and evaluates again. */
export class NotLoaded extends Error {
  readonly load: () => Promise<void>;

  constructor(load: () => Promise<void>) {
    super("a resource is not loaded yet");
    this.load = load;
  }
}

export function typeError(message: string): never {
  throw new XPathError("XPTY0004", message);
}

export function unsupported(): never {
  throw new Unsupported();
}
