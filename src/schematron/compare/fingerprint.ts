import type { Location } from "../../diagnostics/location.js";
import { SCH, XSL } from "../../xml/namespaces.js";
import { serializeNode } from "../../xml/serialize.js";
import { attribute, childElements, elementsOf, type Namespaces, type XmlElement } from "../../xml/tree.js";
import { collapse } from "../../xml/white-space.js";
import type { TopLevel } from "../../xpath/xslt/globals.js";
import { declaredName, type InheritedSettings } from "../../xpath/xslt/scope.js";
import { nameOf } from "../read/blocks.js";
import type { Expression, Variable } from "../rules.js";
import { type DependencyRecorder, readsCurrentNode, spellXPath } from "./spell-xpath.js";
import { parsed, spellXslt } from "./spell-xslt.js";

/** A dependency is something outside an expression's own text that decides its value. */
export interface RuleDependency {
  /** The label names the dependency in a sentence, as in "the variable $limit". */
  readonly label: string;
  readonly spelling: string;
  readonly written: string;
  readonly at: Location;
}

/** Expressions with the same `key` have the same value, or fail alike, on every node of every document. */
export interface Fingerprint {
  readonly key: string;
  /** This is the canonical spelling of the expression alone, in which each dependency is a number. */
  readonly spelling: string;
  readonly dependencies: readonly RuleDependency[];
  /** This is true if the expression reads a file or runs XSLT. Its failure is then an error even in a context. */
  readonly mayAbort: boolean;
}

/** These declarations are in force for all the rules of a schema. */
export interface GlobalScope {
  readonly at: Location;
  readonly settings: InheritedSettings;
  readonly variables: ReadonlyMap<string, Variable>;
  /** The declarations come in order of rising precedence. */
  readonly declarations: readonly TopLevel[];
}

/** Returns the fingerprint of an expression or an XSLT element. `locals` are the rule's variables before it. */
export function fingerprintOf(
  subject: Expression | XmlElement,
  locals: readonly Variable[],
  globals: GlobalScope,
): Fingerprint {
  const closure = new Closure(globals);
  const spelling =
    "syntax" in subject
      ? closure.expression(subject, locals)
      : closure.xslt(subject, globals.settings, locals);
  const dependencies = closure.complete();
  const key = [spelling, ...dependencies.map((each) => each.spelling)].join("\n");
  return { key, spelling, dependencies, mayAbort: closure.mayAbort };
}

/** Collects all that one expression depends on, directly or not, and numbers it in the order of first use. */
class Closure {
  mayAbort = false;
  readonly #globals: GlobalScope;
  readonly #numbers = new Map<unknown, number>();
  readonly #pending: (() => RuleDependency)[] = [];
  #makesNames = false;
  readonly #comparing = new Set<Namespaces>();

  constructor(globals: GlobalScope) {
    this.#globals = globals;
  }

