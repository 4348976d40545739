import { atMostOne, atomize, describe, isNode, type Sequence, Untyped } from "../data/values.js";
import { typeError, unsupported } from "../errors.js";
import type { SequenceType } from "../syntax/syntax.js";
import { casts, mustCast } from "./cast.js";

/** Each of these gives undefined for a type that is not supported. */
type Conversion<Result> = ((value: Sequence) => Result) | undefined;

function fits({ length }: Sequence, { occurs }: SequenceType): boolean {
  return length === 1 || occurs === "*" || occurs === (length === 0 ? "?" : "+");
}

export function instanceTest(type: SequenceType): Conversion<boolean> {
  const { item } = type;
  if (typeof item !== "object") return undefined;
  return (value) => fits(value, type) && value.every((each) => isNode(each) && each.passes(item));
}

export function castableTest(type: SequenceType): Conversion<boolean> {
  const cast = typeof type.item === "string" ? casts.get(type.item) : undefined;
  return cast && ((value) => fits(value, type) && value.every((each) => cast(atomize(each)) !== undefined));
}

export function castTo(type: SequenceType): Conversion<Sequence> {
  const name = typeof type.item === "string" ? type.item : "";
  const cast = casts.get(name);
  if (!cast) return undefined;

  return (value) => {
    const item = atMostOne(value, `a cast to xs:${name}`);
    if (item !== undefined) return [mustCast(cast, atomize(item), name)];
    return type.occurs === "?" ? value : typeError(`nothing cannot be cast to xs:${name}`);
  };
}

const primitives: Readonly<Record<string, string>> = {
  string: "string",
  boolean: "boolean",
  bigint: "integer",
  number: "double",
};

/** What a variable's `as` does to its value: XPath 3.1, 3.1.5.2. */
export function coerceTo(type: SequenceType): Conversion<Sequence> {
  const refuse = (value: Sequence): never =>
    typeError(`${describe(value)} is not of the type that @as states`);
  const isInstance = instanceTest(type);
  if (isInstance) return (value) => (isInstance(value) ? value : refuse(value));

  const name = typeof type.item === "string" ? type.item : "";
  const cast = casts.get(name);
  if (!cast) return undefined;
  return (value) =>
    (fits(value, type) ? value : refuse(value)).map(atomize).map((each) => {
      if (each instanceof Untyped) return mustCast(cast, each, name);
      return primitives[typeof each] === name ? each : unsupported();
    });
}
