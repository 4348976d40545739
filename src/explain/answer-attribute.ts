import { usedValue } from "../compile/annotations.js";
import { renamed } from "../compile/attribute-patterns.js";
import { shortName } from "../diagnostics/location.js";
import type { Pointer } from "../diagnostics/message.js";
import { didYouMean } from "../diagnostics/suggest.js";
import type { AttDef } from "../odd/specs.js";
import { liveItems } from "../odd/specs.js";
import type { Attribute } from "../odd/unify/attribute-uses.js";
import type { AttributeTerm } from "../relaxng/compare/grammar-automaton.js";
import { idTypeOf } from "../relaxng/datatypes/datatypes.js";
import { contains, hasWildcard, nameKey, plainNames, showName } from "../relaxng/model/name-class.js";
import type { SimpleElement } from "../relaxng/model/simplify.js";
import type { Term } from "../relaxng/validate/terms.js";
import { illegalCharacter } from "../xml/entities.js";
import { XML } from "../xml/namespaces.js";
import { collapse, tokens } from "../xml/white-space.js";
import { attributeChain, stepsOf } from "./chains.js";
import { attDefsIn, compiledSourceOf } from "./compiled-source.js";
import { describeDatatype, describeTerm } from "./describe-values.js";
import type { ExaminedOdd } from "./examined.js";
import { meantBy, nameWritten } from "./question.js";
import type { Answer, Lack } from "./reply.js";
import { hopeless, renamedAnswer } from "./reply.js";

/** This is a question about an attribute, whose element has been found. */
interface AttributeQuestion {
  readonly elementName: string;
  readonly element: SimpleElement;
  /** This is the attribute's name as the question writes it. */
  readonly written: string;
  readonly value: string | undefined;
}

export function answerForAttribute(question: AttributeQuestion, examined: ExaminedOdd): Answer {
  const { elementName, element, written, value } = question;
  const { automaton, generation, routes, schema } = examined;
  const { namespaces } = generation.odd.customization.at;
  const terms = examined.attributesOf(element);
  const named = terms.flatMap((term) => plainNames(term.name));
  const name =
    meantBy(written, named, (each) => each, "", namespaces) ?? nameWritten(written, "", namespaces);
  const matching = terms.filter((term) => name && contains(term.name, name.ns, name.local));
  const term =
    matching.find(({ content }) => value !== undefined && automaton.accepts(content, value)) ?? matching[0];
  if (!term) return forMissingAttribute(question, examined);

  const spec = routes.specOf(element);
  const declared =
    spec && generation.attributes.of(spec).all.find(({ definition }) => definition.at === term.source.at);
  const text = hasWildcard(term.name)
    ? "a wildcard takes that name"
    : `the attribute "${written}" is declared`;
  const steps =
    spec && declared
      ? attributeChain(spec, declared, generation)
      : [
          ...stepsOf(routes.from(element.body).get(term.source.source) ?? [], `"${elementName}"`, routes),
          { text, at: term.source.at },
        ];
  if (value !== undefined) {
    const answer = forValue({ ...question, value }, term, declared, examined);
    return { ...answer, steps: [...steps, ...answer.steps] };
  }

  const { free } = automaton.factors(schema.checked.simple.contentOf(element));
  const isRequired = free.some((each) => each.term === term && each.isRequired);
  return {
    summary: `"${elementName}" ${isRequired ? "must" : "can"} have the attribute "${written}".`,
    steps,
  };
}

