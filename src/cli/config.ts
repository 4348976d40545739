import { dirname, resolve } from "node:path";
import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { type OddFormat, oddFormats, shippedStylesheets } from "../api/options.js";
import type { ValidateOptions } from "../api/validation/validate.js";
import type { Diagnostics } from "../diagnostics/diagnostics.js";
import { type Location, nowhere } from "../diagnostics/location.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { urlOfPath } from "../host/node/local-handlers.js";
import { readShipped } from "../host/node/own-package.js";
import type { Loader } from "../load/loader.js";
import { sourceFile } from "../xml/parse.js";
import { hasScheme } from "../xml/uri.js";

export type OutputKind = OddFormat | "docs";

interface Settings {
  readonly tei?: string;
  readonly source?: string;
  readonly lang?: string;
  readonly strict?: boolean;
  readonly xslt?: readonly string[];
  readonly params?: Readonly<Record<string, string>>;
  readonly css?: readonly string[];
  readonly codemirror?: 5 | 6;
}

interface WrittenTarget extends Settings {
  readonly odd: string;
  readonly schema?: string;
  readonly outputs: Readonly<Partial<Record<OutputKind, string>>>;
}

interface WrittenConfig extends Settings {
  readonly catalogs?: readonly string[];
  readonly targets?: readonly WrittenTarget[];
  readonly validate?: readonly WrittenValidation[];
}

interface WrittenValidation
  extends Pick<ValidateOptions, "xmlModel" | "phase" | "schematron" | "examples" | "trustRules" | "strict"> {
  readonly schemas?: readonly string[];
  readonly documents: readonly string[];
}

/** One entry of the `validate` list. */
export interface Validation {
  readonly schemas: readonly string[];
  /** Files, folders and globs, relative to `folder`. */
  readonly documents: readonly string[];
  readonly folder: string;
  readonly settings: ValidateOptions & Pick<Target, "catalogs">;
  readonly at: Location;
}

export interface Project {
  readonly targets: readonly Target[];
  readonly validations: readonly Validation[];
}

export interface Output {
  readonly kind: OutputKind;
  readonly path: string;
  readonly at: Location;
}

/** A target with the project's settings filled in, and every path made absolute. */
export interface Target extends Omit<WrittenTarget, "outputs" | "tei"> {
  readonly catalogs: readonly string[];
  readonly outputs: readonly Output[];
  readonly at: Location;
}

/** The part of JSON Schema that odd2rng.config.schema.json uses. That file is the one definition of the format. */
interface Shape {
  readonly $ref?: string;
  readonly type?: string;
  readonly enum?: readonly unknown[];
  readonly pattern?: string;
  readonly description?: string;
  readonly required?: readonly string[];
  readonly properties?: Readonly<Record<string, Shape>>;
  readonly additionalProperties?: Shape | false;
  readonly items?: Shape;
  readonly definitions?: Readonly<Record<string, Shape>>;
}

export async function readConfig(path: string, loader: Loader): Promise<Project> {
  const { diagnostics } = loader;
  const file = sourceFile((await loader.read(urlOfPath(path), nowhere)).content, urlOfPath(path));
  const errors: ParseError[] = [];
  const tree = parseTree(file.text, errors, { allowTrailingComma: true });
  for (const { error, offset } of errors.slice(0, 1)) {
    diagnostics.error(
      "config",
      { file, offset },
      `this is not valid JSON: ${printParseErrorCode(error)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase()}.`,
    );
  }
  diagnostics.throwIfFailed();
  if (!tree) return { targets: [], validations: [] };

  const schema: Shape = JSON.parse(readShipped("odd2rng.config.schema.json"));
  checkShape(tree, schema, schema, (node, message) =>
    diagnostics.error("config", { file, offset: node.offset }, message),
  );
  diagnostics.throwIfFailed();

  const locate = (...keys: (string | number)[]): Location => ({
    file,
    offset: findNodeAtLocation(tree, keys)?.offset ?? 0,
  });
  const config: WrittenConfig = getNodeValue(tree);
  const targets = (config.targets ?? []).map((target, index) =>
    resolveTarget(config, target, dirname(path), (...keys) => locate("targets", index, ...keys)),
  );
  checkOutputs(targets, resolve(path), diagnostics);
  const validations = (config.validate ?? []).map((entry, index) =>
    resolveValidation(config, entry, targets, dirname(path), locate("validate", index)),
  );
  if (!config.targets && !config.validate) diagnostics.error("config", locate(), '"targets" is missing.');
  for (const { at } of validations.filter(
    ({ schemas, settings }) => schemas.length === 0 && !settings.xmlModel,
  ))
    diagnostics.error("config", at, 'this entry needs "schemas", or "xmlModel": true.');
  diagnostics.throwIfFailed();
  return { targets, validations };
}

