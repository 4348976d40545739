import { sampleName } from "../../dist/lib/relaxng/compare/smallest.js";
import { kindBits } from "../../dist/lib/relaxng/model/simplify.js";

/** A random document from a grammar, with about `size` elements. It has no name that only a wildcard allows. */
export function generate(side, seed, size) {
  const { smallest, checked, terms } = side;
  let [state, left] = [seed, size];
  const pick = (count) => {
    state = (state * 48_271) % 2_147_483_647;
    return (state >> 4) % count;
  };
  const isUsable = (pattern) => {
    if (pattern.kind === "element" || pattern.kind === "attribute") {
      const needsTarget = /^(IDREFS?|ENTITY|ENTITIES)$/.test(pattern.content?.source?.type);
      return pattern.name.kind === "name" && !needsTarget && Number.isFinite(smallest.sizeOf(pattern));
    }
    if (pattern.kind === "oneOrMore") return isUsable(pattern.content);
    return pattern.kind === "choice"
      ? pattern.parts.some(isUsable)
      : (pattern.parts?.every(isUsable) ?? pattern.kind !== "notAllowed");
  };

  const fill = (pattern, depth) => {
    const isFull = left <= 0 || depth > 7;
    switch (pattern.kind) {
      case "element":
        left--;
        return [
          {
            kind: "element",
            name: sampleName(pattern.name),
            items: fill(checked.simple.contentOf(pattern), depth + 1),
          },
        ];
      case "attribute": {
        const values = side
          .leaves(terms.from(pattern.content))
          .map(side.sampleOf)
          .filter((text) => side.accepts(terms.from(pattern.content), text));
        const [item] = smallest.fill(pattern);
        return [{ ...item, value: values[pick(values.length || 1)] ?? item.value }];
      }
      case "choice": {
        const usable = pattern.parts.filter(isUsable);
        const full = usable.filter(({ holds }) => holds & kindBits.element);
        const options = depth < 4 && full.length > 0 && pick(4) > 0 ? full : usable;
        const least = usable.reduce(
          (size, part) => Math.min(size, smallest.sizeOf(part)),
          Number.POSITIVE_INFINITY,
        );
        const chosen = isFull
          ? usable.find((part) => smallest.sizeOf(part) === least)
          : options[pick(options.length || 1)];
        return chosen && depth < 20 ? fill(chosen, depth) : smallest.fill(pattern);
      }
      case "oneOrMore": {
        const count = isFull || pattern.holds & kindBits.attribute ? 1 : 1 + pick(3);
        return Array.from({ length: count }, () => fill(pattern.content, depth)).flat();
      }
      case "group":
        return pattern.parts.flatMap((part) => fill(part, depth));
      case "interleave": {
        const queues = pattern.parts.map((part) => fill(part, depth));
        const items = [];
        for (
          let rest = queues.filter(({ length }) => length);
          rest.length > 0;
          rest = rest.filter(({ length }) => length)
        )
          items.push(rest[pick(rest.length)].shift());
        return items;
      }
      default:
        return pattern.kind === "text" ? [{ kind: "text", value: "text" }] : smallest.fill(pattern);
    }
  };
  return fill(checked.simple.start, 0)[0];
}
