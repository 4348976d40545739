import { Odd2rngError } from "../../diagnostics/diagnostics.js";
import type { Location } from "../../diagnostics/location.js";
import { nowhere } from "../../diagnostics/location.js";
import type { Loader } from "../../load/loader.js";
import { isRemote } from "../../load/url-handler.js";
import type { XsltEngine } from "../../load/xslt-engine.js";
import { parseFile } from "../../xml/parse.js";
import { serialize } from "../../xml/serialize.js";
import {
  attribute,
  elementsOf,
  mapElements,
  textOf,
  withAttributes,
  type XmlElement,
} from "../../xml/tree.js";
import type { Evaluation } from "../../xpath/context.js";
import type { Tree, TreeNode } from "../../xpath/data/nodes.js";
import { Stylesheet } from "../../xslt/stylesheet.js";
import type { Pattern, Rules, Variable } from "../rules.js";
import { refuseWaysOut } from "./confine.js";
import { emptyOutcome, type Outcome } from "./outcome.js";
import { ownFunctionSupport } from "./saxon-functions.js";
import { loading } from "./side-files.js";
import { patternsToXslt, wantedParameter } from "./to-xslt.js";

/** A stylesheet and the patterns that it has, or why those patterns have none. */
interface Batch {
  readonly patterns: readonly Pattern[];
  readonly result: Stylesheet | Odd2rngError;
}

/** Runs patterns as XSLT. A fault in one, of any kind, costs no other. */
export class SaxonPatterns {
  readonly #rules: Rules;
  readonly #variables: ReadonlyMap<string, Variable>;
  /** Those known to need Saxon-JS. They are compiled together, since each stylesheet takes most of a second. */
  readonly #expected: readonly Pattern[];
  #engine: Promise<XsltEngine> | undefined;
  readonly #batches = new Map<Pattern, Promise<Batch[]>>();

  constructor(rules: Rules, variables: ReadonlyMap<string, Variable>, expected: readonly Pattern[]) {
    this.#rules = rules;
    this.#variables = variables;
    this.#expected = expected;
  }

  /** Why these patterns do not compile. */
  async faults(patterns: readonly Pattern[], loader: Loader): Promise<Odd2rngError[]> {
    const batches = await this.#batchesFor(patterns, loader);
    return batches.flatMap(({ result }) => (result instanceof Odd2rngError ? [result] : []));
  }