  complete(): RuleDependency[] {
    const dependencies: RuleDependency[] = [];
    for (const make of this.#pending) dependencies.push(make());
    // A node that is compared with a QName is cast to one, with the prefixes of the schema.
    if (this.#makesNames) for (const each of this.#comparing) dependencies.push(this.#ofPrefixes(each));
    return dependencies;
  }

  expression({ syntax, fault, text, at, base }: Expression, locals: readonly Variable[]): string {
    if (fault) return `unparsed ${onOneLine(text)}`;
    const { prefixes } = this.#globals.settings;
    return spellXPath(syntax, { prefixes, base, at, bound: [], references: this.#references(locals) });
  }

  xslt(element: XmlElement, settings: InheritedSettings, locals: readonly Variable[]): string {
    this.mayAbort ||= element.local !== "key" || elementsOf(element).length > 0;
    return spellXslt(element, settings, [], this.#references(locals));
  }

  #references(locals: readonly Variable[]): DependencyRecorder {
    const { variables, declarations } = this.#globals;
    const ofKind = (kind: RegExp): TopLevel[] =>
      declarations.filter(({ element }) => kind.test(element.local));
    const all = (found: readonly TopLevel[]): string =>
      found
        .map((each) => `${this.#declaration(each)}@${each.precedence - (found[0]?.precedence ?? 0)}`)
        .join();
    const named = (kind: RegExp, name: string): TopLevel[] =>
      ofKind(kind).filter((each) => expandedNameOf(each) === name);

    const variable = (name: string): string => {
      const index = locals.findLastIndex((each) => each.name === name);
      const found = locals[index] ?? variables.get(name);
      if (found) return this.#variable(found, index < 0 ? undefined : locals.slice(0, index));
      return all(named(/^(variable|param)$/, name).slice(-1)) || `$${name}`;
    };
    return {
      variable,
      function: (name, arity) => {
        this.mayAbort = true;
        const fitting = named(/^function$/, name).filter(
          ({ element }) => childElements(element, XSL, "param").length === arity,
        );
        return all(fitting.slice(-1)) || name;
      },
      declarations: (kind, name) =>
        name === undefined ? all(ofKind(kind)) + ofKind(kind).map(expandedNameOf) : all(named(kind, name)),
      everything: () => {
        this.mayAbort = true;
        const names = [...locals.map(({ name }) => name), ...variables.keys()];
        const declared = declarations.map(expandedNameOf);
        return [...names.map((name) => name + variable(name)), ...declared, all(declarations)].join();
      },
      address: (url, label, at) => {
        this.mayAbort = true;
        return url === undefined ? "" : this.#number(url, () => ({ label, spelling: url, written: url, at }));
      },
      prefixes: (prefixes) => this.#number(prefixes, () => this.#ofPrefixes(prefixes)),
      makesName: () => {
        this.#makesNames = true;
      },
      comparesWith: (prefixes) => void this.#comparing.add(prefixes),
    };
  }

  #number(identity: unknown, make: () => RuleDependency): string {
    if (!this.#numbers.has(identity)) this.#numbers.set(identity, this.#pending.push(make));
    return `#${this.#numbers.get(identity)}`;
  }

  /** A rule's variable sees the `earlier` variables of its rule. A global one has none, and is read at the root. */
  #variable(variable: Variable, earlier: readonly Variable[] | undefined): string {
    const { at, value } = variable;
    return this.#number(variable, () => {
      const label = `the variable $${nameOf(at)}`;
      const place = earlier ? "local" : "global";
      const isPlain =
        at.ns === SCH ||
        (at.children.length === 0 && at.attributes.every(({ name }) => /^(name|select|as)$/.test(name)));
      if (!value || !isPlain) {
        const spelling = `${place} ${this.xslt(at, this.#globals.settings, earlier ?? [])}`;
        return { label, spelling, written: markupOf(at), at };
      }

      const type = attribute(at, "as");
      const bare = { ...at, children: [], attributes: at.attributes.filter(({ name }) => name === "as") };
      const spelling = [
        readsCurrentNode(value.syntax) ? place : "",
        this.expression(value, earlier ?? []),
        spellXslt(bare, this.#globals.settings, [], this.#references([])),
      ].join(" ");
      return { label, spelling, written: onOneLine(value.written) + (type ? ` as ${type}` : ""), at };
    });
  }

  #declaration({ element, settings }: TopLevel): string {
    return this.#number(element, () => ({
      label: `the xsl:${element.local} ${nameOf(element) || nameOf(element, "match")}`.trim(),
      spelling: this.xslt(element, settings, []),
      written: markupOf(element),
      at: element,
    }));
  }

  #ofPrefixes(prefixes: Namespaces): RuleDependency {
    const bindings = [...prefixes].filter(([, ns]) => ns).map(([prefix, ns]) => `${prefix}="${ns}"`);
    const written = bindings.sort().join(" ");
    return { label: "the set of prefixes", spelling: written, written, at: this.#globals.at };
  }
}

/** Returns undefined for a declaration that has no name, or a malformed one. */
function expandedNameOf({ element, settings }: TopLevel): string | undefined {
  return attribute(element, "name") === undefined ? undefined : parsed(() => declaredName(element, settings));
}

/** Returns an element's markup on one line, without its namespace declarations. */
export function markupOf(element: XmlElement): string {
  return collapse(serializeNode(element).replace(/\sxmlns(:[^\s=]+)?="[^"]*"/g, ""));
}

/** Collapses the white space of an expression, except within its string literals, where white space has a meaning. */
export function onOneLine(expression: string): string {
  return expression.replace(/("[^"]*"|'[^']*')|[ \t\n\r]+/g, (_, literal?: string) => literal ?? " ").trim();
}
