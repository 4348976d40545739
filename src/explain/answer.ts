import { canonicalName, elementName } from "../compile/spec-defines.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { expandTeiUri } from "../load/tei-releases.js";
import type { Spec } from "../odd/specs.js";
import { sourcesBehind } from "../odd/unify/chain.js";
import { best, sampleName } from "../relaxng/compare/smallest.js";
import type { Name } from "../relaxng/model/name-class.js";
import { contains, hasWildcard, nameKey, plainNames, showName } from "../relaxng/model/name-class.js";
import type { SimpleElement } from "../relaxng/model/simplify.js";
import { isNcName, splitQName } from "../xml/names.js";
import { answerForAttribute } from "./answer-attribute.js";
import { historyOf, selectionOf, stepsOf } from "./chains.js";
import { compiledSourceOf } from "./compiled-source.js";
import type { ExaminedOdd } from "./examined.js";
import type { Question } from "./question.js";
import { meantBy, nameWritten } from "./question.js";
import type { Answer, KnownElement } from "./reply.js";
import { hopeless, renamedAnswer } from "./reply.js";

/** Answers whether a schema allows something. The answer comes from the grammar, and the reasons from the ODD. */
export function answerTo(question: Question, examined: ExaminedOdd): Answer {
  const { element: written, child, attribute, value } = question;
  const { elements } = find(written, examined);
  const present = elements.filter((each) => examined.paths.has(each));
  if (!elements[0]) return forMissing(written, examined);
  if (present.length === 0) return forElement(written, elements[0], examined);

  // A RELAX NG module may declare one name several times, and what any of its declarations allows is allowed.
  const answers = present.map((element) => {
    if (child !== undefined) return forChild(written, element, child, examined);
    if (attribute === undefined) return forElement(written, element, examined);
    return answerForAttribute({ elementName: written, element, written: attribute, value }, examined);
  });
  return answers.reduce((kept, each) => (kept.lack && !each.lack ? each : kept));
}

/** Returns the name that a question means, and the grammar's elements with that name. */
function find(written: string, { declared, generation: { odd } }: ExaminedOdd) {
  const { namespaces } = odd.customization.at;
  const names = declared.flatMap(({ name }) => plainNames(name));
  const found = meantBy(written, names, (each) => each, odd.ns, namespaces);
  const isFound = (each: Name): boolean => found !== undefined && nameKey(each) === nameKey(found);
  return {
    name: found ?? nameWritten(written, odd.ns, namespaces),
    elements: declared.filter(({ name }) => plainNames(name).some(isFound)),
  };
}

function known(element: SimpleElement, { routes }: ExaminedOdd): KnownElement {
  const spec = routes.specOf(element);
  return spec ? { spec } : { spec, element };
}

/** Returns the spec that a question means by its ident, in the schema or in a source. */
function specCalled(written: string, { generation: { odd }, obstacles }: ExaminedOdd): Spec | undefined {
  const specs = [written, splitQName(written.replace(/^\{.*\}/, "")).local]
    .flatMap((ident) => odd.specs.find(ident, "element") ?? obstacles.offered(ident) ?? [])
    .filter(({ kind }) => kind === "element");
  return meantBy(written, specs, (spec) => canonicalName(spec, odd), odd.ns, odd.customization.at.namespaces);
}

