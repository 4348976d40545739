import type { FlatSchema } from "../relaxng/flat-schema.js";
import type { GeneratedGrammar } from "./generate-grammar.js";
import type { CollectedRules } from "./rules/collect-rules.js";

/** Its grammar is without the rules, which are embedded once it is known where the schema will be kept. */
export interface CompiledOdd extends FlatSchema, CollectedRules {
  readonly generated: GeneratedGrammar;
}
