import { nodeInFocus } from "../compile/paths.js";
import type { Evaluation, Focus, StaticContext } from "../context.js";
import { Moment, type MomentType } from "../data/moments.js";
import type { TreeNode } from "../data/nodes.js";
import {
  type Atomic,
  atMostOne,
  atomize,
  describe,
  doubleOf,
  empty,
  type Item,
  type Numeric,
  nodesIn,
  type Sequence,
  stringOf,
  textIn,
  Untyped,
} from "../data/values.js";
import { typeError } from "../errors.js";
import { numericOf } from "../operators/arithmetic.js";
import { mustCast, numberOf, toMoment } from "../operators/cast.js";

/** One call, as its parameters see it. */
export interface Site {
  /** The function, for errors. */
  readonly name: string;
  readonly arity: number;
  readonly context: StaticContext;
  readonly focus: Focus;
  readonly evaluation: Evaluation;
  regex(source: string, flags: string): RegExp;
}

/** Converts an argument, which is undefined if it is not given: XPath 3.1, 3.1.5.2. */
type Parameter<Value> = (argument: Sequence | undefined, site: Site) => Value;

type Converted<Taken extends readonly Parameter<unknown>[]> = {
  [Index in keyof Taken]: Taken[Index] extends Parameter<infer Value> ? Value : never;
};

export interface BuiltIn {
  readonly least: number;
  readonly most: number;
  call(operands: readonly Sequence[], site: Site): Sequence;
}

/** A function that takes `least` or more of its parameters. Its body is given the site after them. */
export function define<const Taken extends readonly Parameter<unknown>[]>(
  parameters: Taken,
  body: (...values: [...Converted<Taken>, Site]) => Item | Sequence | undefined,
  least: number = parameters.length,
): BuiltIn {
  return {
    least,
    most: parameters.length,
    call(operands, site) {
      const values = parameters.map((convert, index) => convert(operands[index], site));
      const result: Item | Sequence | undefined = Reflect.apply(body, undefined, [...values, site]);
      return result === undefined ? empty : isSequence(result) ? result : [result];
    },
  };
}

export const items: Parameter<Sequence> = (argument) => argument ?? empty;

export const atomics: Parameter<readonly Atomic[]> = (argument = empty) => argument.map(atomize);

export const item: Parameter<Item | undefined> = (argument = empty, { name, context }) =>
  context.isCompatible ? argument[0] : atMostOne(argument, name);

export const maybeText: Parameter<string | undefined> = (argument, site) => {
  const given = item(argument, site);
  if (site.context.isCompatible) return stringOf(given ?? "");
  if (given === undefined) return undefined;
  return textIn(given) ?? typeError(`${site.name} takes a string, and is given ${describe([given])}`);
};

/** An xs:string?, of which the empty sequence counts as the empty string. */
export const text: Parameter<string> = (argument, site) => maybeText(argument, site) ?? "";

/** An xs:string. Only an argument that is not given at all counts as empty. */
export const requiredText: Parameter<string> = (argument, site) =>
  argument
    ? (maybeText(argument, site) ?? typeError(`${site.name} takes a string, and is given nothing`))
    : "";

export const numeric: Parameter<Numeric | undefined> = (argument, site) => {
  const given = item(argument, site);
  if (site.context.isCompatible) return numberOf(given);
  return given === undefined ? undefined : numericOf(given, site.name);
};

/** An xs:double. One that is not given sets no bound. */
export const double: Parameter<number> = (argument, site) =>
  argument
    ? doubleOf(numeric(argument, site) ?? typeError(`${site.name} takes a number, and is given nothing`))
    : Number.POSITIVE_INFINITY;

export const node: Parameter<TreeNode | undefined> = (argument, site) => {
  if (!argument) return nodeInFocus(site.focus.item);
  const given = item(argument, site);
  return given === undefined ? undefined : nodesIn([given], site.name)[0];
};

export function moment(type: MomentType): Parameter<Moment | undefined> {
  return (argument, site) => {
    const [value] = atomics([item(argument, site) ?? []].flat(), site);
    if (value instanceof Untyped) return mustCast(toMoment(type), value, type);
    if (value === undefined || (value instanceof Moment && value.type === type)) return value;
    return typeError(`${site.name} takes an xs:${type}, and is given ${describe([value])}`);
  };
}

/** The parameter, with the context item in place of a missing argument. */
export function orFocus<Value>(
  parameter: Parameter<Value>,
  convert = (each: Item): Item => each,
): Parameter<Value> {
  return (argument, site) => parameter(argument ?? [convert(site.focus.item)], site);
}

function isSequence(result: Item | Sequence): result is Sequence {
  return Array.isArray(result);
}
