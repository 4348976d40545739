import type { Subject } from "../subject.js";
import {
  attributeLists,
  choices,
  inheritedAltIdents,
  inheritedChanges,
  selectedAttributes,
} from "./attributes.js";
import { memberships, namespaces, particles, sideFiles } from "./content.js";

const finders = [
  inheritedChanges,
  attributeLists,
  inheritedAltIdents,
  choices,
  selectedAttributes,
  particles,
  memberships,
  namespaces,
  sideFiles,
];

/** docs/from-the-stylesheets.md has the table of these. */
export function stricter(subject: Subject): void {
  const { odd, isOwn, diagnostics } = subject;
  // A compiled ODD was not written for either compiler.
  if (odd.sources.length === 0 && odd.teiVersion) return;

  for (const { at, theirs, fails, remedy } of finders.flatMap((find) => find(subject))) {
    if (isOwn(at))
      diagnostics.note(
        "stricter",
        at,
        `the TEI Stylesheets ${theirs}, and odd2rng does not, so ${fails} may now fail. To keep the old result, ${remedy}.`,
      );
  }
}
