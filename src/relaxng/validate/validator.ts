import { locateAttribute, locateEndTag, locateText } from "../../xml/locate.js";
import type { XmlElement } from "../../xml/tree.js";
import { isBlank } from "../../xml/white-space.js";
import type { CheckedGrammar } from "../check/check-grammar.js";
import { type Name, type NameClass, nameKey, plainNames } from "../model/name-class.js";
import type { SimpleElement } from "../model/simplify.js";
import { Derivatives } from "./derivatives.js";
import {
  expectedAttributes,
  expectedContent,
  type Guess,
  guessAttribute,
  guessNamespace,
  guessSpelling,
  missingAttributes,
} from "./expectations.js";
import type { Mismatch } from "./mismatch.js";
import { attributeNamesOn, elementNamesIn } from "./names-in-scope.js";
import { type Term, Terms } from "./terms.js";

export type Report = (mismatch: Mismatch) => void;

/** Validates documents against one grammar. Its memoised steps carry over from each document to the next. */
export class RelaxNgValidator {
  readonly #checked: CheckedGrammar;
  readonly #terms: Terms;
  readonly #derive: Derivatives;
  #included = new WeakMap<XmlElement, readonly Term[]>();
  readonly #declarations = new Map<string, SimpleElement[]>();
  /** For each local name, the name nearest to the start that has it. */
  readonly #byLocalName = new Map<string, Name>();

  constructor(checked: CheckedGrammar) {
    this.#checked = checked;
    this.#terms = new Terms(checked);
    this.#derive = new Derivatives(this.#terms);
    for (const element of checked.elements) {
      for (const name of plainNames(element.name)) {
        const key = nameKey(name);
        if (!this.#byLocalName.has(name.local)) this.#byLocalName.set(name.local, name);
        this.#declarations.set(key, [...(this.#declarations.get(key) ?? []), element]);
      }
    }
  }

  validate(root: XmlElement, report: Report): void {
    this.#included = new WeakMap();
    this.#element(this.#terms.from(this.#checked.simple.start), root, undefined, report);
  }

  /** The verdict alone, which is known at the first fault. */
  accepts(root: XmlElement): boolean {
    try {
      this.validate(root, (mismatch) => {
        throw mismatch;
      });
      return true;
    } catch (thrown) {
      if (thrown instanceof Error) throw thrown;
      return false;
    }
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
      const expected = expectedContent(state);
      report({
        fault: isEarly ? "early-element" : isKnown ? "misplaced-element" : "unknown-element",
        at: element,
        element,
        parent,
        expected,
        guess: isEarly
          ? undefined
          : (guessNamespace(element, expected.elements) ??
            (isKnown ? undefined : this.#guessUnknown(element, expected.elements))),
      });

      if (!isEarly) {
        this.#stray(element, report);
        // It may be a misspelling of what is required here, so go on both as if it were absent and as if it were that.
        return terms.choice([state, this.#derive.skipElement(state)]);
      }
    }

    // With one reading of the tag, what follows it can wait here, and the memoised steps serve at every depth.
    if (opened.kind !== "after") return this.#inside(opened, element, report);
    if (element.file === parent?.file || this.#isNew(element, opened.first))
      this.#inside(terms.after(opened.first, terms.empty), element, report);
    return opened.second;
  }

  /** A namesake anywhere in the schema is a likelier meaning than another name that is expected here. */
  #guessUnknown(element: XmlElement, expected: readonly NameClass[]): Guess | undefined {
    const namesake = this.#byLocalName.get(element.local);
    return namesake
      ? guessNamespace(element, [namesake])
      : guessSpelling(element, expected, elementNamesIn(element));
  }

  /** A file that is included many times is one tree, which has the same faults each time. */
  #isNew(element: XmlElement, content: Term): boolean {
    const tried = this.#included.get(element) ?? [];
    if (tried.includes(content)) return false;
    this.#included.set(element, [...tried, content]);
    return true;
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

    report({
      fault: "incomplete-element",
      at: locateEndTag(element),
      element,
      expected: expectedContent(state),
    });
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
        const expected = expectedAttributes(state);
        const guess = guessAttribute(attribute, expected, attributeNamesOn(element));
        isMisspelt ||= guess?.kind === "spelling";
        report({
          fault: "unknown-attribute",
          at: locateAttribute(element, name),
          element,
          attribute,
          expected,
          guess,
        });
        continue;
      }

      state = this.#derive.attributeValue(named, value, element.namespaces);
      if (state === notAllowed) {
        const at = locateAttribute(element, name);
        report({
          fault: "invalid-value",
          at,
          element,
          attribute,
          text: value,
          expected: expectedContent(named),
        });
        state = this.#derive.attributeValue(named, value, element.namespaces, true);
      }
    }

    const closed = this.#derive.closeStartTag(state);
    if (closed !== notAllowed) return closed;

    const missing = missingAttributes(state, (part) => this.#derive.closeStartTag(part) !== notAllowed);
    if (!isMisspelt) report({ fault: "missing-attribute", at: element, element, missing });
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
    const isValue = forgiven !== notAllowed;
    report({
      fault: isValue ? "invalid-value" : "misplaced-text",
      at,
      element: parent,
      text,
      expected: expectedContent(state),
    });
    return isValue ? forgiven : this.#terms.choice([state, this.#derive.skipElement(state)]);
  }
}
