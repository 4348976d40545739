import { existsSync } from "node:fs";
import type { Environment } from "../api/options.js";
import { type Products, ProjectBuild, withSettings } from "../api/project/build.js";
import { readProject, type Validation } from "../api/project/config.js";
import { Diagnostics, fail, inFileOrder } from "../diagnostics/diagnostics.js";
import { nowhere } from "../diagnostics/location.js";
import { nodeHost } from "../host/node/host.js";
import { displayName, pathOfUrl } from "../host/node/paths.js";
import { apiOptions, type Command } from "./command.js";
import { carryOut, touchedBy } from "./files.js";
import { findDocuments } from "./find-documents.js";
import { type Flags, UsageError } from "./flags.js";
import { ReadFiles } from "./read-files.js";
import { planSchema } from "./schema-files.js";
import { planDocs } from "./site-folder.js";
import { plural, type Terminal } from "./terminal.js";

const defaultConfig = "odd2rng.config.json";
const noConfig = `there is no ${defaultConfig} in this folder. Name one with --config, or make one that holds: {"targets": [{"odd": "my.odd", "outputs": {"rng": "my.rng"}}]}`;

export const run: Command = async (operands, flags, terminal) => {
  if (operands.length > 0)
    throw new UsageError("build takes no arguments. Name another configuration with --config");
  if (flags.watch && flags.check) throw new UsageError("--check does not go with --watch");

  const once = async (environment: Environment): Promise<void> => {
    const options = apiOptions(flags, terminal);
    if (flags.config === undefined && !existsSync(defaultConfig)) {
      environment.onRead?.(nodeHost.urlOfPath(defaultConfig));
      fail("unreadable", nowhere, noConfig);
    }

    const read = new ReadFiles(environment);
    const { targets, validations } = await readProject(
      read.environment,
      flags.config ?? defaultConfig,
      options,
    );
    let [changed, failed] = [0, 0];
    const build = new ProjectBuild(read.environment, targets, options, (diagnostics, products) => {
      terminal.report(inFileOrder(diagnostics));
      const count = products && terminal.tryTo(() => settle(products, read, flags, terminal));
      if (count === undefined) failed++;
      else changed += count;
    });
    await build.all();

    const outcome = `${plural(changed, "file")} ${flags.check ? "stale" : "changed"}${failed > 0 ? `, ${failed} failed` : ""}`;
    if (targets.length > 0) terminal.note(`${plural(targets.length, "target")}: ${outcome}.`);
    // Told of every read, validation would have to stay in this thread.
    const built = { ...build.environment, onRead: environment.onRead && build.environment.onRead };
    for (const validation of validations) await validateEntry(built, validation, flags, terminal);
  };
  return flags.watch ? (await import("./watch.js")).watch(once, terminal) : once({ host: nodeHost });
};

/** Writes the outputs, or under --check compares them. Tells how many files differed. */
function settle(products: Products, read: ReadFiles, { check }: Flags, terminal: Terminal): number {
  let total = 0;
  for (const [{ url, at }, content] of products) {
    const path = pathOfUrl(url);
    const plan = "text" in content ? planSchema(path, content) : planDocs(path, content);
    const touched = touchedBy(plan);
    if (touched.some((each) => read.includes(each)))
      fail("config", at, "this output would overwrite an input.");
    const count = check ? touched.length : carryOut(plan);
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
  const options = {
    ...withSettings(apiOptions(flags, terminal), entry.settings),
    jobs: flags.jobs,
    ruleTimeout: flags.ruleTimeout,
    projectFolder: entry.folder,
  };
  const report = await validateFiles(
    environment,
    entry.schemas.map((url) => ({ url })),
    files,
    options,
    terminal,
  );
  if (report) terminal.note(summaryOf(report, true).join("\n"));
}
