import { fail } from "../diagnostics/diagnostics.js";
import type { Location } from "../diagnostics/location.js";
import { resolveUri } from "../xml/uri.js";

export function resolveReference(reference: string, base: string, at: Location): string {
  return (
    resolveUri(reference, base) ??
    fail("unreadable", at, `"${reference}" is not a URL that can be resolved here.`)
  );
}
