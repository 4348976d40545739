import type { Location } from "../../diagnostics/location.js";
import type { RuleDependency } from "../../schematron/compare/fingerprint.js";
import { mayOverlap } from "../../schematron/compare/match-patterns.js";
import { type Evaluated, type PlacedCheck, textOfFault } from "../../schematron/compare/placed-checks.js";
import { includes, type Selector } from "../../schematron/compare/selectors.js";
import { nameOf } from "../../schematron/read/blocks.js";
import { locateAttribute } from "../../xml/locate.js";
import { SCH } from "../../xml/namespaces.js";
import { attribute, childElements } from "../../xml/tree.js";
import { collapse } from "../../xml/white-space.js";
import { alternativesIn } from "./rule-contexts.js";
import { brief, whereTheyDiffer } from "./rule-excerpts.js";

/** This is one side of an edit. `written` is absent if the edit has no old and new form to show. */
export interface EditSide {
  readonly text: string;
  readonly written?: string;
  readonly at: Location;
}

/** A rule edit is one thing that differs between a check and its counterpart. */
export interface RuleEdit {
  /** This is what is changed, as in "its test". */
  readonly subject: string;
  /** This takes the place of "is changed in" and the subject, as in "is now an error". */
  readonly predicate?: string;
  readonly old: EditSide;
  readonly new: EditSide;
}

/** Returns what differs between a check and its counterpart, in the order in which a reader would look for it. */
export function editsBetween(old: PlacedCheck, fresh: PlacedCheck): RuleEdit[] {
  if (old.isActive !== fresh.isActive) return [ofPhase(old, fresh)];

  const written = [
    ...ofExpression("test", testOf(old, fresh), testOf(fresh, old)),
    ...ofContext(old, fresh),
    ...ofExpression("pattern's @documents", documentsOf(old), documentsOf(fresh)),
  ];
  const settings = old.settings.flatMap((each, index) => ofDependency(each, fresh.settings[index]));
  // Another query binding changes the meaning of every variable, which need not be said of each.
  const own = settings.length > 0 ? written.filter((edit) => edit.new.written !== undefined) : written;
  return [
    ...throughParameters(own, old, fresh),
    ...settings,
    ...ofSeverity(old, fresh),
    ...ofFaults(old, fresh),
    ...ofRisks(old, fresh),
    ...ofHiding(old, fresh),
  ];
}

type Shown = Pick<Evaluated, "spelling" | "written" | "at" | "dependencies">;

function absent(at: Location): Shown {
  return { spelling: "", written: "none", at, dependencies: [] };
}

function testOf({ test, check, at }: PlacedCheck, other: PlacedCheck): Shown {
  if (!test || !check || check.kind === other.check?.kind) return test ?? absent(at);
  return { ...test, spelling: check.kind + test.spelling, written: `${check.kind} ${test.written}` };
}

function documentsOf({ documents, pattern }: PlacedCheck): Shown {
  return documents ?? absent(pattern.at);
}

function ofExpression(noun: string, old: Shown, fresh: Shown): RuleEdit[] {
  const named = fresh.dependencies.flatMap((each) => {
    const earlier = old.dependencies.filter(({ label }) => label === each.label);
    return earlier.some(({ written }) => written === each.written) ? [] : ofDependency(earlier[0], each);
  });
  if (old.spelling !== fresh.spelling) {
    // The same text means something else if a prefix in it stands for another namespace.
    const subject = old.written === fresh.written ? `the meaning of a name in its ${noun}` : `its ${noun}`;
    return [{ subject, ...sidesOf(`the ${noun}`, old, fresh) }, ...named];
  }

  const facing = fresh.dependencies.flatMap((each, index) => ofDependency(old.dependencies[index], each));
  return named.length > 0 ? named : facing.slice(0, 1);
}

function sidesOf(
  text: string,
  old: Shown | RuleDependency,
  fresh: Shown | RuleDependency,
): Pick<RuleEdit, "old" | "new"> {
  if (old.written === fresh.written) return { old: { text, at: old.at }, new: { text, at: fresh.at } };

  const [was, now] = whereTheyDiffer(old.written, fresh.written);
  return { old: { text, written: was, at: old.at }, new: { text, written: now, at: fresh.at } };
}

function ofDependency(old: RuleDependency | undefined, fresh: RuleDependency | undefined): RuleEdit[] {
  if (!old || !fresh || old.spelling === fresh.spelling) return [];
  const subject = old.written === fresh.written ? `the scope or the names of ${fresh.label}` : fresh.label;
  return [{ subject, ...sidesOf(fresh.label, old, fresh) }];
}

/** A context with more alternatives than this is shown only by those that differ. */
const mostAlternatives = 4;

function ofContext(old: PlacedCheck, fresh: PlacedCheck): RuleEdit[] {
  const [before, after] = [alternativesIn(old.rule), alternativesIn(fresh.rule)];
  const keysOf = ({ selectors }: PlacedCheck): string =>
    selectors
      .map(({ key, blockers }) => key + blockers)
      .sort()
      .join();
  if (old.isActive && keysOf(old) === keysOf(fresh)) return [];

  const shown = ({ context }: PlacedCheck, own: readonly string[], other: readonly string[]): Shown => {
    const differing = own.filter((each) => !other.includes(each));
    const isLong = Math.max(own.length, other.length) > mostAlternatives && differing.length < own.length;
    return isLong ? { ...context, written: [...differing, "…"].join(" | ") } : context;
  };
  return ofExpression("context", shown(old, before, after), shown(fresh, after, before));
}

