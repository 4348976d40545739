import type { Environment } from "../api/options.js";
import { type Products, ProjectBuild, withSettings } from "../api/project/build.js";
import { readProject, type Validation } from "../api/project/config.js";
import { Diagnostics, inFileOrder } from "../diagnostics/diagnostics.js";
import { nodeHost } from "../host/node/host.js";
import { displayName, pathOfUrl } from "../host/node/paths.js";
import { apiOptions, type Command } from "./command.js";
import { carryOut, countDifferences } from "./files.js";
import { findDocuments } from "./find-documents.js";
import { type Flags, UsageError } from "./flags.js";
import { planDocs } from "./site-folder.js";
import { plural, type Terminal } from "./terminal.js";

export const run: Command = async (operands, flags, terminal) => {
  if (operands.length > 0)
    throw new UsageError("build takes no arguments. Name another configuration with --config");
  if (flags.watch && flags.check) throw new UsageError("--check does not go with --watch");

  const once = async (environment: Environment): Promise<void> => {
    const options = apiOptions(flags, terminal);
    const { targets, validations } = await readProject(
      environment,
      flags.config ?? "odd2rng.config.json",
      options,
    );
    let [changed, failed] = [0, 0];
    const build = new ProjectBuild(environment, targets, options, (diagnostics, products) => {
      terminal.report(inFileOrder(diagnostics));
      const count = products && terminal.tryTo(() => settle(products, flags, terminal));
      if (count === undefined) failed++;
      else changed += count;
    });
    await build.all();

    const outcome = `${plural(changed, "file")} ${flags.check ? "stale" : "changed"}${failed > 0 ? `, ${failed} failed` : ""}`;
    if (targets.length > 0) terminal.note(`${plural(targets.length, "target")}: ${outcome}.`);
    for (const validation of validations) await validateEntry(build.environment, validation, flags, terminal);
  };
  return flags.watch ? (await import("./watch.js")).watch(once, terminal) : once({ host: nodeHost });
};

/** Writes the outputs, or under --check compares them. Tells how many files differed. */
function settle(products: Products, { check }: Flags, terminal: Terminal): number {
  let total = 0;
  for (const [{ url, at }, content] of products) {
    const path = pathOfUrl(url);
    const plan =
      typeof content === "string"
        ? { write: new Map([[path, content]]), remove: [] }
        : planDocs(path, content);
    const count = check ? countDifferences(plan) : carryOut(plan);
    total += count;
    if (count === 0) continue;

    const diagnostics = new Diagnostics();
    if (check)
      diagnostics.error(
        "stale-output",
        at,
        `${displayName(url)} is missing or out of date. Run "odd2rng build".`,
      );
    else terminal.note(`wrote ${displayName(url)}`);
    terminal.report(diagnostics.all);
  }
  return total;
}

async function validateEntry(
  environment: Environment,
  entry: Validation,
  flags: Flags,
  terminal: Terminal,
): Promise<void> {
  const { summaryOf, validateFiles } = await import("./validate.js");
  const files = await findDocuments(entry.documents, entry.at, terminal, pathOfUrl(entry.folder));
  const options = { ...withSettings(apiOptions(flags, terminal), entry.settings), jobs: flags.jobs };
  const report = await validateFiles(
    environment,
    entry.schemas.map((url) => ({ url })),
    files,
    options,
    terminal,
  );
  if (report) terminal.note(summaryOf(report, true).join("\n"));
}
