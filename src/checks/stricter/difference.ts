import type { Location } from "../../diagnostics/location.js";

/** A place where odd2rng obeys the ODD and the TEI Stylesheets do less. */
export interface Difference {
  readonly at: Location;
  /** What they do. */
  readonly theirs: string;
  /** A text that passed, and may now fail. */
  readonly fails: string;
  /** How to keep the old result. */
  readonly remedy: string;
}
