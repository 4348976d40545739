/** Returns functions that make choices, which are the same in every run with this seed. The generator is Lehmer's. */
export function seeded(seed) {
  let state = (seed * 7919) % 2147483647;
  const below = (count) => {
    state = (state * 48271) % 2147483647;
    return Math.floor(state / 256) % count;
  };
  return { below, pick: (items) => (items.length > 0 ? items[below(items.length)] : undefined) };
}
