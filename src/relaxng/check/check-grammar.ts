import type { Diagnostics } from "../../diagnostics/diagnostics.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { Proofs } from "../../load/proofs.js";
import { Datatypes } from "../datatypes/datatypes.js";
import { allDefines, type Grammar, type Pattern, visitPatterns } from "../model/pattern.js";
import { type SimpleElement, SimpleGrammar } from "../model/simplify.js";
import { checkIdTypes, type IdTypes } from "./check-id-types.js";
import { checkRestrictions, type Dialect, relaxNgDialect } from "./check-restrictions.js";

/** A grammar that is correct by the RELAX NG specification, with what the checks worked out. */
export interface CheckedGrammar {
  readonly simple: SimpleGrammar;
  /** Those that can be reached from the start. */
  readonly elements: readonly SimpleElement[];
  readonly datatypes: Datatypes;
  /** Undefined when the grammar breaks the rules for ID types. */
  readonly idTypes: IdTypes | undefined;
}

/** Reports every fault that it can find. The result holds only if there was no error. */
export function checkGrammar(
  grammar: Grammar,
  diagnostics: Diagnostics,
  dialect: Dialect = relaxNgDialect,
  proofs = new Proofs(),
): CheckedGrammar {
  const datatypes = new Datatypes(diagnostics);
  const checkLeaf = (pattern: Pattern): void => {
    if (pattern.kind === "data" || pattern.kind === "value") datatypes.check(pattern, proofs);
    if (pattern.kind === "ref" && grammar.start && !grammar.defines.has(pattern.target)) {
      const { name } = pattern.target;
      const known = [...grammar.scope.symbols]
        .filter((each) => grammar.defines.has(each))
        .map((each) => each.name);
      diagnostics.error(
        "undefined-pattern",
        pattern.at,
        didYouMean(`the pattern "${name}" is not defined.`, name, known),
      );
    }
  };
  for (const { pattern } of allDefines(grammar)) visitPatterns(pattern, checkLeaf);
  if (!grammar.start) {
    diagnostics.warning(
      "no-start",
      grammar.at,
      "the grammar has no start, so it is taken as a module, which may refer to patterns that it lacks.",
    );
  }

  const simple = new SimpleGrammar(grammar, diagnostics);
  const elements = simple.reachableElements();
  const survey = { simple, elements, diagnostics, dialect };
  checkRestrictions(survey);
  return { simple, elements, datatypes, idTypes: checkIdTypes(survey) };
}