function forMissingAttribute(
  { elementName, element, written }: AttributeQuestion,
  examined: ExaminedOdd,
): Answer {
  const { generation, obstacles, routes, release } = examined;
  const { at, targetLang, isCompiled } = generation.odd.customization;
  const spec = routes.specOf(element);
  const summary = `"${elementName}" cannot have the attribute "${written}".`;
  const among = (definitions: readonly AttDef[]): AttDef | undefined =>
    meantBy(written, definitions, ({ name }) => name, "", at.namespaces);

  const present = spec && among(generation.attributes.of(spec).all.map(({ definition }) => definition));
  if (present?.altIdents[0]) {
    const used = renamed(present.name, present, targetLang);
    if (nameKey(used) !== nameKey(present.name))
      return renamedAnswer(summary, written, showName(used), present.altIdents[0]);
  }

  const above = spec ? obstacles.attDefsAbove(spec) : [];
  const original =
    among(above) ?? above.find((each) => showName(renamed(each.name, each, targetLang)) === written);
  const inRelease = spec && release && original?.mode !== "add" ? attDefsIn(release, spec.ident) : undefined;
  const released = among([...(inRelease?.keys() ?? [])]);
  const name = (original ?? released)?.name ?? nameWritten(written, "", at.namespaces);
  const ident =
    (original ?? released)?.ident ?? (name?.ns === XML ? `xml:${name.local}` : (name?.local ?? written));
  const lack: Lack = !name
    ? hopeless(
        `the prefix of "${written}" is not declared. Ask with the namespace in braces, as in {urn:example}name.`,
      )
    : { kind: "attribute", element, name, ident, released };
  const inTheWay = spec && original && obstacles.ofAttribute(spec, ident);
  if (inTheWay) return { summary, steps: inTheWay, lack };

  const compiled = compiledSourceOf(generation.odd);
  const declarer = released && inRelease?.get(released);
  if (compiled?.schemaSpec && released && declarer) {
    const steps = [
      {
        text: `the attribute is left out of ${shortName(compiled.url)}, a compiled ODD which this ODD builds on`,
        at: compiled.schemaSpec,
      },
      {
        text: `in TEI ${compiled.teiVersion}, "${declarer.ident}" declares it for "${elementName}"`,
        at: released.at,
      },
    ];
    return { summary, steps, lack };
  }

  const unknowable = isCompiled ? at : !release && compiled?.schemaSpec;
  const doubts = unknowable
    ? [
        {
          text: "this ODD is a compiled one, and its original may have left the attribute out",
          at: unknowable,
        },
      ]
    : [];
  const others = examined
    .attributesOf(element)
    .flatMap((term) => plainNames(term.name).map((each) => showName(each)));
  const text = spec
    ? `neither "${elementName}" nor any of its classes declares it`
    : `the RELAX NG pattern of "${elementName}" does not declare it`;
  return {
    summary: didYouMean(summary, written, others).text,
    steps: [{ text, at: spec?.at ?? element.at }, ...doubts],
    lack,
  };
}

function forValue(
  { elementName, element, written, value }: AttributeQuestion & { readonly value: string },
  term: AttributeTerm,
  attribute: Attribute | undefined,
  { automaton, routes, generation }: ExaminedOdd,
): Answer {
  const subject = `"${written}" on "${elementName}"`;
  const definition = attribute?.definition;
  const outer = automaton.leaves(term.content);
  const leaves = automaton.flattenLists(outer);
  const words = outer.some(({ kind }) => kind === "list") ? tokens(value) : [value];
  const leafFor = (word: string): Term | undefined => leaves.find((leaf) => automaton.accepts(leaf, word));
  const { source } = term.source;

  if (automaton.accepts(term.content, value)) {
    const steps = [...new Set(words.map(leafFor))].flatMap((leaf): Pointer[] => {
      if (leaf?.kind !== "datum") {
        const text = leaf ? "its value is any text" : "its value may be empty";
        return [{ text, at: definition?.datatype?.at ?? source.at }];
      }
      const { source: datum } = leaf;
      const route = source.kind === "attribute" ? routes.from(source.content).get(datum) : undefined;
      const text =
        datum.kind === "value"
          ? `"${datum.value}" is a listed value`
          : `it is of the type ${describeDatatype(datum)}`;
      return [...stepsOf(route ?? [], "the attribute", routes), { text, at: datum.at }];
    });
    return { summary: `"${value}" is a valid value for ${subject}.`, steps };
  }

  const refusal = `"${value}" is not a valid value for ${subject}.`;
  const strangers = words.filter((word) => !leafFor(word)).map(collapse);
  const list = definition?.valList;
  const old = liveItems(list).find(
    (item) => strangers.includes(item.ident) && usedValue(item, generation) !== item.ident,
  );
  if (old) return renamedAnswer(refusal, old.ident, usedValue(old, generation), old.altIdents[0] ?? old.at);

  const literals = leaves.flatMap((leaf) =>
    leaf.kind === "datum" && leaf.source.kind === "value" ? leaf.source.value : [],
  );
  const deletions = (list?.items ?? []).filter(
    ({ ident, mode }) => mode === "delete" && strangers.includes(ident),
  );
  const limit = {
    text: `it takes only ${describeTerm(term.content)}`,
    at: (list?.type === "closed" ? list : definition?.datatype)?.at ?? source.at,
  };
  const reason = whyNoListHelps(value, strangers, leaves);
  const lack: Lack = reason
    ? hopeless(reason)
    : { kind: "values", element, term, attribute, values: strangers };
  return {
    summary: didYouMean(refusal, strangers[0] ?? value, literals).text,
    steps: [...deletions.map(({ ident, at }) => ({ text: `the value "${ident}" is deleted`, at })), limit],
    lack,
  };
}

/** Says why a value cannot be allowed by adding its unknown words to the attribute's list, if it cannot. */
function whyNoListHelps(
  value: string,
  strangers: readonly string[],
  leaves: readonly Term[],
): string | undefined {
  if (illegalCharacter.test(value)) return "the value has a character that XML does not allow.";
  if (leaves.some((leaf) => leaf.kind === "datum" && idTypeOf(leaf.source)))
    return "an ID, and a reference to one, must be an XML name without a colon.";
  return strangers.length === 0
    ? "the number or the order of its words is wrong, which only another datatype can allow."
    : undefined;
}
