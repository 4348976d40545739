import type { Witness } from "../../output/reports/changes.js";
import type { WitnessElement } from "../../relaxng/compare/smallest.js";
import { documentOfWitness, fragmentOf } from "../../relaxng/compare/witness.js";
import { memoised } from "../../relaxng/remember.js";
import { tablesOf } from "../../relaxng/validate/tables.js";
import { RelaxNgValidator } from "../../relaxng/validate/validator.js";
import { sourceFile } from "../../xml/decode.js";
import { parseFile } from "../../xml/parse.js";
import { serialize } from "../../xml/serialize.js";
import type { XmlElement } from "../../xml/tree.js";
import { documentOf } from "../../xml/tree.js";
import type { Compared, DirectedDifference, Version } from "./compared.js";
import type { DirectedIdDifference } from "./id-changes.js";

/** This mark stands at the top of each witness, so that a later run knows that it may remove the file. */
export const witnessMark = "Made up by odd2rng diff";

/** A datatype for which no value can be made up may spoil a document, so this many differences of a group are tried. */
const mostTried = 5;

/** Has the validator confirm each document that the comparison makes up, so that no change is called sure in error. */
export class Evidence {
  readonly #validatorOf = memoised(({ schema }: Compared) => new RelaxNgValidator(tablesOf(schema.checked)));

  /** Returns a smallest difference of those given, with a document that only its schema `from` accepts. */
  witnessAmong(
    facts: readonly DirectedDifference[],
  ): { fact: DirectedDifference; witness: Omit<Witness, "name"> } | undefined {
    const sure = facts
      .filter(({ difference }) => difference.isSure)
      .sort((one, other) => one.difference.meeting.size - other.difference.meeting.size);
    for (const fact of sure.slice(0, mostTried)) {
      const { difference, from, to } = fact;
      const { meeting } = difference;
      const items = difference.items();
      const root = from.differences.documentWith(meeting, items);
      if (root?.kind !== "element") continue;

      const { text, parsed } = written(root, from.version);
      if (!this.#validatorOf(from).accepts(parsed) || this.#validatorOf(to).accepts(parsed)) continue;
      const fragment = fragmentOf(meeting.name ? { kind: "element", name: meeting.name, items } : root);
      return { fact, witness: { validUnder: from.version, text, fragment } };
    }
    return undefined;
  }

  /** Tests whether some document is valid under `from`, with its IDs, and breaks the ID rules of `to`. */
  confirms({ difference, from, to }: DirectedIdDifference): boolean {
    const keepsIdRules = (side: Compared, root: XmlElement): boolean =>
      this.#validatorOf(side).idCheck().tree(root).errors.length === 0;
    for (const root of difference.documents()) {
      const { parsed } = written(root, from.version);
      if (this.#validatorOf(from).accepts(parsed) && keepsIdRules(from, parsed) && !keepsIdRules(to, parsed))
        return true;
    }
    return false;
  }
}

/** A witness is judged as it would be read from its file. */
function written(root: WitnessElement, version: Version): { text: string; parsed: XmlElement } {
  const comment = {
    kind: "comment",
    value: ` ${witnessMark}. Only the ${version} schema accepts it. `,
  } as const;
  const text = serialize(documentOf(documentOfWitness(root), [comment]));
  return { text, parsed: parseFile(sourceFile(text, "")).root };
}
