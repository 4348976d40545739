import type { DocumentView } from "../../load/file-pool.js";
import { TEI } from "../../xml/namespaces.js";
import { copyElement, text, type XmlElement, type XmlNode } from "../../xml/tree.js";
import { collapse } from "../../xml/white-space.js";
import { inLanguage, isDeprecationInfo, plainText } from "../prose.js";

/** Their children are elements, so white space and comments in them say nothing. */
const containers = new Set(
  (
    "TEI text front body back div specGrp schemaSpec moduleSpec elementSpec classSpec macroSpec dataSpec constraintSpec " +
    "classes content sequence alternate attList attDef datatype valList valItem"
  ).split(" "),
);
const documentary = new Set([
  "head",
  "exemplum",
  "remarks",
  "listRef",
  "valDesc",
  "paramList",
  "model",
  "modelGrp",
  "modelSequence",
]);

/** A source cut down to what a schema in one language needs, which is about a fifth of TEI P5. */
export function schemaView(language: string): DocumentView {
  return {
    key: `schema ${language}`,
    apply: (document) => ({ ...document, root: cutDown(document.root, language) }),
  };
}

function cutDown(parent: XmlElement, language: string): XmlElement {
  const elements = parent.children.filter((child) => child.kind === "element");
  const inTei = elements.filter(({ ns }) => ns === TEI);
  const wanted = [
    ...inLanguage(
      inTei.filter(({ local }) => local === "gloss"),
      language,
    ),
    ...inLanguage(
      inTei.filter((each) => each.local === "desc" && !isDeprecationInfo(each)),
      language,
    ),
    ...inTei.filter(isDeprecationInfo),
  ];

  const children = parent.children.flatMap((child): XmlNode[] => {
    if (child.kind !== "element") return child.kind === "instruction" ? [child] : [];
    if (child.ns !== TEI) return [child];
    if (child.local === "gloss" || child.local === "desc")
      return wanted.includes(child) ? [flattened(child)] : [];
    if (!containers.has(child.local)) return documentary.has(child.local) ? [] : [child];

    const inner = cutDown(child, language);
    return inner.local === "div" && inner.children.length === 0 ? [] : [inner];
  });
  return copyElement(parent, { children });
}

function flattened(prose: XmlElement): XmlElement {
  const attributes = prose.attributes.filter(({ name }) => name === "xml:lang" || name === "type");
  return copyElement(prose, { attributes, children: [text(collapse(plainText(prose)))] });
}