function pathIn(folder: string, name: string): string {
  return hasScheme(name) ? name : resolve(folder, name);
}

function sourceIn(folder: string, { source, tei }: Settings): string | undefined {
  return source === undefined ? tei && `tei:${tei}` : pathIn(folder, source);
}

/** An ODD that is also a target is compiled as it is there. */
function resolveValidation(
  config: WrittenConfig,
  { schemas: names = [], documents, ...own }: WrittenValidation,
  targets: readonly Target[],
  folder: string,
  at: Location,
): Validation {
  const schemas = names.map((name) => pathIn(folder, name));
  const target = targets.find(({ odd }) => schemas.includes(odd));
  const settings = {
    source: target?.source ?? sourceIn(folder, config),
    schema: target?.schema,
    lang: target?.lang ?? config.lang,
    catalogs: config.catalogs?.map((name) => pathIn(folder, name)) ?? [],
    strict: config.strict,
    ...own,
  };
  return { schemas, documents, folder, settings, at };
}

function checkShape(
  node: Node,
  stated: Shape,
  root: Shape,
  report: (node: Node, message: string) => void,
): void {
  const shape = stated.$ref ? (root.definitions?.[stated.$ref.replace("#/definitions/", "")] ?? {}) : stated;
  const purpose = shape.description ? ` ${shape.description}` : "";
  if (shape.type && node.type !== shape.type) {
    report(node, `expected ${/^[ao]/.test(shape.type) ? "an" : "a"} ${shape.type} here.${purpose}`);
    return;
  }
  if (shape.enum && !shape.enum.includes(node.value))
    report(node, `expected ${shape.enum.join(" or ")} here.`);
  if (shape.pattern && !new RegExp(shape.pattern).test(node.value))
    report(node, `"${node.value}" does not fit here.${purpose}`);
  if (shape.items) for (const item of node.children ?? []) checkShape(item, shape.items, root, report);
  if (node.type !== "object") return;

  const known = new Map(Object.entries(shape.properties ?? {}));
  const seen = new Set<string>();
  for (const [key, value] of node.children?.map(({ children = [] }) => children) ?? []) {
    if (!key || !value) continue;
    const inner = known.get(key.value) ?? shape.additionalProperties;
    if (seen.has(key.value)) report(key, `"${key.value}" is given twice.`);
    else if (inner) checkShape(value, inner, root, report);
    else report(key, `there is no setting "${key.value}" here.${didYouMean(key.value, known.keys())}`);
    seen.add(key.value);
  }
  for (const name of shape.required?.filter((each) => !seen.has(each)) ?? [])
    report(node, `"${name}" is missing.`);
}

function resolveTarget(
  config: WrittenConfig,
  target: WrittenTarget,
  folder: string,
  locate: (...keys: string[]) => Location,
): Target {
  const local = (name: string): string => pathIn(folder, name);
  const { lang, strict, xslt, css, codemirror } = { ...config, ...target };
  return {
    odd: local(target.odd),
    schema: target.schema,
    source: sourceIn(folder, target) ?? sourceIn(folder, config),
    catalogs: config.catalogs?.map(local) ?? [],
    xslt: xslt?.map((name) => (shippedStylesheets.includes(name) ? name : local(name))),
    params: { ...config.params, ...target.params },
    css: css?.map(local),
    lang,
    strict,
    codemirror,
    outputs: [...oddFormats, "docs" as const].flatMap((kind) => {
      const name = target.outputs[kind];
      return name === undefined ? [] : [{ kind, path: resolve(folder, name), at: locate("outputs", kind) }];
    }),
    at: locate("odd"),
  };
}

function checkOutputs(targets: readonly Target[], configPath: string, diagnostics: Diagnostics): void {
  const seen = new Set<string>();
  for (const target of targets) {
    for (const { path, kind, at } of target.outputs) {
      // One target's compiled ODD may be the next one's input. Any other output would destroy an ODD.
      const destroys =
        path === configPath ||
        targets.some((other) => other.odd === path && (other === target || kind !== "odd"));
      if (destroys) diagnostics.error("config", at, "this output would overwrite an input.");
      if (seen.has(path)) diagnostics.error("config", at, "another output has the same path.");
      seen.add(path);
    }
  }
}
