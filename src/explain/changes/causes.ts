import type { Location } from "../../diagnostics/location.js";
import { isSamePlace } from "../../diagnostics/location.js";
import { showName } from "../../relaxng/model/name-class.js";
import { membershipsBetween, selectionOf } from "../chains.js";
import type { Obstacle } from "../obstacles.js";
import type { Compared, DirectedDifference, Version } from "./compared.js";
import { oldThenNew } from "./compared.js";
import type { DifferingLine } from "./differing-lines.js";
import { DifferingLines } from "./differing-lines.js";
import type { Cause } from "./found.js";
import type { DifferenceGroup } from "./group.js";
import type { IdChange } from "./id-changes.js";
import { topicOfIds } from "./id-changes.js";
import { identOf } from "./missing-elements.js";
import type { ChangeTopic } from "./odd-causes.js";
import { linesAbout, topicOf } from "./odd-causes.js";

const versions = ["new", "old"] as const;

/** Finds the places to look at for a change, at most one in each schema. */
export class CauseFinder {
  readonly #sides: readonly Compared[];
  /** The lines are undefined unless both schemas are ODDs. */
  readonly #lines: DifferingLines | undefined;

  constructor(old: Compared, fresh: Compared) {
    this.#sides = [old, fresh];
    this.#lines = old.schema.generated && fresh.schema.generated && new DifferingLines(old, fresh);
  }

  ofGroup(group: DifferenceGroup, shown: readonly DirectedDifference[]): Cause[] {
    const leading = shown.map((fact) => withReason(group, fact));
    const all = leading.flatMap((fact) => declarationsOf(group, fact));
    const declarations = versions.flatMap((version) => {
      const own = all.filter((each) => each.version === version);
      return own.findLast(({ isRemoval }) => isRemoval) ?? own.at(-1) ?? [];
    });
    const isOfModule = group.facts.every(
      ({ difference: { meeting }, from }) => meeting.element && !from.routes.specOf(meeting.element),
    );
    return this.#preferringLines(declarations, () => topicOf(group, leading), isOfModule);
  }

  ofIds(ids: IdChange): Cause[] {
    const declarations = ids.facts.slice(0, 1).flatMap(({ difference: { places, counterparts }, from }) =>
      oldThenNew(from, places, counterparts)
        .reverse()
        .flatMap(([place], index): Cause[] => {
          const version = versions[index];
          return place && version ? [{ version, text: "the values", at: place.leaf.source.at }] : [];
        }),
    );
    return this.#preferringLines(declarations, () => topicOfIds(ids), false);
  }

