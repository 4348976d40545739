import { blockRules } from "./blocks.js";
import { phraseRules } from "./phrases.js";
import type { Rule } from "./prose.js";
import { specRules } from "./specs.js";

/** How each TEI element is shown. */
export const proseRules: ReadonlyMap<string, Rule> = new Map(
  Object.entries({ ...phraseRules, ...blockRules, ...specRules }),
);
