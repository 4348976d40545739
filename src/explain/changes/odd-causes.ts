import { word } from "../../odd/read/read-values.js";
import type { Spec } from "../../odd/specs.js";
import { attRefsOf, membershipsOf } from "../../odd/specs.js";
import { showName } from "../../relaxng/model/name-class.js";
import type { Pattern } from "../../relaxng/model/pattern.js";
import type { SimpleAttribute, SimpleElement } from "../../relaxng/model/simplify.js";
import { withoutExpansion } from "../obstacles.js";
import type { DirectedDifference, SchemaVersion } from "./compared.js";
import { counterpartBodies, isOfKind, ownBodies, subjectOf } from "./compared.js";
import type { DifferingLine, DifferingLines } from "./differing-lines.js";
import type { DifferenceGroup } from "./group.js";
import { ownersOf } from "./links.js";

/** The topic of a change says which lines of an ODD could have caused it. */
export class ChangeTopic {
  /** These are the idents of the specs that could hold such a line, the likeliest first. */
  readonly specs = new Set<string>();
  /** These are the specs, values and settings that such a line is likely to name. */
  readonly mentions = new Set<string>();
  /** This is the datatype, macro or class that is known to have been edited, joined or left. */
  focus: string | undefined;
  readonly attributes = new Set<string>();
  /** A line in one of these parts of a spec can be the cause even if it names none of the mentions. */
  readonly parts = new Set<DifferingLine["part"]>();

  addElement(element: SimpleElement | undefined, { routes }: SchemaVersion): void {
    const spec = element && routes.specOf(element);
    if (spec) this.specs.add(spec.ident);
  }

  /** Adds an attribute of an element, with the classes that pass it on and the datatypes of its values. */
  addAttribute(attribute: SimpleAttribute, element: SimpleElement | undefined, side: SchemaVersion): void {
    const generation = side.schema.generated?.generation;
    const spec = element && side.routes.specOf(element);
    const has = (each: Spec) =>
      generation?.attributes.of(each).all.find(({ definition }) => definition.at === attribute.at);
    const ident = spec && has(spec)?.definition.ident;
    if (attribute.name.kind === "name") this.attributes.add(ident ?? showName(attribute.name));

    const lineage = new Set(spec && [spec]);
    for (const member of lineage) {
      this.specs.add(member.ident);
      const keys = [
        ...membershipsOf(member).map(({ key }) => key),
        ...attRefsOf(member.attList).flatMap(({ className }) => className ?? []),
      ];
      for (const parent of keys.flatMap((key) => generation?.odd.specs.find(key, "class") ?? [])) {
        if (!generation?.attributes.of(parent).all.some(({ definition }) => definition.ident === ident))
          continue;
        lineage.add(parent);
        this.mentions.add(parent.ident);
      }
    }
    if (attribute.source.kind === "attribute" && this.parts.has("values"))
      this.addDefines(attribute.source.content, side);
  }

  /** Adds the specs that a pattern refers to, directly or not. */
  addDefines(pattern: Pattern, { routes }: SchemaVersion): void {
    for (const define of routes.definesWithin(pattern).values()) {
      const spec = routes.ownerOfDefine(define)?.spec;
      if (spec) this.specs.add(spec.ident);
    }
  }
}

/** `shown` are the differences of the group that have a witness. Their lines are preferred. */
export function topicOf(
  { kind, facts, link, renames, edited }: DifferenceGroup,
  shown: readonly DirectedDifference[],
): ChangeTopic {
  const topic = new ChangeTopic();
  for (const name of [edited?.name, link?.through?.name, link?.holder?.name]) if (name) topic.specs.add(name);
  if (link?.through) topic.mentions.add(link.through.name);
  topic.focus = link ? link.through?.name : edited?.name;
  if (renames) {
    topic.parts.add("name");
    topic.mentions.add("ns");
  }

  for (const fact of [...shown, ...facts]) {
    const { difference, from, to } = fact;
    const { meeting } = difference;
    const [counterpart] = meeting.counterparts;
    if (difference.kind === "child") {
      const ident = from.routes.specOf(difference.child)?.ident;
      const owners = ownersOf(difference.child.source, ownBodies(meeting, from), from).map(
        ({ owner }) => owner.name,
      );
      for (const name of [...(ident ? [ident] : []), ...owners.reverse()]) {
        topic.specs.add(name);
        topic.mentions.add(name);
      }
      if (!meeting.element) topic.mentions.add("start");
      if (difference.name.isMadeUp || !ident) topic.mentions.add("defaultExceptions");
      if (kind !== "element") topic.parts.add("content");
    } else if (difference.kind === "attribute" || difference.kind === "required") {
      topic.parts.add("attribute");
      if (difference.kind === "attribute") topic.addAttribute(difference.attribute, meeting.element, from);
      else topic.addAttribute(difference.attribute, counterpart, to);
    } else if (isOfKind(fact, "value")) {
      const { attribute, cases } = fact.difference;
      topic.parts.add("values");
      for (const { leaf } of cases)
        if (leaf?.kind === "datum" && leaf.source.kind === "value") topic.mentions.add(leaf.source.value);
      if (attribute) topic.addAttribute(attribute.own, meeting.element, from);
      for (const each of attribute?.counterparts ?? []) topic.addAttribute(each, counterpart, to);
    } else if (difference.kind === "content") {
      for (const { source } of from.automaton.attributesIn(difference.terms[0]))
        topic.addAttribute(source, meeting.element, from);
      if (difference.terms.some(({ hasAttributes }) => hasAttributes)) topic.parts.add("attribute");
    }
    topic.addElement(meeting.element, from);
    topic.addElement(counterpart, to);
  }

  for (const fact of facts.filter((each) => !subjectOf(each)).slice(0, 1)) {
    const { difference, from, to } = fact;
    topic.parts.add("content");
    for (const body of ownBodies(difference.meeting, from)) topic.addDefines(body, from);
    for (const body of counterpartBodies(difference.meeting, to)) topic.addDefines(body, to);
  }
  return topic;
}