function forMissing(written: string, examined: ExaminedOdd): Answer {
  const { odd } = examined.generation;
  const summary = `the schema has no element "${written}".`;
  const spec = specCalled(written, examined);
  const obstacle = spec && examined.obstacles.ofSpec(spec.ident);
  if (spec && obstacle) return { summary, steps: [obstacle], lack: { kind: "place", of: { spec } } };

  const [altIdent] = spec?.altIdents ?? [];
  if (spec && altIdent)
    return renamedAnswer(summary, written, showName(elementName(spec, odd), odd.ns), altIdent);

  const sources = sourcesBehind(odd);
  const { text } = didYouMean(`neither the schema nor its source has an element "${written}".`, written, [
    ...examined.declared.flatMap(({ name }) => plainNames(name).map(({ local }) => local)),
    ...sources.flatMap(({ entries }) =>
      entries.filter(({ kind }) => kind === "element").map(({ ident }) => ident),
    ),
  ]);
  if (odd.customization.isCompiled)
    return {
      summary: text,
      steps: [
        {
          text: "this ODD is a compiled one, and has only what its original selected",
          at: odd.customization.at,
        },
      ],
      lack: hopeless("the source of the original ODD may have the element, so ask about that ODD."),
    };

  const compiled = compiledSourceOf(odd);
  const source = expandTeiUri(`tei:${compiled?.teiVersion}`);
  if (!compiled?.schemaSpec || !isNcName(written) || sources.some(({ url }) => url === source))
    return {
      summary: text,
      steps: [],
      lack: hopeless("a new element needs an elementSpec that says what it holds."),
    };

  const step = `this compiled ODD, which the ODD builds on, has only a part of TEI ${compiled.teiVersion}`;
  return {
    summary: text,
    steps: [{ text: step, at: compiled.schemaSpec }],
    lack: { kind: "spec", ident: written, source },
  };
}

function forElement(written: string, element: SimpleElement, examined: ExaminedOdd): Answer {
  const { routes, paths, automaton, obstacles, generation, schema } = examined;
  const spec = routes.specOf(element);
  const steps = spec
    ? [...historyOf(`"${spec.ident}"`, spec), ...selectionOf(spec, generation)]
    : [{ text: `"${written}" is declared`, at: element.at }];
  const path = paths.get(element)?.map(({ name }) => sampleName(name).local);
  if (path) return { summary: `a document can hold "${written}", as in /${path.join("/")}.`, steps };

  const lack = { kind: "place", of: known(element, examined) } as const;
  if (schema.checked.elements.includes(element) && !Number.isFinite(automaton.smallest.sizeOf(element)))
    return {
      summary: `"${written}" is in the schema, but no content can satisfy its content model.`,
      steps,
      lack,
    };

  const byParent = [...paths.keys()]
    .flatMap((each) => routes.specOf(each) ?? [])
    .map((parent) => (spec && obstacles.ofChild(parent, spec.ident)) ?? []);
  return {
    summary: `"${written}" is in the schema, but no element that a document can have allows it.`,
    steps: [...steps, ...(best(byParent, ({ length }) => length || Number.POSITIVE_INFINITY) ?? [])],
    lack,
  };
}

function forChild(parentName: string, parent: SimpleElement, written: string, examined: ExaminedOdd): Answer {
  const { routes, generation, obstacles } = examined;
  const { name, elements } = find(written, examined);
  const child = name && examined.childrenOf(parent).find((each) => contains(each.name, name.ns, name.local));
  if (child) {
    const spec = routes.specOf(child);
    const route = routes.from(parent.body).get(child.source) ?? [];
    const text = hasWildcard(child.name) ? "a wildcard takes that name" : `"${written}" is declared`;
    return {
      summary: `"${parentName}" can hold "${written}".`,
      steps: [
        ...stepsOf(route, `the content model of "${parentName}"`, routes),
        ...(spec ? selectionOf(spec, generation) : [{ text, at: child.at }]),
      ],
    };
  }

  const [found] = elements;
  const absence: Answer = found
    ? { summary: "", steps: [], lack: { kind: "place", of: known(found, examined) } }
    : forMissing(written, examined);
  if (absence.lack?.kind !== "place") return absence;

  const summary = `"${parentName}" cannot hold "${written}".`;
  const lack = { kind: "child", parent, child: absence.lack.of } as const;
  const parentSpec = routes.specOf(parent);
  const inTheWay = parentSpec && lack.child.spec && obstacles.ofChild(parentSpec, lack.child.spec.ident);
  if (inTheWay?.length) return { summary, steps: inTheWay, lack };

  const text = inTheWay
    ? `the content model of "${parentName}" leads to "${written}", but a filter leaves it out there, or no valid content has it`
    : `the content model of "${parentName}" has neither "${written}" nor one of its classes`;
  return { summary, steps: [...absence.steps, { text, at: parentSpec?.content?.at ?? parent.at }], lack };
}
