import type { Location } from "../../diagnostics/location.js";
import { wordingOf } from "../../diagnostics/message.js";
import type { Loader } from "../../load/loader.js";
import { attribute } from "../../xml/tree.js";
import { collapse } from "../../xml/white-space.js";
import { faultsAmong } from "../../xpath/xslt/component.js";
import { Globals } from "../../xpath/xslt/globals.js";
import { byName, faultsOf, type PatternFaults, RuleChecker } from "../check-rules.js";
import type { Check, EmbeddedXslt, Part, Rule, RuleFault, RulePattern, Rules, Variable } from "../rules.js";
import { settingsOf } from "../run/program.js";
import { StylesheetModules } from "../run/stylesheet-modules.js";
import { cannotFail } from "./cannot-fail.js";
import {
  type Fingerprint,
  fingerprintOf,
  type GlobalScope,
  markupOf,
  onOneLine,
  type RuleDependency,
} from "./fingerprint.js";
import { mayOverlap } from "./match-patterns.js";
import { anyNodes, type Selector, selectorsOf, triedNodes } from "./selectors.js";

/** This is an expression or an instruction, with all that decides its value. */
export interface Evaluated extends Fingerprint {
  readonly written: string;
  readonly at: Location;
}

/**
 * A placed check is anything in a rule that can give a text an error or a warning, with all that decides where it does.
 * As a rule it is an assert or a report. It may also be an instruction of XSLT, or a rule that can only fail.
 */
export interface PlacedCheck {
  readonly rules: Rules;
  readonly pattern: RulePattern;
  readonly rule: Rule;
  readonly at: Location;
  readonly check: Check | undefined;
  /** Each computed part of the message is an ellipsis. A message that has no other part is empty. */
  readonly message: string;
  readonly severity: Check["severity"];
  /** This is false if the default phase leaves the pattern out. */
  readonly isActive: boolean;
  /** Two checks with the same meaning fire alike on every node that both are given. */
  readonly meaning: string;
  readonly test: Evaluated | undefined;
  readonly context: Evaluated;
  readonly documents: Evaluated | undefined;
  /** These settings of the whole schema bear on every expression. */
  readonly settings: readonly RuleDependency[];
  readonly faults: readonly RuleFault[];
  /** These parts of a warning's message may fail, and so make an error of it. */
  readonly risks: readonly Evaluated[];
  /** The check is given the nodes of its `selectors`, except for those that one of the `earlier` takes. */
  readonly selectors: readonly Selector[];
  readonly earlier: readonly Selector[];
}

/** This is all in the rules of one schema that bears on the verdicts of its default phase. */
export interface PlacedRules {
  readonly checks: readonly PlacedCheck[];
  /** These faults belong to no rule, and fail every validation. */
  readonly faults: readonly RuleFault[];
}

interface SchemaScope extends GlobalScope {
  readonly rules: Rules;
  readonly shared: readonly RuleDependency[];
}

/** These declarations take effect only where an expression or an instruction refers to them. */
const usedOnDemand =
  /^(variable|param|function|key|template|mode|decimal-format|attribute-set|accumulator|output|character-map)$/;

