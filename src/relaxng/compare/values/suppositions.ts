// The bounds and literals in a comparison cut an ordered type into points and intervals, within each of which they all
// hold or fail alike. This file chooses one value to stand for each, so that several ranges together can cover another.
import { noNamespaces } from "../../../xml/tree.js";
import type { TimelinePoint } from "../../../xsd-types/temporal.js";
import { momentReaders, mostZoneMinutes } from "../../../xsd-types/temporal.js";
import type { ValueCondition } from "./conditions.js";
import { isFloating, ordersOf } from "./conditions.js";

/**
 * Splits what is known of a text into suppositions, one of which is true. `all` has each condition in the comparison.
 * Returns none if there is nothing to split.
 */
export function suppositionsOf(
  given: readonly ValueCondition[],
  all: readonly ValueCondition[],
): (readonly ValueCondition[])[] {
  const [first] = given;
  const isInexact = first && (isFloating(first.typeName) || momentReaders.has(first.typeName));
  if (!isInexact || given.some(({ name }) => name === "value")) return [];

  const keys = all
    .filter(({ type, name }) => type === first.type && (name === "value" || ordersOf[name]))
    .map(({ type, value }) => type.key(value, noNamespaces));
  if (keys.length === 0) return [];

  const name = isFloating(first.typeName) ? "value" : "position";
  const values = name === "value" ? numbersAmong(keys, first.typeName) : positionsAmong(keys);
  return values.map((value) => [{ ...first, name, value }, ...given]);
}

function withMiddles(cuts: readonly number[]): number[] {
  const points = [...new Set(cuts)].filter(Number.isFinite).sort((one, other) => one - other);
  return [...points, ...points.slice(1).map((point, index) => point / 2 + (points[index] ?? 0) / 2)];
}

function numbersAmong(keys: readonly string[], typeName: string): string[] {
  const greatest = typeName === "float" ? 2 ** 128 - 2 ** 104 : Number.MAX_VALUE;
  return [...withMiddles([-greatest, ...keys.map(Number), greatest]).map(String), "INF", "-INF", "NaN"];
}

/** The order of two moments of which only one has a time zone changes where they are the greatest zone apart. */
function positionsAmong(keys: readonly string[]): string[] {
  const reach = mostZoneMinutes * 60;
  const bounds = keys.map((key): TimelinePoint => JSON.parse(key));
  return [false, true].flatMap((hasZone) => {
    const cuts = bounds.flatMap(({ seconds, ...bound }) =>
      bound.hasZone === hasZone ? seconds : [seconds - reach, seconds + reach],
    );
    return withMiddles([-Number.MAX_VALUE, ...cuts, Number.MAX_VALUE]).map((seconds) =>
      JSON.stringify({ seconds, hasZone }),
    );
  });
}
