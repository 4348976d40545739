import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import { choice, type Define, interleave, mergeAnnotations, START } from "./pattern.js";

/** One `define` or `start` as written; several may share a name. */
export interface Definition extends Define {
  readonly combine?: "choice" | "interleave" | undefined;
}

/** RELAX NG 4.17. */
export function combineDefinitions(
  definitions: readonly Definition[],
  diagnostics: Diagnostics,
): Map<string, Define> {
  const defines = new Map<string, Define>();
  const shared = new Map<string, Definition[]>();
  for (const definition of definitions) {
    const first = defines.get(definition.name);
    if (!first) defines.set(definition.name, definition);
    else if (!shared.get(definition.name)?.push(definition)) shared.set(definition.name, [first, definition]);
  }

  for (const [name, parts] of shared) {
    const what = name === START ? "start" : `the pattern "${name}"`;
    const [plain, secondPlain] = parts.filter((part) => !part.combine);
    const method = parts.find((part) => part.combine)?.combine;
    const dissenter = parts.find((part) => part.combine && part.combine !== method);
    if (secondPlain) {
      const message = `${what} is defined twice. Rename one, or give it combine="choice" or combine="interleave".`;
      diagnostics.error("conflicting-combine", secondPlain.at, message);
    }
    if (dissenter)
      diagnostics.error(
        "conflicting-combine",
        dissenter.at,
        `${what} is combined both by choice and by interleave.`,
      );

    const at = (plain ?? parts[0])?.at;
    if (!at) continue;
    const pattern = (method === "interleave" ? interleave : choice)(
      parts.map((part) => part.pattern),
      at,
    );
    defines.set(name, {
      name,
      pattern,
      at,
      annotations: parts.map((part) => part.annotations).reduce(mergeAnnotations),
    });
  }
  return defines;
}
