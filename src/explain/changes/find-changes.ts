import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import type { Change, Effect } from "../../output/reports/changes.js";
import { effects } from "../../output/reports/changes.js";
import { Differences } from "../../relaxng/compare/differences.js";
import { GrammarAutomaton } from "../../relaxng/compare/grammar-automaton.js";
import { nameKey } from "../../relaxng/model/name-class.js";
import { Obstacles } from "../obstacles.js";
import type { Compiled } from "../routes.js";
import { Routes } from "../routes.js";
import { CauseFinder } from "./causes.js";
import type { Compared, SchemaVersion, Version } from "./compared.js";
import { subjectOf } from "./compared.js";
import { describeGroup, elementsIn } from "./describe.js";
import { Evidence } from "./evidence.js";
import type { Found } from "./found.js";
import type { DifferenceGroup } from "./group.js";
import { groupByCause } from "./group.js";
import type { IdChange } from "./id-changes.js";
import { idChanges, isShownByIds } from "./id-changes.js";
import { renamedElements } from "./renames.js";
import { ofRules } from "./rule-changes.js";
import type { RuleComparison } from "./rule-differences.js";
import { isShownBy } from "./trace.js";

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
  const ofGrammars = grammarChanges(versionOf("old", old), versionOf("new", fresh));
  const rank = ({ effect, kind }: Found): number =>
    effects.indexOf(effect) * kindOrder.length + kindOrder.indexOf(kind);
  return [...ofGrammars, ...ofRules(rules, diagnostics)].sort(
    (one, other) => rank(one) - rank(other) || other.elements.length - one.elements.length,
  );
}

function versionOf(version: Version, schema: Compiled): SchemaVersion {
  const obstacles = schema.generated && new Obstacles(schema.generated.generation);
  return {
    version,
    schema,
    automaton: new GrammarAutomaton(schema.checked),
    routes: new Routes(schema),
    obstacles,
  };
}

function grammarChanges(before: SchemaVersion, after: SchemaVersion): Found[] {
  const renames = renamedElements(before, after);
  const compared = (from: SchemaVersion, to: SchemaVersion, own: "before" | "after"): Compared => {
    const other = own === "before" ? "after" : "before";
    const renamed = new Map(renames.map((each) => [nameKey(each[own].name), each[other].elements]));
    return {
      ...from,
      differences: new Differences(from.automaton, to.automaton, (name) => renamed.get(nameKey(name)) ?? []),
    };
  };
  const old = compared(before, after, "before");
  const fresh = compared(after, before, "after");
  const groups = groupByCause(old, fresh, renames);
  const evidence = new Evidence();
  const causes = new CauseFinder(old, fresh);

  // An edit of a datatype may change both the values and the ID type of an attribute, and is then one change.
  const idsOf = new Map<DifferenceGroup, IdChange>();
  const alone: IdChange[] = [];
  for (const ids of idChanges(old, fresh)) {
    const group = groups.find((each) => !idsOf.has(each) && changesValuesOf(each, ids));
    if (group) idsOf.set(group, ids);
    else alone.push(ids);
  }
  return [
    ...groups.map((group) => ofGroup(group, idsOf.get(group), evidence, causes)),
    ...alone.map((ids) => ofIds(ids, evidence, causes)),
  ];
}

function changesValuesOf({ kind, facts }: DifferenceGroup, { name, elements }: IdChange): boolean {
  if (kind !== "value") return false;
  const same = facts.filter((fact) => nameKey(subjectOf(fact) ?? { ns: "", local: "" }) === nameKey(name));
  return elements.every((element) =>
    same.some(({ difference }) => difference.meeting.name?.local === element),
  );
}

/** This says whether one schema accepts a document that the other rejects. */
type Proof = "none" | "doubtful" | "shown";

function ofGroup(
  group: DifferenceGroup,
  ids: IdChange | undefined,
  evidence: Evidence,
  causes: CauseFinder,
): Found {
  const inDirection = (version: Version) => {
    const facts = group.facts.filter(({ from }) => from.version === version);
    const shown = evidence.witnessAmong(facts);
    const ofIds = proofOfIds(ids, version, evidence);
    const proof: Proof = shown ? "shown" : ofIds === "none" && facts.length > 0 ? "doubtful" : ofIds;
    return { fact: shown?.fact ?? facts[0], witness: shown?.witness, proof };
  };
  const lost = inDirection("old");
  const gained = inDirection("new");
  const isRoot = group.kind === "child" && !(lost.fact ?? gained.fact)?.difference.meeting.element;
  const [before, after] = group.edited?.notations ?? [];
  return {
    kind: isRoot ? "root" : group.kind === "child" || group.kind === "text" ? "content" : group.kind,
    ...verdict(lost.proof, gained.proof, describeGroup(group) + (ids ? ` ${ids.message}` : "")),
    ...(before !== undefined && after !== undefined && before !== after && { before, after }),
    elements: elementsIn(group),
    causes: causes.ofGroup(group, [gained.fact ?? [], lost.fact ?? []].flat()),
    witnesses: [lost.witness ?? [], gained.witness ?? []].flat(),
    explains: (fault) =>
      "element" in fault
        ? group.facts.some((fact) => fact.from.version === "old" && isShownBy(fact, fault))
        : ids !== undefined && isShownByIds(ids, fault),
  };
}

function ofIds(ids: IdChange, evidence: Evidence, causes: CauseFinder): Found {
  return {
    kind: "value",
    ...verdict(proofOfIds(ids, "old", evidence), proofOfIds(ids, "new", evidence), ids.message),
    elements: ids.elements,
    causes: causes.ofIds(ids),
    witnesses: [],
    explains: (fault) => isShownByIds(ids, fault),
  };
}

function proofOfIds(ids: IdChange | undefined, version: Version, evidence: Evidence): Proof {
  const facts = ids?.facts.filter(({ from }) => from.version === version) ?? [];
  if (facts.length === 0) return "none";
  return facts.some((fact) => evidence.confirms(fact)) ? "shown" : "doubtful";
}

/** A change is a widening only if it is proved that nothing is lost, and a document shows that something is gained. */
function verdict(
  lost: Proof,
  gained: Proof,
  message: string,
): Pick<Found, "effect" | "mayBreak" | "message"> {
  const doubts = [...(lost === "doubtful" ? ["narrows"] : []), ...(gained === "doubtful" ? ["widens"] : [])];
  const ifLost: Effect = gained === "shown" ? "both" : "narrowing";
  return {
    effect: lost === "shown" ? ifLost : doubts.length > 0 ? "undecided" : "widening",
    mayBreak: lost !== "none",
    message: doubts.length > 0 ? `${message} It is not known whether this ${doubts.join(" or ")}.` : message,
  };
}
