import type { Location } from "../../diagnostics/location.js";
import { locateAttribute, locateEndTag, locateText } from "../../xml/locate.js";
import type { XmlElement } from "../../xml/tree.js";
import { isBlank } from "../../xml/white-space.js";
import type { CheckedGrammar } from "../check/check-grammar.js";
import { nameKey, plainNames } from "../model/name-class.js";
import type { SimpleElement } from "../model/simplify.js";
import { Derivatives } from "./derivatives.js";
import {
  attributeHint,
  elementHint,
  expectedContent,
  expectedValue,
  missingAttributes,
  quoted,
} from "./expectations.js";
import { type Term, Terms } from "./terms.js";

/** `incomplete` marks a fault that adding something could mend. */
export type Report = (at: Location, message: string, incomplete: boolean) => void;

/** Validates documents against one grammar. Its memoised steps carry over from each document to the next. */
export class RelaxNgValidator {
  readonly #checked: CheckedGrammar;
  readonly #terms: Terms;
  readonly #derive: Derivatives;
  readonly #declarations = new Map<string, SimpleElement[]>();

  constructor(checked: CheckedGrammar) {
    this.#checked = checked;
    this.#terms = new Terms(checked);
    this.#derive = new Derivatives(this.#terms);
    for (const element of checked.elements) {
      for (const key of plainNames(element.name).map(nameKey)) {
        this.#declarations.set(key, [...(this.#declarations.get(key) ?? []), element]);
      }
    }
  }

  validate(root: XmlElement, report: Report): void {
    this.#element(this.#terms.from(this.#checked.simple.start), root, undefined, report);
  }

  /** Validates an element wherever it may be allowed. Tells whether the grammar declares it at all. */
  validateFragment(element: XmlElement, report: Report): boolean {
    const terms = this.#terms;
    const declarations = this.#declarations.get(nameKey(element));
    const content = terms.choice(declarations?.map((each) => terms.contentOf(each)) ?? []);
    if (content === terms.notAllowed) return false;

    this.#inside(terms.after(content, terms.empty), element, report);
    return true;
  }

  #element(state: Term, element: XmlElement, parent: XmlElement | undefined, report: Report): Term {
    const terms = this.#terms;
    let opened = this.#derive.startTag(state, element);
    if (opened === terms.notAllowed) {
      opened = this.#derive.startTag(state, element, true);
      const isEarly = opened !== terms.notAllowed;
      const isKnown = this.#declarations.has(nameKey(element));
      const usualNs = parent?.ns ?? this.#checked.simple.grammar.ns;
      const problem = isEarly
        ? "is not allowed yet"
        : isKnown
          ? "is not allowed here"
          : "is not in the schema";
      const hint = isKnown ? "" : elementHint(state, element, usualNs);
      report(
        element,
        `the element "${element.name}" ${problem}.${hint}${expectedContent(state, parent, usualNs)}`,
        isEarly,
      );

      if (!isEarly) {
        this.#stray(element, report);
        // It may be a misspelling of what is required here, so go on both as if it were absent and as if it were that.
        return terms.choice([state, this.#derive.skipElement(state)]);
      }
    }

    // With one reading of the tag, what follows it can wait here, and the memoised steps serve at every depth.
    if (opened.kind !== "after") return this.#inside(opened, element, report);
    this.#inside(terms.after(opened.first, terms.empty), element, report);
    return opened.second;
  }

  #stray(element: XmlElement, report: Report): void {
    if (this.validateFragment(element, report)) return;
    for (const child of element.children) {
      if (child.kind === "element") this.#stray(child, report);
    }
  }

  #inside(opened: Term, element: XmlElement, report: Report): Term {
    const state = this.#children(this.#attributes(opened, element, report), element, report);
    const closed = this.#derive.endTag(state);
    if (closed !== this.#terms.notAllowed) return closed;

    const expected = expectedContent(state, element, element.ns);
    report(locateEndTag(element), `the element "${element.name}" is incomplete.${expected}`, true);
    return this.#derive.endTag(state, true);
  }

  #attributes(opened: Term, element: XmlElement, report: Report): Term {
    const { notAllowed } = this.#terms;
    let state = opened;
    let isMisspelt = false;
    for (const attribute of element.attributes) {
      const { name, value } = attribute;
      const named = this.#derive.startAttribute(state, attribute);
      if (named === notAllowed) {
        const hint = attributeHint(state, attribute);
        isMisspelt ||= hint.includes("Did you mean");
        report(
          locateAttribute(element, name),
          `the attribute "${name}" is not allowed on "${element.name}".${hint}`,
          false,
        );
        continue;
      }

      state = this.#derive.attributeValue(named, value, element.namespaces);
      if (state === notAllowed) {
        report(
          locateAttribute(element, name),
          `${quoted(value)} is not a valid value for "${name}".${expectedValue(named, value)}`,
          false,
        );
        state = this.#derive.attributeValue(named, value, element.namespaces, true);
      }
    }

    const closed = this.#derive.closeStartTag(state);
    if (closed !== notAllowed) return closed;

    const missing = missingAttributes(state, (part) => this.#derive.closeStartTag(part) !== notAllowed);
    if (!isMisspelt) report(element, `the element "${element.name}" needs the attribute ${missing}.`, true);
    return this.#derive.closeStartTag(state, true);
  }

  #children(opened: Term, element: XmlElement, report: Report): Term {
    let state = opened;
    let text = "";
    let previous: XmlElement | undefined;
    for (const child of element.children) {
      if (child.kind === "text") text += child.value;
      if (child.kind !== "element") continue;

      if (!isBlank(text)) state = this.#text(state, text, element, previous, report);
      state = this.#element(state, child, element, report);
      text = "";
      previous = child;
    }

    if (!isBlank(text)) return this.#text(state, text, element, previous, report);
    if (previous || !state.readsText) return state;
    // RELAX NG 6.2.7: content that is only white space matches as a string, or as nothing at all.
    return this.#terms.choice([state, this.#derive.text(state, text, element.namespaces)]);
  }

  #text(
    state: Term,
    text: string,
    parent: XmlElement,
    previous: XmlElement | undefined,
    report: Report,
  ): Term {
    const { notAllowed } = this.#terms;
    const next = this.#derive.text(state, text, parent.namespaces);
    if (next !== notAllowed) return next;

    const at = locateText(parent, previous);
    const forgiven = this.#derive.text(state, text, parent.namespaces, true);
    if (forgiven !== notAllowed) {
      report(
        at,
        `${quoted(text)} is not valid content for "${parent.name}".${expectedValue(state, text)}`,
        false,
      );
      return forgiven;
    }
    report(
      at,
      `the text ${quoted(text)} is not allowed here.${expectedContent(state, parent, parent.ns)}`,
      false,
    );
    return this.#terms.choice([state, this.#derive.skipElement(state)]);
  }
}
