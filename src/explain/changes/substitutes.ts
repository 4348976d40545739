import type { Meeting } from "../../relaxng/compare/differences.js";
import { nameKey, plainNames } from "../../relaxng/model/name-class.js";
import type { SimpleElement } from "../../relaxng/model/simplify.js";
import { memoised } from "../../relaxng/remember.js";
import type { SchemaVersion } from "./compared.js";

/**
 * RELAX NG may declare one name in several ways. If a place has lost the declaration that it used, the element there is
 * compared with another one, and may differ from it in many ways that have only the one cause. This returns a function
 * that gives the outermost meeting at or around a meeting where that has happened.
 */
export function substitutionFinder(
  from: SchemaVersion,
  to: SchemaVersion,
): (meeting: Meeting) => Meeting | undefined {
  const isSubstitution = ({ element, name, counterparts }: Meeting): boolean => {
    if (!element || !name || counterparts.length === 0) return false;

    // Each counterpart must be known by its define as the copy of another declaration that this schema has too.
    const own = declarationName(element, from);
    const namesakes = from.automaton.checked.elements
      .filter(
        (each) => each !== element && plainNames(each.name).some((one) => nameKey(one) === nameKey(name)),
      )
      .flatMap((each) => declarationName(each, from) ?? []);
    return counterparts.every((each) => {
      const other = declarationName(each, to);
      return own !== undefined && other !== undefined && other !== own && namesakes.includes(other);
    });
  };
  const around: (meeting: Meeting) => Meeting | null = memoised((meeting) =>
    isSubstitution(meeting) ? ((meeting.parent && around(meeting.parent)) ?? meeting) : null,
  );
  return (meeting) => around(meeting) ?? undefined;
}

export function declarationName(element: SimpleElement, { routes }: SchemaVersion): string | undefined {
  return routes.ownerOfElement(element)?.name;
}
