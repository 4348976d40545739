import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import type { Change, Witness } from "../../output/reports/changes.js";
import { effects } from "../../output/reports/changes.js";
import { Differences } from "../../relaxng/compare/differences.js";
import { GrammarAutomaton } from "../../relaxng/compare/grammar-automaton.js";
import { documentOfWitness, fragmentOf } from "../../relaxng/compare/witness.js";
import { tablesOf } from "../../relaxng/validate/tables.js";
import { RelaxNgValidator } from "../../relaxng/validate/validator.js";
import { sourceFile } from "../../xml/decode.js";
import { parseFile } from "../../xml/parse.js";
import { serialize } from "../../xml/serialize.js";
import { documentOf } from "../../xml/tree.js";
import { Obstacles } from "../obstacles.js";
import type { Compiled } from "../routes.js";
import { Routes } from "../routes.js";
import { causesOf } from "./causes.js";
import { describeGroup, elementsIn } from "./describe.js";
import type { Found } from "./found.js";
import type { Compared, DifferenceGroup, DirectedDifference, Version } from "./group.js";
import { groupByCause } from "./group.js";
import { ofRules } from "./rule-changes.js";
import type { RuleComparison } from "./rule-differences.js";
import { isShownBy } from "./trace.js";

/** This mark stands at the top of each witness, so that a later run knows that it may remove the file. */
export const witnessMark = "Made up by odd2rng diff";

const kindOrder: readonly Change["kind"][] = [
  "root",
  "element",
  "attribute",
  "required",
  "value",
  "content",
  "rule",
];

export function findChanges(
  old: Compiled,
  fresh: Compiled,
  rules: RuleComparison,
  diagnostics: Diagnostics,
): Found[] {
  const oldAutomaton = new GrammarAutomaton(old.checked);
  const newAutomaton = new GrammarAutomaton(fresh.checked);
  const compared = (
    version: Version,
    schema: Compiled,
    automaton: GrammarAutomaton,
    other: GrammarAutomaton,
  ): Compared => ({
    version,
    schema,
    automaton,
    routes: new Routes(schema),
    obstacles: schema.generated && new Obstacles(schema.generated.generation),
    differences: new Differences(automaton, other),
  });
  const groups = groupByCause(
    compared("old", old, oldAutomaton, newAutomaton),
    compared("new", fresh, newAutomaton, oldAutomaton),
  );
  const validators = {
    old: new RelaxNgValidator(tablesOf(old.checked)),
    new: new RelaxNgValidator(tablesOf(fresh.checked)),
  };

  const rank = ({ effect, kind }: Found): number =>
    effects.indexOf(effect) * kindOrder.length + kindOrder.indexOf(kind);
  return [...groups.map((group) => ofGrammar(group, validators)), ...ofRules(rules, diagnostics)].sort(
    (one, other) => rank(one) - rank(other) || other.elements.length - one.elements.length,
  );
}

type Validators = Readonly<Record<Version, RelaxNgValidator>>;

function ofGrammar(group: DifferenceGroup, validators: Validators): Found {
  const [lost, gained] = (["old", "new"] as const).map((version) => {
    const facts = group.facts.filter(({ from }) => from.version === version);
    const sure = facts
      .filter(({ difference }) => difference.isSure)
      .sort((one, other) => one.difference.meeting.size - other.difference.meeting.size);
    // A datatype for which no value can be made up may spoil a document, so a few are tried.
    for (const fact of sure.slice(0, 5)) {
      const witness = witnessOf(fact, validators);
      if (witness) return { fact, witness };
    }
    return { fact: facts[0], witness: undefined };
  });

  const isDoubtful = [lost, gained].some((each) => each?.fact && !each.witness);
  const effect = lost?.witness
    ? gained?.witness
      ? "both"
      : "narrowing"
    : isDoubtful
      ? "undecided"
      : "widening";
  const doubt = [lost?.fact && !lost.witness && "narrows", gained?.fact && !gained.witness && "widens"]
    .filter(Boolean)
    .join(" or ");
  const shown = lost?.fact ?? gained?.fact;
  const causes = [gained?.fact, lost?.fact].flatMap((fact) => (fact ? causesOf(group, fact) : []));
  const isRoot = group.kind === "child" && !shown?.difference.meeting.element;
  return {
    kind: isRoot ? "root" : group.kind === "child" || group.kind === "text" ? "content" : group.kind,
    effect,
    mayBreak: lost?.fact !== undefined,
    message: describeGroup(group) + (doubt && ` It is not known whether this ${doubt}.`),
    elements: elementsIn(group),
    causes: (["new", "old"] as const).flatMap(
      (version) =>
        causes.findLast((each) => each.version === version && each.isRemoval) ??
        causes.findLast((each) => each.version === version) ??
        [],
    ),
    witnesses: [lost?.witness ?? [], gained?.witness ?? []].flat(),
    explains: (fault) =>
      "element" in fault && group.facts.some((fact) => fact.from.version === "old" && isShownBy(fact, fault)),
  };
}

/** Makes up a document that shows a difference. It is returned only if both validators confirm the difference. */
function witnessOf(
  { difference, from, to }: DirectedDifference,
  validators: Validators,
): Omit<Witness, "name"> | undefined {
  const { meeting } = difference;
  const items = difference.items();
  const root = from.differences.documentWith(meeting, items);
  if (root?.kind !== "element") return undefined;

  const comment = {
    kind: "comment",
    value: ` ${witnessMark}. Only the ${from.version} schema accepts it. `,
  } as const;
  const text = serialize(documentOf(documentOfWitness(root), [comment]));
  const parsed = parseFile(sourceFile(text, "")).root;
  if (!validators[from.version].accepts(parsed) || validators[to.version].accepts(parsed)) return undefined;
  return {
    validUnder: from.version,
    text,
    fragment: fragmentOf(meeting.name ? { kind: "element", name: meeting.name, items } : root),
  };
}
