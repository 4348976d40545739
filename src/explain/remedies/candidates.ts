import type { OddEdit } from "../../odd/edit/odd-edit.js";
import { specName } from "../../odd/edit/odd-edit.js";
import type { AttDef, Spec } from "../../odd/specs.js";
import { attDefsOf, isAttributeClass } from "../../odd/specs.js";
import { sampleName } from "../../relaxng/compare/smallest.js";
import { nameKey } from "../../relaxng/model/name-class.js";
import type { SimpleElement } from "../../relaxng/model/simplify.js";
import { XML } from "../../xml/namespaces.js";
import { specIn } from "../compiled-source.js";
import type { ExaminedOdd } from "../examined.js";
import { keysIn } from "../obstacles.js";
import type { Lack } from "../reply.js";
import { extending, patternNameOf } from "./module-patterns.js";
import type { CandidateEdits } from "./placing.js";
import { editsOf, filling, including, placing, withModules } from "./placing.js";

type LackOf<Kind extends Lack["kind"]> = Extract<Lack, { kind: Kind }>;

/**
 * Yields the edits that may supply what a schema lacks, best first: those that undo the ODD's own exclusion, and then
 * those that widen the schema least. None of them has been tried.
 */
export function* candidatesFor(lack: Lack, examined: ExaminedOdd): Generator<CandidateEdits> {
  switch (lack.kind) {
    case "hopeless":
      return;
    case "spec":
      yield [{ kind: "includeSpec", spec: { kind: "element", ident: lack.ident }, source: lack.source }];
      return;
    case "place": {
      const { of } = lack;
      if (of.spec) yield* placing(of.spec, examined);
      const ident = of.spec ? of.spec.ident : patternNameOf(of.element, examined);
      if (ident) yield [...including(of.spec, examined), { kind: "addRoot", ident }];
      return;
    }
    case "child":
      return yield* forChild(lack, examined);
    case "attribute":
      return yield* forAttribute(lack, examined);
    case "values":
      return yield* forValues(lack, examined);
  }
}

function* forChild({ parent, child }: LackOf<"child">, examined: ExaminedOdd): Generator<CandidateEdits> {
  const { routes, obstacles, generation } = examined;
  const { spec } = child;
  const key = child.spec ? child.spec.ident : patternNameOf(child.element, examined);
  const parentSpec = routes.specOf(parent);
  const inclusion = including(spec, examined);
  if (key === undefined) return;
  if (spec) yield* filling(spec, examined);
  if (!parentSpec) {
    const prefix = spec ? (spec.prefix ?? generation.odd.customization.prefix) : "";
    for (const edit of extending(parent.body, { kind: "child", key: prefix + key }, examined))
      yield [...inclusion, edit];
    return;
  }

  // To restore a content model discards the author's own, so that comes after adding the child to it.
  const undoing = editsOf((spec && obstacles.ofChild(parentSpec, key)) ?? []);
  const discardsWork = undoing.some(({ kind }) => kind === "restoreContent");
  if (!discardsWork) yield* [undoing, withModules(undoing, examined)];

  const joinings = (spec ? classesIn(parent, examined) : []).flatMap(({ className, users }) =>
    spec
      ? { users, edits: [...inclusion, { kind: "joinClass", member: specName(spec), className } as const] }
      : [],
  );
  const [narrowest] = joinings;
  if (narrowest?.users === 1) yield narrowest.edits;
  yield [...inclusion, { kind: "allowChild", parent: specName(parentSpec), child: key }];
  if (narrowest) yield narrowest.edits;
  if (discardsWork) yield undoing;
}

/** Returns the model classes whose members an element's content offers as alternatives, the least used first. */
function classesIn(parent: SimpleElement, { routes, paths }: ExaminedOdd) {
  const namesIn = ({ body }: SimpleElement): Set<string> => {
    const references = [...routes.from(body).values()]
      .flat()
      .filter(({ target }) => !/_sequence/.test(target.name));
    const specs = [...new Set(references)].flatMap((each) => routes.ownerOf(each)?.spec ?? []);
    return new Set(
      specs.filter((each) => each.kind === "class" && !isAttributeClass(each)).map(({ ident }) => ident),
    );
  };
  const own = [...namesIn(parent)];
  const used = own.length > 0 ? [...paths.keys()].map(namesIn) : [];
  return own
    .map((className) => ({ className, users: used.filter((names) => names.has(className)).length }))
    .sort((one, other) => one.users - other.users);
}