  async run(
    patterns: readonly Pattern[],
    evaluation: Evaluation,
    loader: Loader,
  ): Promise<Map<Pattern, Outcome | Odd2rngError>> {
    const { tree } = evaluation.primary;
    const source = serialize({ ...tree.source, root: withBases(tree.source.root, tree.url) });
    const outcomes = new Map<Pattern, Outcome | Odd2rngError>();

    // An error in a global variable ends a whole transformation, so the patterns are then run in halves.
    const transform = async (batch: Batch, wanted: readonly Pattern[]): Promise<void> => {
      const params = { [wantedParameter]: wanted.map((each) => batch.patterns.indexOf(each)).join(" ") };
      const result =
        batch.result instanceof Stylesheet
          ? await batch.result.transform(source, tree.url, params, loader).catch(asFault)
          : batch.result;
      if (!(result instanceof Odd2rngError)) {
        for (const report of elementsOf(parseFile({ url: tree.url, text: result.text }).root)) {
          const pattern = numbered(batch.patterns, report);
          if (pattern) outcomes.set(pattern, await outcomeOf(pattern, report, evaluation));
        }
      } else if (wanted.length > 1 && result !== batch.result) {
        for (const half of halves(wanted)) await transform(batch, half);
      } else for (const pattern of wanted) outcomes.set(pattern, result);
    };
    for (const batch of await this.#batchesFor(patterns, loader))
      await transform(
        batch,
        patterns.filter((each) => batch.patterns.includes(each)),
      );
    return outcomes;
  }

  async #batchesFor(patterns: readonly Pattern[], loader: Loader): Promise<Batch[]> {
    const batches = new Set<Batch>();
    for (const pattern of patterns) {
      if (!this.#batches.has(pattern)) {
        // What a stylesheet may read depends on where its rules are from.
        const isAlike = ({ at }: Pattern): boolean => isRemote(at.file.url) === isRemote(pattern.at.file.url);
        const group = this.#expected.includes(pattern) ? this.#expected.filter(isAlike) : [pattern];
        const compiling = this.#compile(group, pattern.at, loader);
        for (const each of group) this.#batches.set(each, compiling);
      }
      for (const batch of (await this.#batches.get(pattern)) ?? [])
        if (batch.patterns.includes(pattern)) batches.add(batch);
    }
    return [...batches];
  }

  /** `isSharedSound` says that the declarations, which every pattern has, are known to compile. */
  async #compile(
    patterns: readonly Pattern[],
    at: Location,
    loader: Loader,
    isSharedSound = false,
  ): Promise<Batch[]> {
    const result = await this.#open(patterns, at, loader);
    if (result instanceof Stylesheet || patterns.length === 1) return [{ patterns, result }];

    const shared = isSharedSound ? undefined : await this.#open([], at, loader);
    if (shared instanceof Odd2rngError) return [{ patterns, result: shared }];

    const batches = [];
    for (const half of halves(patterns)) batches.push(...(await this.#compile(half, at, loader, true)));
    return batches;
  }

  async #open(patterns: readonly Pattern[], at: Location, loader: Loader): Promise<Batch["result"]> {
    const place = patterns[0]?.at ?? at;
    const source = {
      ...patternsToXslt(patterns, this.#rules, this.#variables, place),
      ...ownFunctionSupport(place),
      variant: [loader.isConfined, ...patterns.map((each) => this.#rules.patterns.indexOf(each))].join(" "),
    };
    try {
      if (loader.isConfined)
        refuseWaysOut(
          parseFile(source.file).root,
          ({ offset }) => source.origin?.(source.file.text.slice(0, offset).split("\n").length) ?? place,
        );
      this.#engine ??= loader.xslt(nowhere);
      return await Stylesheet.open(source, await this.#engine, loader);
    } catch (thrown) {
      return asFault(thrown);
    }
  }
}

function asFault(thrown: unknown): Odd2rngError {
  if (thrown instanceof Odd2rngError) return thrown;
  throw thrown;
}

function halves<Item>(items: readonly Item[]): Item[][] {
  return [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
}

function numbered<Item>(items: readonly Item[], report: XmlElement): Item | undefined {
  return items[Number(attribute(report, "n"))];
}

/** XInclude 1.0, 4.5.5: as text, an included element keeps its base URI only by xml:base. */
function withBases(element: XmlElement, inherited: string): XmlElement {
  const isIncluded =
    element.base !== inherited &&
    (attribute(element, "xml:base") === undefined || element.file.url !== inherited);
  const inner = mapElements(element, (child) => withBases(child, element.base));
  return isIncluded ? withAttributes(inner, { "xml:base": element.base }) : inner;
}

function nodeAt(place: XmlElement, tree: Tree): TreeNode {
  const elements = tree.candidates({ kind: "element", ns: undefined, local: undefined });
  const owner = elements[Number(attribute(place, "element")) - 1] ?? tree.root;
  const [name, child] = [attribute(place, "attribute"), attribute(place, "child")];
  return (
    (child ? owner.children[Number(child)] : owner.attributes.find((each) => each.name === name)) ?? owner
  );
}

async function outcomeOf(
  pattern: Pattern,
  report: XmlElement,
  { primary, resources }: Evaluation,
): Promise<Outcome> {
  const outcome = emptyOutcome();
  for (const document of elementsOf(report)) {
    const url = attribute(document, "url");
    const [{ tree } = primary] =
      url === undefined ? [] : await loading(() => resources.documents([url], pattern.at));

    for (const firing of elementsOf(document)) {
      const rule = numbered(pattern.rules, firing);
      if (!rule) continue;
      outcome.fired.add(rule);

      for (const event of elementsOf(firing)) {
        const statement = numbered(rule.body, event);
        const check = statement?.kind === "assert" || statement?.kind === "report" ? statement : undefined;
        const node = nodeAt(event, tree);
        const [message, ...details] = elementsOf(event);
        if (event.local === "failure")
          outcome.failures.push({
            at: check?.test.at ?? rule.at,
            node,
            message: textOf(event).replace(/\.(?= \(\w+\)$)/, ""),
            isInContext: false,
          });
        else if (check && message)
          outcome.hits.push({
            rule,
            check,
            node,
            message: textOf(message),
            details: details.map(({ children }) => children),
          });
      }
    }
  }
  return outcome;
}
