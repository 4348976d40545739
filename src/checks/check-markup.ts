import type { Diagnostics } from "../diagnostics/diagnostics.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { locateAttribute } from "../xml/locate.js";
import { RNG, SCH, TEI } from "../xml/namespaces.js";
import { attribute, descendants, elementsOf, type XmlElement } from "../xml/tree.js";
import { tokens } from "../xml/white-space.js";

const global =
  "n rend rendition style cert resp source ana corresp synch sameAs copyOf next prev exclude select facs change";
const identified = "ident predeclare module status mode validUntil";
const repeatable = "minOccurs maxOccurs";
const described = "altIdent equiv gloss desc";
const illustrated = `${described} constraintSpec exemplum remarks listRef`;
const particles =
  "sequence alternate interleave elementRef classRef macroRef dataRef anyElement textNode empty valList";
const declarations =
  "elementSpec classSpec macroSpec dataSpec moduleSpec constraintSpec specGrp specGrpRef listRef outputRendition " +
  "moduleRef elementRef classRef macroRef dataRef constraintDecl";

/** The attributes and children of the tagdocs elements that bear on a schema, over the releases of P5. */
const vocabulary: ReadonlyMap<string, { attributes: string[]; children: string[] | undefined }> = new Map(
  Object.entries<readonly [attributes: string, children?: string]>({
    schemaSpec: [
      `${identified} start prefix targetLang docLang defaultExceptions ns`,
      `${described} ${declarations}`,
    ],
    specGrp: [
      "",
      `${declarations} p ab l lg sp u graph tree eTree forest listForest floatingText schemaSpec`,
    ],
    specGrpRef: ["target", ""],
    moduleRef: ["key url prefix include except", "content"],
    elementSpec: [
      `${identified} ns prefix usage`,
      `${illustrated} classes content valList attList model modelGrp modelSequence`,
    ],
    classSpec: [`${identified} type subtype generate prefix`, `${illustrated} classes attList`],
    macroSpec: [`${identified} type prefix`, `${illustrated} content valList`],
    dataSpec: [`${identified} prefix`, `${illustrated} content valList`],
    constraintSpec: [`${identified} scheme type subtype`, `${described} constraint`],
    constraintDecl: ["scheme queryBinding"],
    classes: ["mode", "memberOf"],
    memberOf: ["key mode min max"],
    content: ["autoPrefix", particles],
    datatype: [repeatable, particles],
    sequence: [`${repeatable} preserveOrder`, particles],
    alternate: [repeatable, particles],
    interleave: [repeatable, particles],
    elementRef: [`key ${repeatable}`, ""],
    classRef: [`key expand include except ${repeatable}`, ""],
    macroRef: [`key ${repeatable}`, ""],
    dataRef: ["key name ref restriction", "dataFacet"],
    dataFacet: ["name value", ""],
    anyElement: [`require except ${repeatable}`, ""],
    textNode: ["", ""],
    empty: ["", ""],
    attList: ["org", "attDef attRef attList"],
    attDef: [
      `${identified} usage ns`,
      `${described} datatype constraintSpec defaultVal valList valDesc exemplum remarks`,
    ],
    attRef: ["class name key", ""],
    valList: ["mode type validUntil repeatable", "valItem"],
    valItem: ["ident mode validUntil", `${described} remarks paramList`],
    defaultVal: ["mode validUntil"],
    equiv: ["name uri filter mimeType predicate"],
  }).map(([name, [attributes, children]]) => [
    name,
    {
      attributes: tokens(`${attributes} ${global}`),
      children: children === undefined ? undefined : tokens(children),
    },
  ]),
);

/** A change that has slipped out of its schemaSpec looks as if it applied. */
export function checkPlacement(root: XmlElement, diagnostics: Diagnostics): void {
  const isProse = ({ local }: XmlElement): boolean => !/Spec$|^specGrp$|^egXML$/.test(local);
  for (const element of descendants(root, isProse)) {
    const isChange =
      /^(element|class|macro|data)Spec$/.test(element.local) &&
      (attribute(element, "mode") ?? "add") !== "add";
    if (element.ns === TEI && (isChange || element.local === "moduleRef")) {
      diagnostics.warning(
        "unknown-markup",
        element,
        `this ${element.local} is in no schemaSpec or specGrp, so it has no effect.`,
      );
    }
  }
}

/** Warns of what a processor would pass over in silence: a misspelt or misplaced element or attribute. */
export function checkMarkup(element: XmlElement, diagnostics: Diagnostics): void {
  const known = vocabulary.get(element.local);
  if (!known) return;

  for (const { name, ns } of element.attributes) {
    // The global @exclude is about alternation in a text. Beside @include, it is a slip for @except.
    const isSlip = name === "exclude" && known.attributes.includes("except");
    if (ns || (known.attributes.includes(name) && !isSlip)) continue;

    const hint = isSlip ? ' Did you mean "except"?' : didYouMean(name, known.attributes);
    diagnostics.warning(
      "unknown-markup",
      locateAttribute(element, name),
      `${element.local} has no attribute "${name}", so it is ignored.${hint}`,
    );
  }

  const allowed = known.children;
  if (!allowed) return;
  for (const child of elementsOf(element)) {
    let hint: string | undefined;
    if (child.ns === TEI) {
      // A specGrp is checked when it is followed.
      if (!allowed.includes(child.local)) hint = didYouMean(child.local, allowed);
      else if (child.local !== "specGrp" && element.local !== "moduleRef") checkMarkup(child, diagnostics);
    } else if (child.ns === RNG)
      hint = allowed.includes("sequence")
        ? undefined
        : " A RELAX NG pattern goes inside content or datatype.";
    else if (child.ns === SCH) hint = " Schematron goes inside the constraint of a constraintSpec.";
    else if (allowed.includes(child.local) || allowed.includes("sequence"))
      hint = " It is in neither the TEI nor the RELAX NG namespace.";

    if (hint !== undefined)
      diagnostics.warning(
        "unknown-markup",
        child,
        `${element.local} cannot hold <${child.name}>, so it is ignored.${hint}`,
      );
  }
}
