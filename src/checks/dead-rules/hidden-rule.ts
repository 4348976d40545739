import type { Replacement, Wording } from "../../diagnostics/message.js";
import { covers } from "../../schematron/compare/match-patterns.js";
import type { Rule, RulePattern, Rules } from "../../schematron/rules.js";
import { SCH } from "../../xml/namespaces.js";
import { childElements, type XmlElement } from "../../xml/tree.js";
import { alternativesOf } from "../../xpath/syntax/syntax.js";

/**
 * Returns a message if earlier rules of the same pattern match every node that a rule matches. Only the first rule that
 * matches a node fires (ISO Schematron, 6.5).
 */
export function hiddenRule(rule: Rule, pattern: RulePattern, rules: Rules): Wording | undefined {
  if (pattern.triesEveryRule) return undefined;

  const earlier = pattern.rules.slice(0, pattern.rules.indexOf(rule)).filter(({ context }) => !context.fault);
  const hiders: Rule[] = [];
  for (const narrow of alternativesOf(rule.context.syntax)) {
    const hider = earlier.find(({ context }) =>
      alternativesOf(context.syntax).some((wide) => covers(wide, narrow)),
    );
    if (!hider) return undefined;
    hiders.push(hider);
  }
  return {
    text: "this rule can never fire: within a pattern only the first rule that matches a node fires, and an earlier one matches all that this does. Give it a pattern of its own, or put it first.",
    related: hiders.map(({ context }) => ({ at: context.at, text: "the earlier rule" })),
    repair: () => ({
      title: "Move the rule to a pattern of its own",
      replacements: moved(rule.at, pattern, rules),
    }),
  };
}

function textAt({ file, offset, end }: XmlElement): string {
  return file.text.slice(offset, end);
}

/**
 * Returns the edits that move a rule into a pattern of its own. There are none if the rule may depend on its pattern,
 * through a variable, a parameter or a phase.
 */
function moved(
  rule: XmlElement,
  { at: pattern, id, documents, rules: siblings }: RulePattern,
  { phases }: Rules,
): Replacement[] {
  const { file } = rule;
  const written = textAt(rule);
  const prefix = /^<([^\s:>]+:)?rule\s/.exec(written);
  const isTied =
    documents !== undefined ||
    childElements(pattern, SCH).some(
      (child) => child.local !== "title" && child.local !== "p" && !siblings.some(({ at }) => at === child),
    ) ||
    phases.some(({ patterns }) => patterns.includes(id ?? ""));
  if (!prefix || isTied || pattern.file !== file) return [];

  // The new pattern copies the namespace declarations of the rule and its pattern, since either may declare its prefix.
  const startTag = (element: XmlElement): string =>
    /^<(?:[^>"']|"[^"]*"|'[^']*')*>/.exec(textAt(element))?.[0] ?? "";
  const declarations = new Map(
    [pattern, rule]
      .flatMap((each) => [...startTag(each).matchAll(/\s(xmlns(?::[^\s=]+)?)\s*=\s*(?:"[^"]*"|'[^']*')/g)])
      .map(([whole, name]) => [name, whole]),
  );
  const name = `${prefix[1] ?? ""}pattern`;
  const alone = `<${name}${[...declarations.values()].join("")}>${written}</${name}>`;
  const here = { at: { file, offset: rule.offset }, length: written.length };
  // Rules that stand directly in an ODD's constraint get a generated sch:pattern, whose `end` is 0.
  if (pattern.end === 0) return [{ ...here, text: alone }];
  if (
    /\s(abstract|xml:base)\s*=/.test(startTag(pattern)) ||
    rule.end > pattern.end ||
    rule.offset < pattern.offset
  )
    return [];

  const indent =
    /[ \t]*$/.exec(file.text.slice(file.text.lastIndexOf("\n", pattern.offset) + 1, pattern.offset))?.[0] ??
    "";
  return [
    { ...here, text: "" },
    { at: { file, offset: pattern.end }, length: 0, text: `\n${indent}${alone}` },
  ];
}