function* forAttribute(
  { element, name, ident, released }: LackOf<"attribute">,
  examined: ExaminedOdd,
): Generator<CandidateEdits> {
  const { routes, obstacles, generation } = examined;
  const spec = routes.specOf(element);
  if (!spec) {
    const addition = { kind: "attribute", ns: name.ns, local: name.local } as const;
    for (const edit of extending(element.body, addition, examined)) yield [edit];
    return;
  }

  // To rejoin a class brings all its attributes. That is tried last, unless a memberOf deletes just that membership.
  const isOriginal = obstacles.attDefsAbove(spec).some((each) => nameKey(each.name) === nameKey(name));
  const inTheWay = (isOriginal && obstacles.ofAttribute(spec, ident)) || [];
  const isBroad = inTheWay.some(({ edit, at }) => edit.kind === "joinClass" && at.local !== "memberOf");
  if (!isBroad) yield editsOf(inTheWay);

  const declaring = {
    kind: "includeAttribute",
    owner: specName(spec),
    attribute: ident,
    ...(name.ns && name.ns !== XML && { ns: name.ns }),
  } as const;
  if (released) yield [...datatypesFor(released, examined), declaring];

  const definitionIn = (lender: Spec) =>
    attDefsOf(lender.attList).find((each) => each.mode === "add" && nameKey(each.name) === nameKey(name));
  const rankOf = (lender: Spec): number =>
    (obstacles.ofMember(spec.ident, lender.ident) ? 0 : 2) + Number(definitionIn(lender)?.usage === "req");
  const membersOf = (lender: Spec): number => generation.members.get(lender)?.length ?? 0;
  const lenders = generation.odd.specs.all
    .filter((each) => isAttributeClass(each) && definitionIn(each))
    .sort((one, other) => rankOf(one) - rankOf(other) || membersOf(other) - membersOf(one));
  for (const lender of lenders.slice(0, 2))
    yield [{ ...declaring, attribute: definitionIn(lender)?.ident ?? ident, from: lender.ident }];
  yield [declaring];
  if (isBroad) yield editsOf(inTheWay);
}

/** Returns the edits that bring in the datatypes which an attribute of the release needs, and the schema lacks. */
function datatypesFor({ datatype }: AttDef, { generation, release }: ExaminedOdd): OddEdit[] {
  const keys = new Set(keysIn(datatype));
  const edits: OddEdit[] = [];
  for (const key of keys) {
    const spec = release && generation.odd.specs.named(key).length === 0 && specIn(release, "data", key);
    if (!spec) continue;
    edits.push({ kind: "includeSpec", spec: specName(spec) });
    for (const each of keysIn(spec.content)) keys.add(each);
  }
  return edits;
}

function* forValues(
  { element, term, attribute, values }: LackOf<"values">,
  examined: ExaminedOdd,
): Generator<CandidateEdits> {
  const spec = examined.routes.specOf(element);
  if (!spec || !attribute) {
    const { source } = term.source;
    const patterns = values.map((value) =>
      source.kind === "attribute" ? extending(source.content, { kind: "value", value }, examined) : [],
    );
    for (const index of patterns[0]?.keys() ?? []) yield patterns.flatMap((edits) => edits[index] ?? []);

    const { ns, local } = sampleName(term.name);
    const addition = { kind: "attribute", ns, local, value: values.join(" ") } as const;
    for (const edit of extending(element.body, addition, examined)) yield [edit];
    return;
  }

  const adding = (owner: Spec): OddEdit[] => [
    { kind: "addValues", owner: specName(owner), attribute: attribute.definition.ident, values },
  ];
  let deleter: Spec | undefined;
  for (let each: typeof attribute | undefined = attribute; each; each = each.overrides) {
    const deleted = each.definition.valList?.items.filter(({ mode }) => mode === "delete") ?? [];
    if (values.every((value) => deleted.some(({ ident }) => ident === value))) deleter = each.owner;
  }
  if (deleter) yield adding(deleter);
  yield adding(spec);
}
