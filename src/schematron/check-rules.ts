import { occurrences } from "../diagnostics/extent.js";
import type { Location } from "../diagnostics/location.js";
import type { Message, Wording } from "../diagnostics/message.js";
import { wordingOf } from "../diagnostics/message.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { standardFunctions } from "../xpath/syntax/standard-functions.js";
import { type Call, FN, freeVariables, partsOf } from "../xpath/syntax/syntax.js";
import { nameOf } from "./read/blocks.js";
import {
  type Expression,
  expressionsOf,
  type Fault,
  type Pattern,
  type Rules,
  type Variable,
} from "./rules.js";

/** Namespaces whose functions only Saxon-JS knows. */
const builtIn = /^http:\/\/(www\.w3\.org|saxon\.sf\.net|saxonica\.com)\//;

/** Finds what keeps a rule from running on any document, given the variables that are in force. */
export class RuleChecker {
  readonly #rules: Rules;
  readonly #variables: ReadonlyMap<string, Variable>;
  /** Whether a stylesheet is included, which may declare any function or variable. */
  readonly #isOpen: boolean;
  readonly #known = new Map<Variable, readonly Fault[]>();

  constructor(rules: Rules, variables: ReadonlyMap<string, Variable>) {
    this.#rules = rules;
    this.#variables = variables;
    this.#isOpen = rules.xslt.some(({ local }) => local === "include" || local === "import");
  }

  /** Those of the variables that it uses too. */
  ofPattern({ faults, documents, rules }: Pattern): Fault[] {
    const found = [...faults, ...(documents ? this.ofExpression(documents) : [])];
    for (const { context, body } of rules) {
      found.push(...this.ofExpression(context));
      const locals = new Set<string>();
      for (const statement of body) {
        found.push(...expressionsOf(statement).flatMap((each) => this.ofExpression(each, locals)));
        if (statement.kind === "variable") locals.add(statement.name);
      }
    }
    return [...new Set(found)];
  }

  ofVariable(variable: Variable): readonly Fault[] {
    let faults = this.#known.get(variable);
    if (!faults) {
      this.#known.set(variable, [
        { at: variable.at, message: `the variable $${variable.name} depends on itself.` },
      ]);
      faults = variable.value ? this.ofExpression(variable.value) : [];
      this.#known.set(variable, faults);
    }
    return faults;
  }

  ofExpression({ syntax, fault, at }: Expression, locals: ReadonlySet<string> = new Set()): Fault[] {
    if (fault) return [fault];

    const ofVariables = [...new Set(freeVariables(syntax))].flatMap((name) => {
      const variable = this.#variables.get(name);
      if (locals.has(name) || (!variable && this.#isOpen)) return [];
      if (variable) return this.ofVariable(variable);
      const known = [...locals, ...this.#variables.keys()];
      const find = (place: Location) =>
        occurrences(`$${name}`, place).map(({ file, offset }) => ({ file, offset: offset + 1 }));
      return [{ at, message: didYouMean(`the variable $${name} is not declared.`, name, known, { find }) }];
    });
    const messages = partsOf(syntax).flatMap((part) =>
      part.kind === "call" ? (this.#ofCall(part) ?? []) : [],
    );
    return [...new Set(ofVariables), ...messages.map((message) => ({ at, message }))];
  }

  #ofCall({ name, ns, local, operands: { length } }: Call): Message | undefined {
    if (ns !== FN) {
      const isDeclared = this.#rules.xslt.some(
        (each) => each.local === "function" && nameOf(each).endsWith(`:${local}`),
      );
      return builtIn.test(ns) || this.#isOpen || isDeclared ? undefined : `there is no function ${name}().`;
    }

    const arity = standardFunctions.get(local);
    const isCalled = ({ file, offset }: Location): boolean => file.text[offset + local.length] === "(";
    const find = (at: Location) => occurrences(local, at).filter(isCalled);
    if (!arity)
      return didYouMean(`there is no function ${name}().`, local, standardFunctions.keys(), { find });
    return length < arity.least || length > arity.most
      ? `${name}() cannot take ${length} argument${length === 1 ? "" : "s"}.`
      : undefined;
  }
}

/** The faults of these patterns, and of what they all share. */
export function faultsOf(
  rules: Rules,
  variables: ReadonlyMap<string, Variable>,
  patterns: readonly Pattern[],
): Fault[] {
  const checker = new RuleChecker(rules, variables);
  const ofKeys = rules.keys
    .flatMap(({ match, use }) => [match, ...(use ? [use] : [])])
    .flatMap((each) => checker.ofExpression(each));
  return [
    ...new Set([...rules.faults, ...ofKeys, ...patterns.flatMap((pattern) => checker.ofPattern(pattern))]),
  ];
}

/** A later variable takes the place of an earlier one, as that of a phase does. */
export function byName(variables: readonly Variable[]): Map<string, Variable> {
  return new Map(variables.map((variable) => [variable.name, variable]));
}

export function cannotRun(reason: Message): Wording {
  const wording = wordingOf(reason);
  return { ...wording, text: `this rule cannot be run: ${wording.text}` };
}