/** In an instance of an abstract pattern, the line that differs is that of a parameter, if any of those differs. */
function throughParameters(edits: readonly RuleEdit[], old: PlacedCheck, fresh: PlacedCheck): RuleEdit[] {
  const [before = [], after = []] = [old, fresh].map(({ pattern }) =>
    childElements(pattern.at, SCH, "param"),
  );
  return edits.map((edit) => {
    for (const parameter of after) {
      const earlier = before.find((each) => nameOf(each) === nameOf(parameter));
      const [was = "", now = ""] = [earlier, parameter].map(
        (each) => each && collapse(nameOf(each, "value")),
      );
      if (!earlier || was === now || !edit.old.written?.includes(was) || !edit.new.written?.includes(now))
        continue;

      const text = `the parameter $${nameOf(parameter)}`;
      return { ...edit, old: { ...edit.old, text, at: earlier }, new: { ...edit.new, text, at: parameter } };
    }
    return edit;
  });
}

function ofSeverity(old: PlacedCheck, fresh: PlacedCheck): RuleEdit[] {
  if (old.severity === fresh.severity) return [];

  const isOwn = [old, fresh].some(
    ({ check }) => check && (check.role !== undefined || attribute(check.at, "severity") !== undefined),
  );
  const side = ({ severity, at, rule }: PlacedCheck): EditSide => ({
    text: "the severity",
    written: severity,
    at: isOwn ? at : rule.at,
  });
  const predicate = fresh.severity === "error" ? "is now an error" : "is now only a warning";
  return [{ subject: "its severity", predicate, old: side(old), new: side(fresh) }];
}

function ofFaults(old: PlacedCheck, fresh: PlacedCheck): RuleEdit[] {
  const [before, after] = [old, fresh].map(({ faults }) => faults.map(textOfFault).join(" "));
  if (before === after) return [];

  // One fault may keep a whole pattern from running, and its checks then make one change.
  const side = ({ faults: [fault], pattern }: PlacedCheck): EditSide =>
    fault ? { text: textOfFault(fault), at: fault.at } : { text: "the rule", at: pattern.at };
  const predicate = after ? `cannot be run (${side(fresh).text.replace(/\.$/, "")})` : "can now be run";
  return [{ subject: "its faults", predicate, old: side(old), new: side(fresh) }];
}

function ofRisks(old: PlacedCheck, fresh: PlacedCheck): RuleEdit[] {
  if (old.severity !== fresh.severity) return [];

  const [lost, gained] = [
    old.risks.find(({ key }) => !fresh.risks.some((each) => each.key === key)),
    fresh.risks.find(({ key }) => !old.risks.some((each) => each.key === key)),
  ];
  if (!lost && !gained) return [];
  const edits = ofExpression("message", lost ?? absent(old.at), gained ?? absent(fresh.at));
  return edits.map((edit) =>
    edit.subject === "its message" ? { ...edit, subject: "a part of its message that may fail" } : edit,
  );
}

function ofPhase(old: PlacedCheck, fresh: PlacedCheck): RuleEdit {
  const side = ({ rules, pattern, isActive }: PlacedCheck): EditSide => {
    const phase = rules.phases.find(({ id }) => id === rules.defaultPhase);
    const phaseElement = rules.elements.declarations.find(
      (each) => each.local === "phase" && nameOf(each, "id") === phase?.id,
    );
    const written = phase
      ? `the default phase "${phase.id}" ${isActive ? "has" : "lacks"} its pattern`
      : "every pattern runs";
    return { text: "the default phase", written, at: phaseElement ?? pattern.at };
  };
  const predicate = fresh.isActive ? "now runs in the default phase" : "no longer runs in the default phase";
  return { subject: "its phase", predicate, old: side(old), new: side(fresh) };
}

function ofHiding(old: PlacedCheck, fresh: PlacedCheck): RuleEdit[] {
  // An earlier rule that bears only on an added or a removed alternative is part of the edit to the context.
  const onlyIn = (own: PlacedCheck, other: PlacedCheck): Selector[] =>
    own.earlier.filter(
      (each) =>
        !other.earlier.some((facing) => includes(facing, each)) &&
        other.selectors.some(({ syntax }) => mayOverlap(each.syntax, syntax)),
    );
  const [left, come] = [onlyIn(old, fresh), onlyIn(fresh, old)];
  const hiding = (check: PlacedCheck, earlier: readonly Selector[]) => {
    const whole = earlier.find((each) => check.selectors.every((nodes) => includes(each, nodes)));
    const hider = (whole ?? earlier[0])?.rule;
    const side: EditSide = hider
      ? { text: "the earlier rule", at: locateAttribute(hider.at, "context") }
      : { text: "the rule", at: check.rule.at };
    const name = hider && `the earlier rule for "${brief(collapse(hider.context.written), 40)}"`;
    return { side, words: name && `${whole ? "" : "partly "}hidden by ${name}` };
  };
  const [before, after] = [hiding(old, left), hiding(fresh, come)];
  const clauses = [before.words && `no longer ${before.words}`, after.words && `now ${after.words}`].filter(
    Boolean,
  );
  if (clauses.length === 0) return [];
  return [
    {
      subject: "the rules before it",
      predicate: `is ${clauses.join(", and ")}`,
      old: before.side,
      new: after.side,
    },
  ];
}