export async function placeRules(rules: Rules | undefined, loader: Loader): Promise<PlacedRules> {
  if (!rules) return { checks: [], faults: [] };

  const { at, defaultPhase } = rules;
  const phase = rules.phases.find(({ id }) => id === defaultPhase);
  const variables = byName([...rules.variables, ...(phase?.variables ?? [])]);
  const settings = settingsOf(rules);
  const modules = await new StylesheetModules().read(rules.xslt, settings, loader);
  const declarations = modules.declarations.toSorted((one, other) => one.precedence - other.precedence);
  const globals = { at, settings, variables, declarations };
  const scope = { ...globals, rules, shared: sharedSettings(rules, globals) };

  const checker = new RuleChecker(rules, variables);
  const faults = [
    ...faultsOf(rules, variables, []),
    ...(phase?.faults ?? []),
    ...modules.faults,
    ...faultsAmong(new Globals(declarations).problems),
  ];
  if (!phase && defaultPhase && !/^#(ALL|DEFAULT)$/.test(defaultPhase))
    faults.push({ at, message: `there is no phase "${defaultPhase}".` });

  const checks = rules.patterns.flatMap((pattern) => {
    const isActive = phase?.patterns.includes(pattern.id ?? "") ?? true;
    const own = checker.ofPattern(pattern);
    const placed = checksIn(pattern, own, isActive, scope);
    const ofChecks = new Set(placed.flatMap((each) => each.faults));
    if (isActive) faults.push(...own.every.filter((each) => !ofChecks.has(each)));
    return placed;
  });
  return { checks, faults };
}

function sharedSettings({ at, queryBinding }: Rules, globals: GlobalScope): RuleDependency[] {
  const general = globals.declarations.filter(({ element }) => !usedOnDemand.test(element.local));
  return [
    { label: "the query binding", spelling: `${globals.settings.isCompatible}`, written: queryBinding, at },
    {
      label: "the XSLT that bears on all rules",
      spelling: general
        .map(
          ({ element, settings, precedence }) =>
            `${precedence} ${fingerprintOf(element, [], { ...globals, settings }).key}`,
        )
        .join("\n"),
      written: general.map(({ element }) => markupOf(element)).join(" ") || "none",
      at: general[0]?.element ?? at,
    },
  ];
}

function checksIn(
  pattern: RulePattern,
  faults: PatternFaults,
  isActive: boolean,
  scope: SchemaScope,
): PlacedCheck[] {
  const documents = pattern.documents && evaluated(pattern.documents, [], scope);
  const taken: Selector[] = [];
  return (pattern.rules.length > 0 || !documents ? pattern.rules : [standInFor(pattern)]).flatMap((rule) => {
    const context = evaluated(rule.context, [], scope);
    const alternatives = selectorsOf(rule, scope);
    const selectors = context.mayAbort ? [triedNodes(rule, context.key)] : alternatives;
    const earlier = taken.filter((one) => selectors.some(({ syntax }) => mayOverlap(one.syntax, syntax)));
    if (!pattern.triesEveryRule) taken.push(...alternatives);

    const place = (statement: Check | EmbeddedXslt | undefined, locals: readonly Variable[]): PlacedCheck => {
      const check = statement?.kind === "xslt" ? undefined : statement;
      const test = statement && evaluated(check?.test ?? statement.at, locals, scope);
      const own = [
        ...faults.ofWhole,
        ...(statement ? ((check && faults.ofChecks.get(check)) ?? []) : rule.faults),
      ];
      const meaning = [statement?.kind, test?.key, documents?.key, own.map(textOfFault)];
      return {
        rules: scope.rules,
        pattern,
        rule,
        at: statement?.at ?? rule.at,
        check,
        message: check ? wordsOf(check.message) : "",
        severity: check?.severity ?? "error",
        isActive,
        meaning: JSON.stringify([...meaning, scope.shared.map(({ spelling }) => spelling)]),
        test,
        context,
        documents,
        settings: scope.shared,
        faults: own,
        risks: check?.severity === "warning" ? risksOf(check, locals, scope) : [],
        selectors: !isActive ? [] : own.length > 0 ? [anyNodes(rule, context.key)] : selectors,
        earlier,
      };
    };

    const checks = rule.body.flatMap((statement, index) => {
      const locals = rule.body.slice(0, index).filter((each) => each.kind === "variable");
      return statement.kind === "variable" ? [] : place(statement, locals);
    });
    // A rule that checks nothing still fails if it is faulty, or if a file that it or its pattern reads is missing.
    const mayFail = documents !== undefined || context.mayAbort || faults.ofWhole.length > 0;
    return rule.faults.length > 0 || (mayFail && checks.length === 0)
      ? [...checks, place(undefined, [])]
      : checks;
  });
}

/** Returns an empty rule for a pattern that has none. */
function standInFor({ at }: RulePattern): Rule {
  const context = { written: "/", text: "/", at, base: at.base, syntax: { kind: "root" } } as const;
  return { at, context, body: [], faults: [], id: undefined, role: undefined, flag: undefined };
}

function evaluated(
  subject: Parameters<typeof fingerprintOf>[0],
  locals: readonly Variable[],
  globals: GlobalScope,
): Evaluated {
  const fingerprint = fingerprintOf(subject, locals, globals);
  return "syntax" in subject
    ? { ...fingerprint, written: onOneLine(subject.written), at: subject.at }
    : { ...fingerprint, written: markupOf(subject), at: subject };
}

function risksOf(
  { subject, message, details }: Check,
  locals: readonly Variable[],
  scope: GlobalScope,
): Evaluated[] {
  const syntaxOf = (name: string) => {
    const variable = locals.findLast((each) => each.name === name) ?? scope.variables.get(name);
    return variable && attribute(variable.at, "as") === undefined ? variable.value?.syntax : undefined;
  };
  const parts = [...message, ...details.flatMap((detail) => detail.parts)];
  return [...(subject ? [{ kind: "value", select: subject } as const] : []), ...parts].flatMap((part) => {
    if (part.kind === "xslt") return evaluated(part.at, locals, scope);
    return part.kind === "text" || cannotFail(part.select.syntax, syntaxOf)
      ? []
      : evaluated(part.select, locals, scope);
  });
}

function wordsOf(message: readonly Part[]): string {
  const words = collapse(message.map((part) => (part.kind === "text" ? part.value : "…")).join(""));
  return /[^… ]/.test(words) ? words : "";
}

export function textOfFault({ message }: RuleFault): string {
  return wordingOf(message).text;
}
