import { commonEnds } from "../../diagnostics/common-ends.js";
import type { Location } from "../../diagnostics/location.js";
import { word } from "../../odd/read/read-values.js";
import { appendTo, memoised } from "../../relaxng/remember.js";
import { locateAttribute } from "../../xml/locate.js";
import type { XmlElement } from "../../xml/tree.js";
import { descendants, elementsOf, textOf } from "../../xml/tree.js";
import { collapse, tokens } from "../../xml/white-space.js";
import type { SchemaVersion, Version } from "./compared.js";

// This file compares the markup of two ODDs, together with their sources. It knows nothing of what the markup means.

/** This is an element of ODD, or one name in a list of names, that only one of the two versions has. */
export interface DifferingLine {
  readonly version: Version;
  readonly element: XmlElement;
  readonly at: Location;
  /**
   * The part is where the element stands. A `declaration` is a spec itself, and a `setting` is an attribute of the
   * schemaSpec. The `values` are those of an attribute.
   */
  readonly part:
    | "declaration"
    | "name"
    | "membership"
    | "content"
    | "attribute"
    | "values"
    | "selection"
    | "setting";
  /** This is the ident of the attribute in whose attDef or attRef the element stands. */
  readonly attribute: string | undefined;
  /** This is the spec, value or setting that the element names. */
  readonly mention: string | undefined;
  /** This is true if the element stands in a customization, and false if it stands in a source. */
  readonly isCustomized: boolean;
}

interface KeyedLine extends DifferingLine {
  /** Two lines with the same key say the same thing in the same place. */
  readonly key: string;
}

/** These attributes of ODD and RELAX NG decide what a schema accepts. */
const decisive = new Set(
  (
    "ident key name class mode ns usage type org minOccurs maxOccurs min max expand include except require " +
    "restriction value ref preserveOrder url source combine"
  ).split(" "),
);
const settings = ["start", "ns", "source", "defaultExceptions", "targetLang"];
const partsOfSpec: Readonly<Record<string, DifferingLine["part"]>> = {
  altIdent: "name",
  classes: "membership",
  content: "content",
  valList: "content",
  attList: "attribute",
};
const partsOfAttList: Readonly<Record<string, DifferingLine["part"]>> = {
  attList: "attribute",
  attDef: "attribute",
  attRef: "attribute",
  altIdent: "name",
  datatype: "values",
  valList: "values",
};
const prose = new Set(["desc", "gloss", "equiv", "paramList", "remarks", "documentation"]);

/** Finds the lines in which the two versions of an ODD, or of its source, differ. */
export class DifferingLines {
  readonly #sides: readonly SchemaVersion[];
  /** These are the differing moduleRefs, other selections, and attributes of the schemaSpec. */
  readonly ofSchemaSpec: readonly DifferingLine[];

