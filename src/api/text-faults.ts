import type { Diagnostic, Diagnostics, Position } from "../diagnostics/diagnostics.js";
import type { Location } from "../diagnostics/location.js";
import type { IdFault, TextFault } from "../explain/changes/found.js";
import type { Mismatch } from "../relaxng/validate/mismatch.js";
import { locateAttribute } from "../xml/locate.js";
import { descendants, type XmlDocument, type XmlElement } from "../xml/tree.js";
import type { Run } from "./run.js";
import type { Checker } from "./validation/checker.js";

/** This is a fault that one schema finds in a text. */
export interface PlacedFault {
  readonly fault: TextFault | undefined;
  /** Two schemas find the same fault if it has the same name and the same place under both. */
  readonly name: string;
  readonly isError: boolean;
  readonly at: Position;
}

/** Returns all that a schema finds in a text. Its remarks on the rules go to `remarks`, as warnings. */
export async function faultsIn(
  document: XmlDocument,
  checker: Checker,
  { loader, diagnostics }: Run,
  remarks: Diagnostics,
): Promise<PlacedFault[]> {
  const { root } = document;
  const mismatches: Mismatch[] = [];
  const report = await checker.check(document, loader, (mismatch) => mismatches.push(mismatch));
  const ofIds = checker.relaxNg?.idCheck().tree(root).errors ?? [];
  const ofRules = diagnostics.all.filter(({ code }) => !code.startsWith("invalid-"));
  remarks.add(ofRules.map((each) => ({ ...each, severity: "warning" })));

  const elements = ofIds.length > 0 ? descendants(root) : [];
  const error = (fault: TextFault | undefined, name: string, at: Position): PlacedFault => ({
    fault,
    name,
    isError: true,
    at,
  });
  const ofFailure = (failure: Diagnostic): PlacedFault => {
    const node = failure.related?.find(({ url }) => url === root.file.url);
    const name = failure.fault === "unrunnable-rule" ? failure.message : (failure.fault ?? failure.code);
    return error({ failure }, name, node ?? diagnostics.place(root));
  };
  return [
    ...mismatches.map((fault) => error(fault, fault.fault, diagnostics.place(fault.at))),
    ...(report?.findings ?? []).map((fault) => ({
      fault,
      name: fault.message,
      isError: fault.severity === "error",
      at: fault,
    })),
    ...ofIds.map(({ fault, at }) => error(idFaultAt(fault, at, elements), fault, diagnostics.place(at))),
    ...ofRules.filter(({ severity }) => severity === "error").map(ofFailure),
  ];
}

function idFaultAt(fault: string, at: Location, elements: readonly XmlElement[]): IdFault | undefined {
  const owner = elements.findLast(({ file, offset }) => file === at.file && offset <= at.offset);
  const attribute = owner?.attributes.findLast(({ name }) => {
    const { offset } = locateAttribute(owner, name);
    // An attribute that a DTD supplies is located at its element.
    return offset === at.offset || (offset > owner.offset && offset < at.offset);
  });
  if (!owner || !attribute || (fault !== "duplicate-id" && fault !== "unknown-id")) return undefined;
  return { fault, owner, attribute };
}
