import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import type { Location } from "../../diagnostics/location.js";
import type { Message } from "../../diagnostics/message.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { rejectionExplainer } from "../../explain/rejections.js";
import type { Loader } from "../../load/loader.js";
import { reportUnknownLibrary } from "../../relaxng/flat-schema.js";
import { describeMismatch } from "../../relaxng/validate/describe-mismatch.js";
import { checkIds } from "../../relaxng/validate/ids.js";
import type { Mismatch } from "../../relaxng/validate/mismatch.js";
import { RelaxNgValidator } from "../../relaxng/validate/validator.js";
import type { RuleReport } from "../../schematron/finding.js";
import { RuleRunner } from "../../schematron/run/runner.js";
import type { XmlDocument } from "../../xml/tree.js";
import type { OpenSchema } from "./open-schema.js";
import type { DocumentOptions } from "./options.js";

/** One schema, ready for any number of documents. */
export class Checker {
  readonly schema: OpenSchema;
  readonly runner: RuleRunner | undefined;
  readonly #relaxNg: RelaxNgValidator | undefined;
  #explain: ReturnType<typeof rejectionExplainer> | undefined;

  /** A schema that lacks the phase runs its default one. What keeps the grammar from being used is reported. */
  constructor(
    schema: OpenSchema,
    { phase, lang }: Pick<DocumentOptions, "phase" | "lang">,
    diagnostics: Diagnostics,
  ) {
    const { flat, rules } = schema;
    this.schema = schema;
    if (flat) reportUnknownLibrary(flat.checked, "error", diagnostics);
    if (flat && !flat.grammar.start)
      diagnostics.error(
        "no-start",
        flat.grammar.at,
        "the grammar has no start, so no document can be validated against it.",
      );
    this.#relaxNg = flat && new RelaxNgValidator(flat.checked);
    if (!rules) return;

    const id =
      phase === "#ALL" || rules.phases.some((each) => each.id === phase) ? phase : rules.defaultPhase;
    checkPhase(id, [schema], rules.at, diagnostics);
    this.runner = new RuleRunner(
      rules,
      rules.phases.find((each) => each.id === id),
      lang,
    );
  }

  #describe(mismatch: Mismatch): Message {
    const generated = this.schema.flat?.generated;
    this.#explain ??= generated && rejectionExplainer(generated);
    const message = describeMismatch(mismatch);
    return this.#explain?.(mismatch, message) ?? message;
  }

  /**
   * Faults go to the loader's diagnostics. Findings do not, since two that are alike must stay two. Nor do
   * the mismatches with the grammar, if the caller takes them.
   */
  async check(
    document: XmlDocument,
    loader: Loader,
    onMismatch?: (mismatch: Mismatch) => void,
  ): Promise<RuleReport | undefined> {
    const { diagnostics } = loader;
    const idTypes = this.schema.flat?.checked.idTypes;
    this.#relaxNg?.validate(
      document.root,
      onMismatch ?? ((mismatch) => diagnostics.error(mismatch.fault, mismatch.at, this.#describe(mismatch))),
    );
    if (idTypes?.size) checkIds(document.root, idTypes, diagnostics);
    return this.runner?.run(document, loader);
  }
}

/** A phase that is asked for must be in one of the schemas. */
export function checkPhase(
  phase: string | undefined,
  schemas: readonly OpenSchema[],
  at: Location,
  diagnostics: Diagnostics,
): void {
  const ids = schemas.flatMap(({ rules }) => rules?.phases.map(({ id }) => id) ?? []);
  if (phase === undefined || ["#ALL", "#DEFAULT", ...ids].includes(phase)) return;

  const known = ids.length > 0 ? ` The phases are ${ids.map((id) => `"${id}"`).join(", ")}.` : "";
  diagnostics.error(
    "unknown-phase",
    at,
    didYouMean(`there is no phase "${phase}".`, phase, ids, { otherwise: known }).text,
  );
}
