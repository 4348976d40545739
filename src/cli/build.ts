import { existsSync } from "node:fs";
import type { Environment } from "../api/options.js";
import { type Products, ProjectBuild, withSettings } from "../api/project/build.js";
import { type Output, readProject, type Validation } from "../api/project/config.js";
import { Diagnostics, fail, inFileOrder } from "../diagnostics/diagnostics.js";
import { nowhere } from "../diagnostics/location.js";
import { nodeHost } from "../host/node/host.js";
import { displayName, pathOfUrl } from "../host/node/paths.js";
import { carryOut } from "./carry-out.js";
import { apiOptions, type Command } from "./command.js";
import { findDocuments } from "./find-documents.js";
import { type Flags, UsageError } from "./flags.js";
import { type Plan, refuseClosedFolders, touchedBy } from "./plan.js";
import { ReadFiles } from "./read-files.js";
import { planDocs } from "./site-folder.js";
import { plural, type Terminal } from "./terminal.js";
import { planResult } from "./write-output.js";

const defaultConfig = "odd2rng.config.json";
const noConfig = `there is no ${defaultConfig} in this folder. Name one with --config, or make one that holds: {"targets": [{"odd": "my.odd", "outputs": {"rng": "my.rng"}}]}`;

export const run: Command = async (operands, flags, terminal) => {
  if (operands.length > 0)
    throw new UsageError("build takes no arguments. Name another configuration with --config");
  if (flags.watch && flags.check) throw new UsageError("--check does not go with --watch");

  const once = async (environment: Environment): Promise<void> => {
    terminal.sayThingsOnce();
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
    const planned = new Map<Output, Plan>();
    let failed = 0;
    const build = new ProjectBuild(read.environment, targets, options, (diagnostics, products) => {
      terminal.report(inFileOrder(diagnostics));
      const plans = products && terminal.tryTo(() => planTarget(products, read, flags));
      if (!plans) failed++;
      // Under --watch, the build is tried again when what stood in an output's way has gone.
      if (!plans) for (const { url } of products?.keys() ?? []) environment.onRead?.(url);
      for (const [output, plan] of plans ?? []) planned.set(output, plan);
    });
    await build.all();
    await settle(planned, flags, terminal);

    const changed = [...planned.values()].flatMap(touchedBy).length;
    const outcome = `${plural(changed, "file")} ${flags.check ? "stale" : "changed"}${failed > 0 ? `, ${failed} failed` : ""}`;
    if (targets.length > 0) terminal.note(`${plural(targets.length, "target")}: ${outcome}.`);
    // Told of every read, validation would have to stay in this thread.
    const built = { ...build.environment, onRead: environment.onRead && build.environment.onRead };
    for (const validation of validations) await validateEntry(built, validation, flags, terminal);
  };
  return flags.watch ? (await import("./watch.js")).watch(once, terminal) : once({ host: nodeHost });
};

/** The plan for each output of a target. What can be seen to go wrong costs only this target. */
function planTarget(products: Products, read: ReadFiles, { check }: Flags): Map<Output, Plan> {
  const plans = new Map<Output, Plan>();
  for (const [output, content] of products) {
    const path = displayName(output.url);
    const refuseInputs = (paths: readonly string[]): void => {
      if (read.firstAmong(paths) !== undefined)
        fail("config", output.at, "this output would overwrite an input.");
    };
    refuseInputs([path]);
    const plan = "text" in content ? planResult(path, content) : planDocs(path, content);
    refuseInputs(touchedBy(plan));
    if (!check) refuseClosedFolders(plan);
    plans.set(output, plan);
  }
  return plans;
}

/** Writes the stale outputs of all targets as one, or under --check reports them. */
async function settle(
  planned: ReadonlyMap<Output, Plan>,
  { check }: Flags,
  terminal: Terminal,
): Promise<void> {
  const stale = [...planned].flatMap(([output, plan]) => (touchedBy(plan).length > 0 ? [output] : []));
  if (check) {
    const diagnostics = new Diagnostics();
    for (const { url, at } of stale)
      diagnostics.error(
        "stale-output",
        at,
        `${displayName(url)} is missing or out of date. Run "odd2rng build".`,
      );
    return terminal.report(diagnostics.all);
  }

  const plans = [...planned.values()];
  await carryOut({
    folders: plans.flatMap(({ folders }) => folders),
    write: plans.flatMap(({ write }) => write),
    remove: plans.flatMap(({ remove }) => remove),
  });
  for (const { url } of stale) terminal.note(`wrote ${displayName(url)}`);
}

async function validateEntry(
  environment: Environment,
  entry: Validation,
  flags: Flags,
  terminal: Terminal,
): Promise<void> {
  const { summaryOf, validateFiles } = await import("./validate.js");
  const options = {
    ...withSettings(apiOptions(flags, terminal), entry.settings),
    jobs: flags.jobs,
    ruleTimeout: flags.ruleTimeout,
    projectFolder: entry.folder,
  };
  const files = await findDocuments(entry.documents, entry.at, terminal, options, {
    folder: pathOfUrl(entry.folder),
    onListed: (path) => environment.onRead?.(nodeHost.urlOfPath(`${path}/`)),
  });
  const report = await validateFiles(
    environment,
    entry.schemas.map((url) => ({ url })),
    files,
    options,
    terminal,
  );
  if (report) terminal.note(summaryOf(report, true).join("\n"));
}
