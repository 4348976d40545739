import type { FaultName } from "../../diagnostics/codes.js";
import { type Diagnostics, Odd2rngError } from "../../diagnostics/diagnostics.js";
import { seeAlso } from "../../diagnostics/message.js";
import type { Loader } from "../../load/loader.js";
import { cannotRun } from "../check-rules.js";
import type { Rules, Variable } from "../rules.js";
import type { Need, Request } from "./outcome.js";
import type { Surroundings } from "./pattern-run.js";
import type { SaxonTasks } from "./with-saxon.js";

/** The one way from rules to Saxon-JS. Untrusted rules end here, before any of its code is loaded. */
export class HandOver {
  readonly #rules: Rules;
  readonly #variables: readonly Variable[];
  readonly #foresee: () => Promise<readonly Need[]>;
  #saxon: Promise<SaxonTasks> | undefined;

  /** `foresee` gives the tasks that can be seen to need Saxon-JS before they are run. */
  constructor(rules: Rules, variables: readonly Variable[], foresee: () => Promise<readonly Need[]>) {
    this.#rules = rules;
    this.#variables = variables;
    this.#foresee = foresee;
  }

  /** Reports what will be handed over, and why any of it does not compile. */
  async compileAll(loader: Loader, diagnostics: Diagnostics): Promise<void> {
    const needs = await this.#foresee();
    if (needs.length === 0 || !announce(needs, "warning", loader, diagnostics)) return;

    const faults = await (await this.#open()).faults(
      needs.map(({ task }) => task),
      loader,
    );
    for (const fault of faults) reportUnrunnable(fault, diagnostics);
  }

  /** Files an answer to each request, and tells whether Saxon-JS could be asked. */
  async answer(
    requests: readonly Request[],
    { run, answers }: Surroundings,
    loader: Loader,
  ): Promise<boolean> {
    if (!announce(requests, "error", loader, loader.diagnostics)) return false;

    const given = await (await this.#open()).answer(requests, run, loader);
    for (const request of requests) {
      const answer = given.get(request);
      const isFault = answer instanceof Odd2rngError;
      if (isFault) reportUnrunnable(answer, loader.diagnostics);
      answers.set(
        request.task,
        (answers.get(request.task) ?? new Map()).set(request.node, isFault ? undefined : answer),
      );
    }
    return true;
  }

  #open(): Promise<SaxonTasks> {
    this.#saxon ??= Promise.all([import("./with-saxon.js"), this.#foresee()]).then(
      ([{ SaxonTasks }, needs]) =>
        new SaxonTasks(
          this.#rules,
          this.#variables,
          needs.map(({ task }) => task),
        ),
    );
    return this.#saxon;
  }
}

/** Says of each task what becomes of it, and tells whether Saxon-JS may run. `severity` is for when it may not. */
function announce(
  needs: readonly Need[],
  severity: "warning" | "error",
  { confinement, host }: Loader,
  diagnostics: Diagnostics,
): boolean {
  for (const [{ at }, construct] of new Map(needs.map((need) => [need.task, need.construct]))) {
    const refuse = (fault: FaultName, outcome: string): void => {
      const message = `this rule needs Saxon-JS for ${construct.message}, and ${outcome}`;
      diagnostics.report(severity, fault, at, seeAlso(message, construct.at, "the construct"));
    };
    if (!host.xslt)
      refuse("unrun-xslt", "that cannot be run here, so the rule gives no verdict. The command can run it.");
    else if (confinement) refuse("script-in-rule", "it is not trusted with that without --trust-rules.");
    // A function that many assertions call gets one note.
    else
      diagnostics.note(
        "rule-on-saxon",
        construct.at,
        `odd2rng leaves ${construct.message} to Saxon-JS, which is slower and rounds very large integers.`,
      );
  }
  return host.xslt !== undefined && !confinement;
}

function reportUnrunnable({ diagnostics: found }: Odd2rngError, diagnostics: Diagnostics): void {
  diagnostics.add(found.map((each) => ({ ...each, message: cannotRun(each.message).text })));
}
