import { dirname } from "node:path";
import { compileOdd, type Need } from "../api/compile-odd.js";
import { type Finished, finishOdd, renderOdd } from "../api/render.js";
import { perform, type Run } from "../api/run.js";
import { Diagnostics } from "../diagnostics/diagnostics.js";
import { shortName } from "../diagnostics/location.js";
import { urlOfPath, urlOfPathOrUrl } from "../host/node/local-handlers.js";
import type { FilePool } from "../load/file-pool.js";
import type { LoadHooks } from "../load/loader.js";
import { type Output, type Project, readConfig, type Target, type Validation } from "./config.js";
import { carryOut, countDifferences, operandInput, type Plan } from "./files.js";
import { findDocuments } from "./find-documents.js";
import { apiOptions, type Command, type Flags, UsageError } from "./flags.js";
import { displayName, plural, type Terminal } from "./terminal.js";

export const run: Command = async (operands, flags, terminal) => {
  if (operands.length > 0)
    throw new UsageError("build takes no arguments. Name another configuration with --config");
  if (flags.watch && flags.check) throw new UsageError("--check does not go with --watch");

  const once = async (hooks: LoadHooks): Promise<void> => {
    const shared = { ...hooks, pool: hooks.pool ?? new Map() };
    const read = (work: Run): Promise<Project> =>
      readConfig(flags.config ?? "odd2rng.config.json", work.loader);
    const { targets, validations } = await perform(apiOptions(flags, terminal, shared), read);
    const build = new ProjectBuild(targets, flags, terminal, shared);
    await build.all();
    for (const validation of validations) await build.validate(validation);
  };
  return flags.watch ? (await import("./watch.js")).watch(once, terminal) : once({});
};

type Products = ReadonlyMap<Output, Plan>;

/** One pass over a project. A target is built when its turn comes, or sooner if another reads one of its outputs. */
class ProjectBuild {
  readonly #targets: readonly Target[];
  readonly #flags: Flags;
  readonly #terminal: Terminal;
  readonly #hooks: LoadHooks;
  readonly #producers = new Map<string, { target: Target; output: Output }>();
  readonly #built = new Map<Target, Products | undefined>();
  readonly #open: Target[] = [];
  /** One for all targets, so that a source is opened once. */
  readonly #need: Need;
  #changed = 0;

  constructor(
    targets: readonly Target[],
    flags: Flags,
    terminal: Terminal,
    hooks: LoadHooks & { readonly pool: FilePool },
  ) {
    this.#targets = targets;
    this.#need = targets.some(({ outputs }) => outputs.some(({ kind }) => kind === "odd" || kind === "docs"))
      ? "prose"
      : "schema";
    this.#flags = flags;
    this.#terminal = terminal;
    for (const target of targets) {
      for (const output of target.outputs.filter(({ kind }) => kind !== "docs"))
        this.#producers.set(urlOfPath(output.path), { target, output });
    }

    // An output is served from memory, so it is neither watched nor remembered from the pass before.
    for (const [url, { readFrom }] of hooks.pool) if (this.#producers.has(readFrom)) hooks.pool.delete(url);
    this.#hooks = {
      ...hooks,
      generated: (url) => this.#generated(url),
      onRead: hooks.onRead && ((url) => this.#producers.has(url) || hooks.onRead?.(url)),
    };
  }

  async all(): Promise<void> {
    for (const target of this.#targets) await this.#build(target);

    if (this.#targets.length === 0) return;
    const failed = [...this.#built.values()].filter((products) => !products).length;
    const outcome = `${plural(this.#changed, "file")} ${this.#flags.check ? "stale" : "changed"}`;
    this.#terminal.note(
      `${plural(this.#targets.length, "target")}: ${outcome}${failed > 0 ? `, ${failed} failed` : ""}.`,
    );
  }

  async validate({ schemas, documents, folder, at, settings }: Validation): Promise<void> {
    const { summaryOf, validateFiles } = await import("./validate.js");
    const files = await findDocuments(documents, at, this.#terminal, folder);
    const options = { ...this.#optionsFor(settings), jobs: this.#flags.jobs };
    const report = await validateFiles(schemas.map(operandInput), files, options, this.#terminal);
    if (report) this.#terminal.note(summaryOf(report, true).join("\n"));
  }

  async #generated(url: string): Promise<string | undefined> {
    const producer = this.#producers.get(url);
    if (!producer) return undefined;

    const { target, output } = producer;
    const names = [...this.#open.slice(this.#open.indexOf(target)), target].map(({ odd }) =>
      shortName(urlOfPathOrUrl(odd)),
    );
    if (this.#open.includes(target))
      throw new Error(`the targets need each other's outputs in a cycle: ${names.join(" → ")}`);

    const content = (await this.#build(target))?.get(output)?.write.get(output.path);
    if (content === undefined) throw new Error(`its target, ${names.at(-1)}, failed`);
    return String(content);
  }

  async #build(target: Target): Promise<Products | undefined> {
    if (this.#built.has(target)) return this.#built.get(target);

    this.#open.push(target);
    this.#built.set(target, undefined);
    await this.#terminal.attempt(async () => {
      const { products, ...remarks } = await this.#compile(target);
      this.#terminal.remark(remarks);
      for (const [output, plan] of products) this.#settle(output, plan);
      this.#built.set(target, products);
    });
    this.#open.pop();
    return this.#built.get(target);
  }

  #optionsFor<Own extends Pick<Target, "catalogs" | "strict">>(own: Own) {
    const given = apiOptions(this.#flags, this.#terminal, this.#hooks);
    return {
      ...given,
      ...own,
      catalogs: [...(given.catalogs ?? []), ...own.catalogs],
      strict: given.strict || own.strict,
    };
  }

  #compile(target: Target) {
    const options = this.#optionsFor(target);
    return perform(options, async (work) => {
      const compiled = await compileOdd(await work.read(operandInput(target.odd)), options, work, this.#need);
      const byFolder = new Map<string, Finished>();
      const products = new Map<Output, Plan>();
      for (const output of target.outputs) {
        const { kind, path } = output;
        if (kind === "docs") {
          const [{ renderDocs }, { isOnePage, planDocs, readCss }] = await Promise.all([
            import("../api/docs.js"),
            import("./site-folder.js"),
          ]);
          const site = { singlePage: isOnePage(path), css: await readCss(target.css ?? [], work.loader) };
          products.set(output, planDocs(path, await renderDocs(compiled, site, work)));
        } else {
          const placed = { ...options, outputUri: urlOfPath(path) };
          const finished = byFolder.get(dirname(path)) ?? (await finishOdd(compiled, placed, work));
          byFolder.set(dirname(path), finished);
          const text = await renderOdd(compiled, finished, kind, placed, work);
          products.set(output, { write: new Map([[path, text]]), remove: [] });
        }
      }
      return { products };
    });
  }

  #settle({ path, at }: Output, plan: Plan): void {
    const name = displayName(urlOfPath(path));
    const count = this.#flags.check ? countDifferences(plan) : carryOut(plan);
    this.#changed += count;
    if (count === 0) return;

    const diagnostics = new Diagnostics();
    if (this.#flags.check)
      diagnostics.error("stale-output", at, `${name} is missing or out of date. Run "odd2rng build".`);
    else this.#terminal.note(`wrote ${name}`);
    this.#terminal.report(diagnostics.all);
  }
}
