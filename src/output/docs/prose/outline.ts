import { specKinds } from "../../../odd/read/read-specs.js";
import { TEI } from "../../../xml/namespaces.js";
import {
  attribute,
  childElement,
  childElements,
  descendants,
  textOf,
  type XmlElement,
} from "../../../xml/tree.js";
import { collapse } from "../../../xml/white-space.js";

export interface Section {
  readonly element: XmlElement;
  readonly anchor: string;
  /** Empty for front matter, and for a section without a heading. */
  readonly number: string;
  readonly heading: string;
  readonly depth: number;
  readonly subsections: readonly Section[];
}

export function isDivision({ ns, local }: XmlElement): boolean {
  return ns === TEI && /^div[0-7]?$/.test(local);
}

export function headingOf(element: XmlElement): string {
  const head = childElement(element, TEI, "head");
  return head ? collapse(textOf(head)) : "";
}

/** The numbered sections of the ODD's prose, and what in it can be pointed at. */
export class Outline {
  readonly sections: readonly Section[];
  readonly byElement = new Map<XmlElement, Section>();
  readonly targets = new Map<string, XmlElement>();

  constructor(text: XmlElement | undefined) {
    const parts = (local: string): XmlElement[] => (text ? childElements(text, TEI, local) : []);
    const letter = (count: number): string => (count <= 26 ? String.fromCharCode(64 + count) : `A${count}`);
    this.sections = [
      ...this.#number(parts("front"), () => "", 0),
      ...this.#number([...parts("body"), ...parts("group")], String, 0),
      ...this.#number(parts("back"), letter, 0),
    ];

    const isOpaque = ({ local }: XmlElement): boolean => specKinds.has(local) || local === "egXML";
    for (const element of text ? descendants(text, (each) => !isOpaque(each)) : []) {
      const id = attribute(element, "xml:id");
      if (id && !specKinds.has(element.local) && !this.targets.has(id)) this.targets.set(id, element);
    }
  }

  /** A division without a heading takes no number, and its own divisions count in its place. */
  #number(parents: readonly XmlElement[], numberFor: (count: number) => string, depth: number): Section[] {
    const headed = (parent: XmlElement): XmlElement[] =>
      childElements(parent, TEI).flatMap((child) => {
        if (isDivision(child) && headingOf(child)) return [child];
        return isDivision(child) || ["text", "front", "body", "back", "group"].includes(child.local)
          ? headed(child)
          : [];
      });

    return parents.flatMap(headed).map((element, index) => {
      const number = numberFor(index + 1);
      const subsections = this.#number([element], (count) => (number ? `${number}.${count}` : ""), depth + 1);
      const anchor = attribute(element, "xml:id") ?? `section:${this.byElement.size + 1}`;
      const section = { element, anchor, number, heading: headingOf(element), depth, subsections };
      this.byElement.set(element, section);
      return section;
    });
  }
}
