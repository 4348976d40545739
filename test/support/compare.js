import { diff, memoryHandler } from "../../src/index.js";
import { inMemory, modules, odd } from "./odd.js";

export const summary = ({ changes }) => changes.map(({ effect, message }) => `${effect}: ${message}`);

/** Compares two schemas in the compact syntax. */
export const changesBetween = (before, after, options) =>
  diff("old.rnc", "new.rnc", {
    handlers: [memoryHandler({ "old.rnc": before, "new.rnc": after })],
    ...options,
  });

/** Compares two ODDs that select from the example's library. The declarations of each start on line 2. */
export const ofOdds = (before, after, options) =>
  diff(odd(modules + before), odd(modules + after), { ...inMemory(), ...options });