  constructor(old: SchemaVersion, fresh: SchemaVersion) {
    this.#sides = [fresh, old];
    this.ofSchemaSpec = unmatched(this.#sides.map(linesOfSchemaSpec));
  }

  /** Returns the differing lines in all the declarations of one spec. */
  readonly ofSpec: (ident: string) => readonly DifferingLine[] = memoised((ident) =>
    unmatched(this.#sides.map((side) => linesOfSpec(ident, side))),
  );

  /** Returns all the differing lines of the two customizations. Those that only open a change come last. */
  ofCustomizations(): DifferingLine[] {
    const specs = this.#sides.flatMap(
      ({ schema }) => schema.generated?.generation.odd.customization.specs ?? [],
    );
    const lines = [...new Set(specs.map(({ ident }) => ident))].flatMap(this.ofSpec);
    const opensChange = ({ element }: DifferingLine): number => Number(word(element, "mode") === "change");
    return [...this.ofSchemaSpec, ...lines.filter(({ isCustomized }) => isCustomized)].sort(
      (one, other) => opensChange(one) - opensChange(other),
    );
  }

  /**
   * A line may stand in a specGrp that both ODDs have, and that only one of them refers to. Then the line is the same
   * in both, and this returns the specGrpRef instead.
   */
  readonly orItsReference = (line: DifferingLine): DifferingLine => {
    const [own, other] = [true, false].map(
      (isOwn) =>
        this.#sides.find(({ version }) => (version === line.version) === isOwn)?.schema.generated?.generation
          .odd.customization,
    );
    const { file, offset } = line.element;
    const references = this.ofSchemaSpec.filter(({ element }) => element.local === "specGrpRef");
    const group = own?.groups.findLast(
      (each) => each.file === file && each.offset < offset && offset < each.end,
    );
    const id = group?.local === "specGrp" ? word(group, "xml:id") : undefined;
    const hasId = (each: XmlElement): boolean => each.local === "specGrp" && word(each, "xml:id") === id;
    if (id === undefined || !other || other.groups.some(hasId)) return line;

    const isInBoth = file !== own?.document.root.file || descendants(other.document.root).some(hasId);
    return (
      (isInBoth && (references.find(({ mention }) => mention?.endsWith(`#${id}`)) ?? references[0])) || line
    );
  };
}

/**
 * Returns the lines of each side that the other side lacks. The parts of a content model that only change places differ
 * too, so each content model is also compared as a sequence.
 */
function unmatched([one = [], other = []]: readonly (readonly KeyedLine[])[]): DifferingLine[] {
  const lacking = (lines: readonly KeyedLine[], others: readonly KeyedLine[]): KeyedLine[] => {
    const left = new Map<string, KeyedLine[]>();
    for (const line of others) appendTo(left, line.key, line);
    return lines.filter(({ key }) => !left.get(key)?.pop());
  };
  const isOrdered = ({ part }: KeyedLine): boolean => part === "content";
  const [oneMiddle, otherMiddle] = withoutCommonEnds(one.filter(isOrdered), other.filter(isOrdered));
  const edited = [...lacking(oneMiddle, otherMiddle), ...lacking(otherMiddle, oneMiddle)];

  const [oneRest = [], otherRest = []] = [one, other].map((lines) =>
    lines.filter((line) => !isOrdered(line)),
  );
  return [
    ...lacking(oneRest, otherRest),
    ...lacking(otherRest, oneRest),
    ...(edited.length > 0 ? edited : oneMiddle),
  ];
}

function withoutCommonEnds(
  one: readonly KeyedLine[],
  other: readonly KeyedLine[],
): [KeyedLine[], KeyedLine[]] {
  const { start, end } = commonEnds(
    one.map(({ key }) => key),
    other.map(({ key }) => key),
  );
  return [one.slice(start, one.length - end), other.slice(start, other.length - end)];
}

function linesOfSpec(ident: string, { version, schema, obstacles }: SchemaVersion): KeyedLine[] {
  const odd = schema.generated?.generation.odd;
  if (!odd) return [];

  // A spec that is not selected still has the declarations of its source, which do not differ for that reason.
  const own = [...odd.specs.named(ident), ...odd.deleted.filter((spec) => spec.ident === ident)];
  const specs = own.length > 0 ? own : [obstacles?.offered(ident) ?? []].flat();
  // A change that finds no spec to apply to is in no history, and is written all the same.
  const written = odd.customization.specs.filter((spec) => spec.ident === ident);
  const steps = new Map(
    [...specs, ...written].flatMap(({ history }) => history.map((step) => [step.at, step])),
  );

  const lines: KeyedLine[] = [];
  for (const { at, author } of steps.values()) {
    const isCustomized = author.kind === "customization";
    const visit = (element: XmlElement, part: DifferingLine["part"], path: string, outer?: string): void => {
      const isAttribute = part === "attribute" && element.local !== "attList";
      const mention = mentionOf(element);
      const attribute = isAttribute ? mention : outer;
      const key = `${path}/${signatureOf(element)}`;
      lines.push({ version, element, at: element, part, attribute, mention, isCustomized, key });

      // A line inside an attDef or a content model is the same line even if the start tags around it have changed.
      const inner = `${path}/${isAttribute ? attribute : ""}`;
      for (const child of elementsOf(element).filter(({ local }) => !prose.has(local))) {
        const parts =
          part === "declaration" ? partsOfSpec : part === "attribute" ? partsOfAttList : undefined;
        const childPart = parts ? parts[child.local] : part;
        if (childPart)
          visit(child, childPart, part === "content" || part === "values" ? path : inner, attribute);
      }
    };
    visit(at, "declaration", author.kind);
  }
  return lines;
}

function linesOfSchemaSpec({ version, schema }: SchemaVersion): KeyedLine[] {
  const customization = schema.generated?.generation.odd.customization;
  if (!customization) return [];

  const line = (
    element: XmlElement,
    at: Location,
    part: DifferingLine["part"],
    mention: string | undefined,
    key: string,
  ) => ({
    version,
    element,
    at,
    part,
    attribute: undefined,
    mention,
    isCustomized: true,
    key,
  });
  const ofSettings = customization.at.attributes
    .filter(({ name }) => settings.includes(name))
    .map(({ name, value }) =>
      line(
        customization.at,
        locateAttribute(customization.at, name),
        "setting",
        name,
        `${name} ${collapse(value)}`,
      ),
    );

  const ofSelections = [...customization.selections, ...customization.imports].flatMap(({ at }) => {
    const lists = at.attributes.filter(({ name }) => name === "include" || name === "except");
    const place = `${at.local} ${mentionOf(at)}`;
    const names = lists.flatMap(({ name, value }) =>
      tokens(value).map((each) =>
        line(at, locateAttribute(at, name, each), "selection", each, `${place} ${name} ${each}`),
      ),
    );
    const key = `${place} ${lists.map(({ name }) => name)} ${word(at, "url")} ${word(at, "source")}`;
    return [line(at, at, "selection", mentionOf(at), key), ...names];
  });
  const ofGroups = customization.groups
    .flatMap(elementsOf)
    .filter(({ local }) => local === "specGrpRef")
    .map((each) => line(each, each, "selection", word(each, "target"), `specGrpRef ${word(each, "target")}`));
  return [...ofSettings, ...ofSelections, ...ofGroups];
}

function mentionOf(element: XmlElement): string | undefined {
  const named = ["ident", "key", "name", "class"].map((name) => word(element, name)).find(Boolean);
  return named ?? (element.local === "value" ? collapse(textOf(element)) : undefined);
}

function signatureOf(element: XmlElement): string {
  const values = element.attributes.flatMap(({ name, value }) =>
    decisive.has(name) ? `${name}=${collapse(value)}` : [],
  );
  const hasText = ["altIdent", "value", "param", "name"].includes(element.local);
  return JSON.stringify([element.local, values.sort(), hasText && collapse(textOf(element))]);
}
