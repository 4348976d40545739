import type { Wording } from "../../diagnostics/message.js";
import { plainNames } from "../../relaxng/model/name-class.js";
import type { SimpleGrammar } from "../../relaxng/model/simplify.js";
import type { Rule } from "../../schematron/rules.js";
import type { Namespaces } from "../../xml/tree.js";
import { collapse } from "../../xml/white-space.js";
import { type DeadEnd, DeadEndFinder } from "./dead-end.js";
import { GrammarAxes, type NodeType } from "./grammar-axes.js";
import { Respeller } from "./respell-context.js";

/** Gives a judge that says why a rule's context matches nothing that the grammar allows, if that is so. */
export function impossibleContext(
  grammar: SimpleGrammar,
  prefixes: Namespaces,
): (rule: Rule) => Wording | undefined {
  const axes = new GrammarAxes(grammar);
  const certain = new DeadEndFinder(axes, true);
  const apartFromWildcards = new DeadEndFinder(axes, false);
  const respeller = new Respeller(axes, apartFromWildcards, prefixes);

  return ({ context }) => {
    if (!apartFromWildcards.inContext(context.syntax)) return undefined;

    const end = certain.inContext(context.syntax);
    const respelling = respeller.of(context);
    // A wildcard, such as that of xenoData, may allow a "p" in no namespace. But if "tei:p" fits here, the author has
    // almost certainly forgotten the prefix.
    if (!end && !respelling?.onlyAddsPrefixes) return undefined;

    const reason =
      end && !respelling?.onlyAddsPrefixes
        ? `this rule can never fire in a valid document: ${describe(end, axes, respeller)}.`
        : "this rule can never fire on the schema's own elements, because a name without a prefix is in no namespace.";
    if (!respelling) return { text: reason };

    const right = collapse(respelling.text);
    return {
      text: `${reason} Did you mean "${right}"?`,
      repair: () => ({ title: `Change the context to "${right}"`, replacements: respelling.replacements }),
    };
  };
}

const relations: Readonly<Record<string, string>> = {
  child: "as a child of",
  attribute: "on",
  parent: "as the parent of",
  self: "that is also",
  descendant: "within",
  ancestor: "around",
  "following-sibling": "beside",
  "preceding-sibling": "beside",
};

function describe(
  { step: { axis, test }, from, value }: DeadEnd,
  axes: GrammarAxes,
  respeller: Respeller,
): string {
  const namesOf = (types: readonly NodeType[]): string[] => [
    ...new Set(
      types.flatMap((type) =>
        type.kind === "document" ? [] : plainNames(type.name).map((name) => respeller.spell(name)),
      ),
    ),
  ];
  const name = respeller.spell(test);
  const subject = `${test.kind ?? "node"} "${name}"`;
  if (value) return `the schema does not allow the value "${value.wanted}" for the ${subject} there`;
  if (!from || (test.local && !namesOf(axes.all.filter(({ kind }) => kind === test.kind)).includes(name)))
    return `the schema has no ${subject}`;
  if (axis === "child" && from.every(({ kind }) => kind === "document"))
    return `the schema does not allow the ${subject} as the root`;

  const origins = namesOf(from);
  const relation = relations[axis.replace("-or-self", "")];
  const place =
    relation && origins.length > 0 && origins.length <= 3
      ? `${relation} "${origins.join('" or "')}"`
      : "there";
  return `the schema allows no ${subject} ${place}`;
}