  /**
   * Between two ODDs, the causes are lines that differ, the likeliest first. If no line is about the topic, any line
   * that differs is nearer to the cause than one that does not, unless the change lies in a module that is imported by
   * its URL.
   */
  #preferringLines(declarations: readonly Cause[], topic: () => ChangeTopic, isOfModule: boolean): Cause[] {
    if (!this.#lines) return [...declarations];

    const related = linesAbout(topic(), this.#lines, this.#sides);
    const lines = (related.length > 0 || isOfModule ? related : this.#lines.ofCustomizations()).map(
      this.#lines.orItsReference,
    );
    const [likeliest] = lines;
    if (!likeliest) return [...declarations];

    const isAlike = ({ version, part, attribute }: DifferingLine): boolean =>
      version !== likeliest.version && part === likeliest.part && attribute === likeliest.attribute;
    const causes = [likeliest, ...lines.filter(isAlike).slice(0, 1)].map(
      ({ version, element, at }): Cause => ({ version, text: `the ${element.local} that differs`, at }),
    );

    // The ODD's own reason for a removal says more, if it is on a line that differs.
    const removal = declarations.find(
      ({ isRemoval, version, at }) => isRemoval && lines.some((line) => isOnLine(version, at, line)),
    );
    return removal ? [removal, ...causes.filter(({ version }) => version !== removal.version)] : causes;
  }
}

/** Of elements that go together, returns one that the other ODD leaves out itself. The others only follow from that. */
function withReason({ kind, facts }: DifferenceGroup, shown: DirectedDifference): DirectedDifference {
  const isLeftOut = ({ difference, from, to }: DirectedDifference): boolean =>
    from === shown.from &&
    difference.kind === "child" &&
    to.obstacles?.ofSpec(identOf(difference.child, from) ?? "") !== undefined;
  return (kind === "element" && [shown, ...facts].find(isLeftOut)) || shown;
}

/** Tests whether the start tag at a location is the differing line, or has a name that differs on the same line. */
function isOnLine(version: Version, at: Location, line: DifferingLine): boolean {
  if (version === line.version)
    return isSamePlace(at, line.element) && !at.file.text.slice(at.offset, line.at.offset).includes("\n");

  // A name that was taken out of a list has no line left, so the list must be written on one line in both versions.
  const startTag = ({ file, offset }: Location): string => /^[^>]*/.exec(file.text.slice(offset))?.[0] ?? "";
  return (
    line.part === "selection" &&
    line.at !== line.element &&
    ![at, line.element].some((each) => startTag(each).includes("\n"))
  );
}

/** Returns the declarations in each schema that make a difference. A reason that the ODD itself gives comes first. */
function declarationsOf(
  { kind, link, edited, substitution }: DifferenceGroup,
  { difference, from, to }: DirectedDifference,
): Cause[] {
  if (substitution?.element) {
    const parent = substitution.parent?.counterparts[0];
    const declaration: Cause = {
      version: from.version,
      text: "the declaration",
      at: substitution.element.at,
    };
    return parent
      ? [{ version: to.version, text: "the content model", at: parent.at }, declaration]
      : [declaration];
  }
  if (edited?.name && (difference.kind === "value" || difference.kind === "content")) {
    return edited.places.flatMap((at, index) =>
      at ? { version: index === 0 ? "old" : "new", text: `the definition of "${edited.name}"`, at } : [],
    );
  }

  const { element, counterparts } = difference.meeting;
  const spec = element && from.routes.specOf(element);
  const counterpartSpec = counterparts[0] && to.routes.specOf(counterparts[0]);
  const own = (text: string, at: Location): Cause => ({ version: from.version, text, at });
  const other = (text: string, at: Location | undefined): Cause[] =>
    at ? [{ version: to.version, text, at }] : [];
  const reasons = (obstacles: readonly Obstacle[] | undefined): Cause[] =>
    (obstacles ?? []).slice(0, 1).map(({ text, at }) => ({ version: to.version, text, at, isRemoval: true }));

  switch (difference.kind) {
    case "child": {
      const ident = identOf(difference.child, from) ?? "";
      if (!element && kind !== "element")
        return [
          own("a root", link?.at ?? difference.child.at),
          ...other("the roots", to.schema.grammar.start?.pattern.at),
        ];
      if (kind !== "element")
        return [
          ...reasons(counterpartSpec && to.obstacles?.ofChild(counterpartSpec, ident)),
          own("allowed", link?.at ?? difference.child.at),
        ];

      const childSpec = from.routes.specOf(difference.child);
      const selection =
        childSpec && from.schema.generated && selectionOf(childSpec, from.schema.generated.generation)[0];
      // If both sources have the element, the selection is the cause of the difference.
      const isNamed = selection && to.obstacles?.offered(ident);
      return [
        ...reasons([to.obstacles?.ofSpec(ident) ?? []].flat()),
        isNamed ? own(selection.text, selection.at) : own("declared", difference.child.at),
      ];
    }
    case "attribute": {
      const { attribute, name } = difference;
      const member = link?.holder?.spec ?? spec;
      const parent = link?.through?.spec;
      const generation = from.schema.generated?.generation;
      const membership = member && parent && generation && membershipsBetween(member, parent, generation)[0];
      const allowed = membership
        ? own(membership.text, membership.at)
        : own("declared", link?.at ?? attribute.at);
      return [
        ...reasons(counterpartSpec && to.obstacles?.ofAttribute(counterpartSpec, showName(name))),
        allowed,
      ];
    }
    case "required":
      return other("required", difference.attribute.at);
    case "value": {
      const leaf = difference.cases.find((each) => each.leaf?.kind === "datum")?.leaf;
      const { attribute } = difference;
      return [
        ...other(
          "the values",
          attribute?.counterparts[0]?.at ?? counterpartSpec?.content?.at ?? counterparts[0]?.at,
        ),
        own(
          "the values",
          (leaf?.kind === "datum" ? leaf.source : (attribute?.own ?? element ?? from.schema.grammar)).at,
        ),
      ];
    }
    default:
      return [
        ...other("the content model", counterpartSpec?.content?.at ?? counterparts[0]?.at),
        own("the content model", (spec?.content ?? element ?? from.schema.grammar).at),
      ];
  }
}
