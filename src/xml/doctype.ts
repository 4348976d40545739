import { fail } from "../diagnostics/diagnostics.js";
import { limits } from "../diagnostics/limits.js";
import type { Location, SourceFile } from "../diagnostics/location.js";
import { characterFor } from "./entities.js";
import { qName } from "./names.js";

/** What the internal subset declares. External DTDs and external parameter entities are never read. */
export interface Doctype {
  readonly start: number;
  readonly end: number;
  readonly entities: ReadonlyMap<string, string>;
  /** Entity name to system identifier. */
  readonly externalEntities: ReadonlyMap<string, string>;
  /** Element name to attribute name to default value, its references unexpanded. */
  readonly defaults: ReadonlyMap<string, ReadonlyMap<string, string>>;
}

const literal = `(?:"[^"]*"|'[^']*')`;
const externalId = `(?:SYSTEM|PUBLIC\\s+${literal})\\s+(${literal})`;
const commentOrInstruction = "<!--[^]*?-->|<\\?[^]*?\\?>";
const padding = new RegExp(`\\s+|${commentOrInstruction}`, "y");
const opening = new RegExp(`<!DOCTYPE\\s+${qName}(?:\\s+${externalId})?\\s*(\\[|>)`, "y");
const declaration = new RegExp(
  `\\s+|${commentOrInstruction}|%${qName};|<!(?:ENTITY|ATTLIST|ELEMENT|NOTATION)\\s(?:[^>"']|${literal})*>`,
  "y",
);
const entityDeclaration = new RegExp(
  `^<!ENTITY\\s+(%\\s+)?(${qName})\\s+(?:(${literal})|${externalId}(\\s+NDATA\\s+${qName})?)\\s*>$`,
);
const attributeDefault = new RegExp(
  `\\s(${qName})\\s+(?:[A-Z]+|(?:NOTATION\\s+)?\\([^)]*\\))\\s+(?:#REQUIRED|#IMPLIED|(?:#FIXED\\s+)?(${literal}))`,
  "g",
);

function matchAt(expression: RegExp, text: string, offset: number): RegExpExecArray | null {
  expression.lastIndex = offset;
  return expression.exec(text);
}

export function readDoctype(file: SourceFile): Doctype | undefined {
  let start = 0;
  while (matchAt(padding, file.text, start)) start = padding.lastIndex;
  if (!file.text.startsWith("<!DOCTYPE", start)) return undefined;

  const head = matchAt(opening, file.text, start);
  if (!head) fail("malformed-xml", { file, offset: start }, "this DOCTYPE is malformed.");

  const subset = new InternalSubset();
  let end = start + head[0].length;
  if (head[2] === "[") {
    end = subset.read(file.text, end, (offset) => ({ file, offset }), []);
    const closing = matchAt(/\]\s*>/y, file.text, end);
    if (!closing)
      fail("malformed-xml", { file, offset: end }, 'expected a declaration, or "]>" to close the DOCTYPE.');
    end += closing[0].length;
  }
  return {
    start,
    end,
    entities: subset.entities,
    externalEntities: subset.externalEntities,
    defaults: subset.defaults,
  };
}

class InternalSubset {
  readonly entities = new Map<string, string>();
  readonly externalEntities = new Map<string, string>();
  readonly defaults = new Map<string, Map<string, string>>();
  readonly #parameters = new Map<string, string>();
  #expanded = 0;

  /** Reads declarations from `start`, and returns where they stop. */
  read(text: string, start: number, locate: (offset: number) => Location, open: readonly string[]): number {
    let offset = start;
    for (let match = matchAt(declaration, text, offset); match; match = matchAt(declaration, text, offset)) {
      const [found] = match;
      if (found.startsWith("%")) this.#expand(found.slice(1, -1), locate(offset), open);
      else if (found.startsWith("<!ENTITY")) this.#declareEntity(found, locate(offset));
      else if (found.startsWith("<!ATTLIST")) this.#declareDefaults(found);
      offset += found.length;
    }
    return offset;
  }

  #expand(name: string, at: Location, open: readonly string[]): void {
    const path = [...open, name];
    if (open.includes(name)) fail("cycle", at, `a parameter entity refers to itself: ${path.join(" → ")}.`);

    const replacement = this.#parameters.get(name) ?? "";
    this.#expanded += replacement.length;
    if (this.#expanded > limits.entityCharacters || open.length > limits.nesting) {
      fail("limit", at, "parameter entities expand past the limit of 10 MiB or 1,000 levels.");
    }
    if (this.read(replacement, 0, () => at, path) < replacement.length) {
      fail("malformed-xml", at, `the parameter entity "${name}" does not hold whole declarations.`);
    }
  }

  #declareEntity(text: string, at: Location): void {
    const [, parameter, name, value, systemId, unparsed] = entityDeclaration.exec(text) ?? [];
    if (!name) fail("malformed-xml", at, "this entity declaration is malformed.");

    // XML 4.5: character references are replaced at once, and entity references on use. The first declaration binds.
    const replacement = value
      ?.slice(1, -1)
      .replace(/&(#\w*);/g, (_, reference) => characterFor(reference, at));
    if (parameter) {
      if (!this.#parameters.has(name)) this.#parameters.set(name, replacement ?? "");
    } else if (!this.entities.has(name) && !this.externalEntities.has(name)) {
      if (replacement !== undefined) this.entities.set(name, replacement);
      else if (systemId && !unparsed) this.externalEntities.set(name, systemId.slice(1, -1));
    }
  }

  #declareDefaults(text: string): void {
    const [head = "", owner = ""] = /^<!ATTLIST\s+([^\s>]+)/.exec(text) ?? [];
    const defaults = this.defaults.get(owner) ?? new Map<string, string>();
    this.defaults.set(owner, defaults);

    for (const [, name = "", value] of text.slice(head.length).matchAll(attributeDefault)) {
      if (value && !defaults.has(name)) defaults.set(name, value.slice(1, -1));
    }
  }
}
