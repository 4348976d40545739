import { standardExceptions } from "../../compile/any-element.js";
import type { Location } from "../../diagnostics/location.js";
import type { Loader } from "../../load/loader.js";
import type { OddEdit } from "../../odd/edit/odd-edit.js";
import { specName } from "../../odd/edit/odd-edit.js";
import { declarationAt } from "../../odd/read/compiled.js";
import type { Spec } from "../../odd/specs.js";
import { Differences } from "../../relaxng/compare/differences.js";
import { idDifferences } from "../../relaxng/compare/id-links.js";
import { sampleName } from "../../relaxng/compare/smallest.js";
import { idTypeOf } from "../../relaxng/datatypes/datatypes.js";
import type { Name } from "../../relaxng/model/name-class.js";
import { contains, hasWildcard, nameKey, plainNames } from "../../relaxng/model/name-class.js";
import type { SimpleElement } from "../../relaxng/model/simplify.js";
import { compareRules, rulesToCompare } from "../changes/rule-differences.js";
import type { ExaminedOdd } from "../examined.js";
import { keysIn } from "../obstacles.js";

/** A harm is a way in which a text that was valid may not be valid after an edit. */
export interface Harm {
  /** This is a clause that says what may break. */
  readonly text: string;
  /** This is the element of the earlier schema that loses something. A rule has none. */
  readonly element?: SimpleElement | undefined;
  /** This is the attribute that has become required. */
  readonly required?: Name;
  /** This is the place of the assert or report that may fire. */
  readonly check?: Location | undefined;
}

/** Returns what may break when one schema takes the place of another. An empty result is a proof that nothing does. */
export async function harmsOf(before: ExaminedOdd, after: ExaminedOdd, loader: Loader): Promise<Harm[]> {
  const ofGrammar = new Differences(before.automaton, after.automaton).found.map((difference): Harm => {
    const { element } = difference.meeting;
    const where = element ? `"${sampleName(element.name).local}"` : "the root";
    return difference.kind === "required"
      ? {
          text: `${where} would need the attribute "${difference.name.local}"`,
          element,
          required: difference.name,
        }
      : { text: `${where} might no longer accept all that it does now`, element };
  });

  const ofIds = idDifferences(before.automaton, after.automaton).map(({ name }) => ({
    text: `the attribute "${name.local}" would be checked differently as an ID or a reference`,
  }));

  const placed = ({ schema }: ExaminedOdd) => rulesToCompare(schema.rules, schema.checked.simple, loader);
  const { differences, faults } = compareRules(await placed(before), await placed(after));
  const ofRules = differences
    .filter(({ narrows }) => narrows)
    .map(({ after: fresh }) => ({
      text: `a Schematron rule would come with it: "${fresh?.message}"`,
      check: fresh?.check?.at,
    }));
  const ofFaults = faults.new.map(() => ({
    text: "a Schematron rule that cannot be run would come with it",
  }));
  return [...ofGrammar, ...ofIds, ...ofRules, ...ofFaults];
}

/**
 * Returns the edits that make optional whatever has become required. A spec that comes back is required again wherever
 * the source requires it, although no text has it yet. Such a spec also leaves each class whose rules it would wake.
 */
export function softening(harms: readonly Harm[], before: ExaminedOdd, after: ExaminedOdd): OddEdit[] {
  const { odd, attributes } = after.generation;
  const isNew = (ident: string): boolean =>
    before.generation.odd.specs.named(ident).length === 0 && odd.specs.named(ident).length > 0;
  const inContentOf = (spec: Spec): OddEdit[] =>
    keysIn(spec.content).flatMap((child): OddEdit[] => {
      if (isNew(child)) return [{ kind: "makeChildOptional", parent: specName(spec), child }];
      const macro = odd.specs.find(child, "macro");
      return macro ? inContentOf(macro) : [];
    });

  const leavingClassOf = (check: Location): OddEdit[] =>
    [...after.generation.members].flatMap(([parent, members]) => {
      const declarations = parent.history.map(({ at }) => at);
      const newcomers = declarationAt(declarations, check)
        ? members.filter(({ spec }) => isNew(spec.ident))
        : [];
      return newcomers.map(
        ({ spec }): OddEdit => ({ kind: "leaveClass", member: specName(spec), className: parent.ident }),
      );
    });

  return harms.flatMap(({ element, required, check }): OddEdit[] => {
    if (check) return leavingClassOf(check);

    const old = element && before.routes.specOf(element);
    const spec = old && odd.specs.named(old.ident, "element").find(({ ns }) => ns === old.ns);
    if (!spec || !required) return spec ? inContentOf(spec) : [];

    const found = attributes
      .of(spec)
      .all.find(({ definition }) => nameKey(definition.name) === nameKey(required));
    const owner = specName(harms.length > 1 && found ? found.owner : spec);
    return found ? [{ kind: "makeAttributeOptional", owner, attribute: found.definition.ident }] : [];
  });
}

/** Returns the edit that keeps the wildcards from the elements which have an ID, or a reference to one. */
export function exceptingIds(examined: ExaminedOdd): OddEdit[] {
  const { schema, automaton, generation } = examined;
  const { elements } = schema.checked;
  const wildcards = elements.filter(({ name }) => hasWildcard(name));
  const hasId = (element: SimpleElement): boolean =>
    examined
      .attributesOf(element)
      .flatMap(({ content }) => automaton.leaves(content))
      .some((leaf) => leaf.kind === "datum" && idTypeOf(leaf.source));
  const caught = elements
    .filter(hasId)
    .flatMap(({ name }) => plainNames(name))
    .filter(({ ns, local }) => ns && wildcards.some(({ name }) => contains(name, ns, local)));
  const namespaces = [...new Set(caught.map(({ ns }) => ns))];
  const inForce = generation.odd.customization.defaultExceptions ?? standardExceptions;
  return [{ kind: "exceptNamespaces", namespaces, inForce }];
}
