import type { CompiledOdd } from "../../compile/compiled-odd.js";
import type { Diagnostic } from "../../diagnostics/diagnostics.js";
import { Odd2rngError } from "../../diagnostics/diagnostics.js";
import type { Loader } from "../../load/loader.js";
import type { FileChange, Pasting } from "../../odd/edit/apply-edits.js";
import { applyEdits, asPasting, placesOfChildren } from "../../odd/edit/apply-edits.js";
import type { ChildPlace } from "../../odd/edit/edit-content.js";
import type { OddEdit } from "../../odd/edit/odd-edit.js";
import type { UnifiedOdd } from "../../odd/unify/unify.js";
import { answerTo } from "../answer.js";
import { ExaminedOdd } from "../examined.js";
import type { Question } from "../question.js";
import type { Lack } from "../reply.js";
import { candidatesFor } from "./candidates.js";
import { exceptingIds, harmsOf, softening } from "./harm.js";
import type { CandidateEdits } from "./placing.js";

// The search for a remedy is a depth-first search with backtracking. Each step adds edits, compiles the edited ODD and
// asks the question again. The new answer says what is still lacking.

/** Compiles the ODD with changes to its files, and returns the warnings that it did not have before. */
export type CompileChanged = (
  changes: readonly FileChange[],
) => Promise<{ readonly schema: CompiledOdd; readonly newWarnings: readonly Diagnostic[] }>;

/** A remedy has been tried: it makes the answer yes, draws no new warning, and keeps every valid text valid. */
export interface Remedy {
  readonly edits: readonly OddEdit[];
  readonly changes: readonly FileChange[];
  readonly places: ReadonlyMap<OddEdit, ChildPlace | undefined>;
  readonly after: ExaminedOdd;
}

const mostCompiles = 24;
const mostSteps = 6;

/** This is what a trial shows. `fault` is a sentence that says why the changes are no remedy. */
interface Trial {
  readonly after: ExaminedOdd;
  readonly fault?: string | undefined;
  /** If the changes are no remedy yet, these further edits may complete them. */
  readonly next?: Iterable<CandidateEdits>;
}

/** An exception from the wildcards was not asked for, so a fault that follows from one says why it was tried. */
function withCause(fault: string, edits: readonly OddEdit[]): string {
  const namespaces = edits.flatMap((edit) => (edit.kind === "exceptNamespaces" ? edit.namespaces : []));
  return namespaces.length > 0
    ? `a wildcard would conflict with the IDs of ${namespaces.join(" and ")}, so Jing would refuse the schema. With that in @defaultExceptions, ${fault}`
    : fault;
}

export class RemedySearch {
  readonly #question: Question;
  readonly #before: ExaminedOdd;
  readonly #compile: CompileChanged;
  readonly #loader: Loader;
  readonly #tried = new Set<string>();
  #firstFault: string | undefined;

  constructor(question: Question, before: ExaminedOdd, compile: CompileChanged, loader: Loader) {
    this.#loader = loader;
    this.#question = question;
    this.#before = before;
    this.#compile = compile;
  }

  /** Returns the first candidate that holds, or else a sentence that says why there is no remedy. */
  async find(lack: Lack): Promise<Remedy | string> {
    if (lack.kind === "hopeless") return lack.reason;

    const remedy = await this.#search([], this.#before, candidatesFor(lack, this.#before), mostSteps);
    return (
      remedy ??
      this.#firstFault ??
      (this.#tried.size > 0
        ? "none of the changes that were tried gives it a place in a valid document."
        : "this part of the schema is written in RELAX NG, and has no pattern that the ODD can extend.")
    );
  }

  /** Returns a remedy in the form that can be pasted, if it has such a form and that holds too. */
  async pastingOf({ edits, changes, after }: Remedy): Promise<Pasting | undefined> {
    const textOf = (all: readonly FileChange[]): string =>
      String(all.flatMap(({ splices }) => splices.map(({ length, text }) => `${length} ${text}`)).sort());
    return this.#unlessRefused(async () => {
      const pasting = asPasting(this.#oddKnowing(after), edits);
      if (textOf(pasting.changes) === textOf(changes)) return pasting;

      const { fault, next } = await this.#try(pasting.changes);
      return fault || next ? undefined : pasting;
    });
  }

  async #search(
    made: readonly OddEdit[],
    state: ExaminedOdd,
    candidates: Iterable<CandidateEdits>,
    stepsLeft: number,
  ): Promise<Remedy | undefined> {
    for (const candidate of candidates) {
      if (stepsLeft === 0 || this.#tried.size >= mostCompiles) break;

      const edits = [
        ...new Map([...made, ...candidate].map((edit) => [JSON.stringify(edit), edit])).values(),
      ];
      const remedy = await this.#unlessRefused(async () => {
        const odd = this.#oddKnowing(state);
        const changes = applyEdits(odd, edits);
        const key = JSON.stringify(changes.map(({ file, splices }) => [file.url, splices]));
        if (changes.length === 0 || this.#tried.has(key)) return undefined;
        this.#tried.add(key);

        const { after, fault, next } = await this.#try(changes);
        if (!fault && !next) return { edits, changes, places: placesOfChildren(odd, edits), after };
        const completed = next && (await this.#search(edits, after, next, stepsLeft - 1));
        this.#firstFault ??= fault && withCause(fault, edits);
        return completed;
      });
      if (remedy) return remedy;
    }
    return undefined;
  }

  async #try(changes: readonly FileChange[]): Promise<Trial> {
    const { schema, newWarnings } = await this.#compile(changes);
    const after = new ExaminedOdd(schema, this.#before.release);
    const { lack } = answerTo(this.#question, after);
    if (lack && lack.kind !== "hopeless") return { after, next: candidatesFor(lack, after) };
    if (lack) return { after, fault: lack.reason };
    if (newWarnings[0]) {
      const fault = `the change would draw a warning: ${newWarnings[0].message}`;
      const hasConflict = newWarnings.some(({ code }) => code === "id-conflict");
      return { after, fault, next: hasConflict ? [exceptingIds(after)] : [] };
    }

    const harms = await harmsOf(this.#before, after, this.#loader);
    if (!harms[0]) return { after };
    const fault = `the change could break a valid text, since ${harms[0].text}.`;
    return { after, fault, next: [softening(harms, this.#before, after)] };
  }

  /** Returns the ODD as it is written, with any further sources that the edits so far have brought in. */
  #oddKnowing({ generation, release }: ExaminedOdd): UnifiedOdd {
    const { odd } = this.#before.generation;
    const further = [...generation.odd.sources, ...(release ? [release] : [])].filter(
      ({ url }) => !odd.sources.some((each) => each.url === url),
    );
    return { ...odd, sources: [...odd.sources, ...further] };
  }

  /** Runs a trial. If the edits cannot be made or the edited ODD has an error, it notes why. */
  async #unlessRefused<Result>(trial: () => Promise<Result | undefined>): Promise<Result | undefined> {
    try {
      return await trial();
    } catch (thrown) {
      if (!(thrown instanceof Odd2rngError)) throw thrown;
      const error = thrown.diagnostics.find(({ severity }) => severity === "error");
      const reason = error?.message ?? thrown.message;
      this.#firstFault ??= error?.fault === "uneditable" ? reason : `the change would be an error: ${reason}`;
      return undefined;
    }
  }
}
