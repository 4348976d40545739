import type { Position, Range } from "../diagnostics/diagnostics.js";
import { Diagnostics, positionOf } from "../diagnostics/diagnostics.js";
import type { Location } from "../diagnostics/location.js";
import type { Pointer } from "../diagnostics/message.js";
import { answerTo } from "../explain/answer.js";
import { compiledSourceOf, releaseBehind } from "../explain/compiled-source.js";
import { ExaminedOdd } from "../explain/examined.js";
import { objectionsTo } from "../explain/objections.js";
import { parseQuestion, questionForms } from "../explain/question.js";
import { alsoAllowed, describeRemedy, notesOn } from "../explain/remedies/describe-remedy.js";
import { RemedySearch } from "../explain/remedies/find-remedy.js";
import type { Environment } from "../load/environment.js";
import type { Input } from "../load/input.js";
import type { FileChange, Pasting } from "../odd/edit/apply-edits.js";
import { compilerOfChanges } from "./compile-changed.js";
import { compileOdd } from "./compile-odd.js";
import type { OddOptions } from "./options.js";
import type { Remarks } from "./run.js";
import { perform } from "./run.js";

export { parseQuestion, questionForms } from "../explain/question.js";

export interface Explanation extends Remarks {
  readonly allowed: boolean;
  /** The message is one sentence, which follows the "yes" or "no". */
  readonly message: string;
  /** The steps are the declarations that lead to the answer, in order. */
  readonly steps: readonly (Position & { readonly message: string })[];
  /** These Schematron rules may still object to what the grammar allows, or to what it allows after the fix. */
  readonly objections: readonly (Position & { readonly message: string })[];
  /**
   * The remedies together make the ODD allow what was asked about. They are `fix` in a form for working by hand. A
   * remedy may have `lines` to put at the end of the schemaSpec, or a place `at` which to make a change.
   */
  readonly remedies: readonly { readonly message: string; readonly lines?: string; readonly at?: Position }[];
  /** The fix is the smallest change to the ODD's files that allows it. It keeps every valid text valid. */
  readonly fix?: {
    readonly message: string;
    /** The edits are in order, and do not overlap. Each range is in the file as it was read. */
    readonly edits: readonly (Range & { readonly url: string; readonly text: string })[];
    /** These phrases name the other elements and attributes that the change allows. */
    readonly alsoAllows: readonly string[];
    /** These sentences say why further elements come in, and which children of a new element stay left out. */
    readonly notes: readonly string[];
  };
  /** If the answer is no and there is no fix, this sentence says why. */
  readonly whyNoFix?: string;
}

/** This is an explanation, with what a front end needs in order to show its fix and to write it. */
export interface ExplanationToApply extends Explanation {
  readonly changes: readonly FileChange[];
  readonly isCompiled: boolean;
}

export async function explain(
  environment: Environment,
  input: Input,
  text: string,
  options: OddOptions,
): Promise<Explanation> {
  const {
    changes: _,
    isCompiled: __,
    ...explanation
  } = await explainToApply(environment, input, text, options, true);
  return explanation;
}

/** The `remedies` may need a trial of their own, so they are left empty unless `wantsRemedies` is true. */
export async function explainToApply(
  given: Environment,
  input: Input,
  text: string,
  options: OddOptions,
  wantsRemedies: boolean,
): Promise<ExplanationToApply> {
  const question = parseQuestion(text);
  if (!question) throw new TypeError(`a question is ${questionForms}, with XML names, and "${text}" is not`);

  const environment = { ...given, pool: given.pool ?? new Map() };
  return perform(environment, options, async (run) => {
    const { diagnostics } = run;
    const document = await run.read(input);
    const schema = await compileOdd(document, options, run);
    const quietLoader = run.loader.reportingTo(new Diagnostics());
    let before = new ExaminedOdd(schema);
    // A release of TEI may have to be fetched, so it is read only for an attribute that is not there.
    if (question.attribute && compiledSourceOf(before.generation.odd) && answerTo(question, before).lack)
      before = new ExaminedOdd(schema, await releaseBehind(before.generation.odd, quietLoader));

    const { summary, steps, lack } = answerTo(question, before);
    const place = (at: Location): Position => positionOf(diagnostics.place(at));
    const placed = (pointers: readonly Pointer[]) =>
      pointers.map(({ text: message, at }) => ({ message, ...place(at) }));
    const answer = {
      allowed: !lack,
      message: summary,
      steps: placed(steps),
      objections: lack ? [] : placed(objectionsTo(question, before, before)),
      remedies: [],
      changes: [],
      isCompiled: before.generation.odd.customization.isCompiled,
    };
    if (!lack) return answer;

    const compile = compilerOfChanges(environment, document.root.file, diagnostics.all, options);
    const search = new RemedySearch(question, before, compile, quietLoader);
    const remedy = await search.find(lack);
    if (typeof remedy === "string") return { ...answer, whyNoFix: remedy };

    const { changes, after } = remedy;
    const objections = placed(objectionsTo(question, after, before));
    const fix = {
      message: describeRemedy(remedy, question, before),
      edits: rangesOf(changes, diagnostics),
      alsoAllows: alsoAllowed(question, before, after),
      notes: notesOn(remedy, question),
    };
    if (!wantsRemedies) return { ...answer, objections, changes, fix };

    const pasting = await search.pastingOf(remedy);
    const remedies = pasting
      ? byHand(pasting, place)
      : fix.edits.slice(0, 1).map((first) => ({ message: fix.message, at: positionOf(first) }));
    return { ...answer, objections, changes, fix, remedies };
  });
}

function rangesOf(changes: readonly FileChange[], diagnostics: Diagnostics) {
  return changes.flatMap(({ file, splices }) =>
    splices.map(({ offset, length, text }) => {
      const start = diagnostics.place({ file, offset, length: 1 });
      const end = diagnostics.place({ file, offset: offset + length, length: 1 });
      return { ...positionOf(start), endLine: end.line, endColumn: end.column, text };
    }),
  );
}

function byHand({ lines, takenOut }: Pasting, place: (at: Location) => Position): Explanation["remedies"] {
  return [
    ...takenOut.map((each) => ({ message: `take out this ${each.local}`, at: place(each) })),
    ...(lines ? [{ message: "add", lines }] : []),
  ];
}
