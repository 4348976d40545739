import { NotLoaded } from "./errors.js";

/** Loads the modules that few rules need, each when a rule first needs it. */
export class LazyCode {
  readonly #loaded = new Map<unknown, unknown>();

  /** Gives what `load` gives, or throws NotLoaded if that has not been awaited yet. */
  get<Code>(load: () => Promise<Code>): Code {
    if (this.#loaded.has(load)) return this.#loaded.get(load) as Code;
    throw new NotLoaded(async () => {
      this.#loaded.set(load, await load());
    });
  }
}
