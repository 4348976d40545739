import { isCallTo, partsInFocus, type Syntax } from "./syntax.js";

/** Functions that read the focus when they have no more than this many arguments. */
const focusReaders: ReadonlyMap<string, number> = new Map([
  ...(
    "position last string string-length normalize-space number data name local-name namespace-uri root base-uri " +
    "document-uri generate-id has-children"
  )
    .split(" ")
    .map((name) => [name, 0] as const),
  ["id", 1],
  ["element-with-id", 1],
  ["lang", 1],
  ["key", 2],
]);

export function usesFocus(syntax: Syntax): boolean {
  return partsInFocus(syntax).some((part) =>
    part.kind === "call"
      ? part.operands.length <= (focusReaders.get(part.local) ?? -1)
      : part.kind === "step" || part.kind === "context" || part.kind === "root" || part.kind === "other",
  );
}

const notNumeric = (
  "not exists empty boolean true false contains starts-with ends-with matches lang doc-available deep-equal " +
  "string normalize-space name local-name id key doc document root"
).split(" ");

function mayBeNumber(syntax: Syntax): boolean {
  switch (syntax.kind) {
    case "step":
    case "root":
    case "string":
    case "compare":
    case "is":
    case "<<":
    case ">>":
    case "and":
    case "or":
    case "some":
    case "every":
    case "castable":
    case "instance":
    case "union":
    case "intersect":
    case "except":
      return false;
    case "path":
    case "map":
      return mayBeNumber(syntax.right);
    case "filter":
      return mayBeNumber(syntax.left);
    default:
      return !isCallTo(syntax, ...notNumeric);
  }
}

/** Whether a predicate's answer for an item may depend on where the item stands among the others. */
export function isPositional(predicate: Syntax): boolean {
  return mayBeNumber(predicate) || partsInFocus(predicate).some((part) => isCallTo(part, "position", "last"));
}
