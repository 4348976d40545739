import type { Namespaces, Tagged, XmlAttribute } from "./tree.js";

/** A start tag as it is written. Those that are written alike are, as a rule, one object. */
export interface StartTag {
  readonly name: string;
  readonly local: string;
  /** Their values are as they are written, and of their namespaces only that of `xml:` is known. */
  readonly attributes: readonly XmlAttribute[];
  /** Whether the attributes are just what they mean: none declares or needs a prefix, and no value needs normalizing. */
  readonly isPlain: boolean;
  readonly length: number;
  readonly isEmpty: boolean;
  /** What the tag meant where it was last met. So elements that start alike share their names and attributes. */
  resolved: ResolvedTag | undefined;
}

export interface ResolvedTag extends Tagged {
  readonly namespaces: Namespaces;
  readonly xmlBase: string | undefined;
  /** The namespace bindings around the element. */
  readonly outer: Namespaces;
}

/** For each set of namespace bindings, the sets that one more declaration makes of it. */
export type KnownScopes = Map<Namespaces, Map<string, Namespaces>>;