/** Returns the differing lines that could have caused a change, the likeliest first. */
export function linesAbout(
  topic: ChangeTopic,
  lines: DifferingLines,
  sides: readonly SchemaVersion[],
): DifferingLine[] {
  const specsOf = (ident: string): Spec[] =>
    sides.flatMap(({ schema }) => schema.generated?.generation.odd.specs.named(ident) ?? []);
  const oneSided = [...topic.specs]
    .map(specsOf)
    .filter((specs) => specs.length === 1)
    .flat();

  const ofSchemaSpec = lines.ofSchemaSpec.map((line) => {
    const { part, mention = "", element } = line;
    if (part === "setting")
      return { line, score: topic.mentions.has(mention) ? scores.names : scores.mayMatter };
    if (word(element, "url")) return { line, score: scores.mayMatter };

    const isModule = element.local === "moduleRef" && line.at === element;
    const names = oneSided.some((spec) => (isModule ? spec.module : spec.ident) === mention);
    const namesAttribute = element.local === "classRef" && topic.attributes.has(mention);
    return { line, score: names || namesAttribute ? (isModule ? scores.inPart : scores.names) : 0 };
  });
  const ofSpecs = [...topic.specs].flatMap((ident) => {
    const isDatatype = specsOf(ident).some(({ kind }) => kind === "data" || kind === "macro");
    return lines.ofSpec(ident).map((line) => {
      const score = scoreInSpec(line, topic, isDatatype);
      const isInFocus = line.mention === topic.focus || (ident === topic.focus && isDatatype);
      return {
        line,
        score: score > 0 && topic.focus !== undefined && isInFocus ? score + scores.names : score,
      };
    });
  });
  return [...ofSchemaSpec, ...ofSpecs]
    .filter(({ score }) => score > 0)
    .sort(
      (one, other) =>
        other.score - one.score || Number(other.line.isCustomized) - Number(one.line.isCustomized),
    )
    .map(({ line }) => line);
}

/** A line is the likelier to be the cause, the higher its score. */
const scores = { names: 5, inPart: 4, encloses: 3, declares: 2, mayMatter: 1 } as const;

function scoreInSpec(
  { part, element, attribute, mention }: DifferingLine,
  topic: ChangeTopic,
  isDatatype: boolean,
): number {
  const isMentioned = topic.mentions.has(withoutExpansion(mention ?? ""));
  if (attribute !== undefined && !topic.attributes.has(attribute) && !isMentioned) return 0;

  switch (part) {
    case "declaration": {
      const mode = word(element, "mode");
      if (mode === "change")
        return word(element, "ns") !== undefined && topic.parts.has("name") ? scores.inPart : 0;
      return isMentioned ? (mode === "replace" ? scores.encloses : scores.names) : scores.declares;
    }
    case "membership":
      if (element.local === "memberOf" && isMentioned)
        return topic.parts.has("values") ? scores.encloses : scores.names;
      if (element.local === "memberOf") return topic.parts.has("content") ? scores.mayMatter : 0;
      return word(element, "mode") === "change" ? 0 : scores.mayMatter;
    case "name":
      return topic.parts.has("name") ? scores.names : scores.declares;
    case "attribute":
      if (attribute === undefined)
        return word(element, "org") && topic.parts.has("attribute") ? scores.encloses : 0;
      return topic.parts.has("attribute") && !topic.parts.has("name") ? scores.names : scores.encloses;
    default: {
      const isInPart = topic.parts.has(part) || (isDatatype && topic.parts.has("values"));
      if (isMentioned) return scores.names;
      if (!isInPart) return 0;
      return ["content", "datatype"].includes(element.local) && element.attributes.length === 0
        ? scores.encloses
        : scores.inPart;
    }
  }
}
