import type { CompiledOdd } from "../compile/compiled-odd.js";
import type { Generation } from "../compile/generation.js";
import type { Spec } from "../odd/specs.js";
import type { OpenedSource } from "../odd/unify/unify.js";
import type { AttributeTerm } from "../relaxng/compare/grammar-automaton.js";
import { GrammarAutomaton } from "../relaxng/compare/grammar-automaton.js";
import type { SimpleElement } from "../relaxng/model/simplify.js";
import { Obstacles } from "./obstacles.js";
import { Routes } from "./routes.js";

/** This is a compiled ODD, with what answers and remedies need to know about the documents that it accepts. */
export class ExaminedOdd {
  readonly schema: CompiledOdd;
  /** This is the release of TEI that a compiled ODD of the chain was made from, if it has been read. */
  readonly release: OpenedSource | undefined;
  readonly generation: Generation;
  readonly automaton: GrammarAutomaton;
  readonly routes: Routes;
  readonly obstacles: Obstacles;
  /** These are the elements that the grammar declares, whether or not a document can hold them. */
  readonly declared: readonly SimpleElement[];
  /** This maps each element that a valid document can hold to a shortest path from a root to it. */
  readonly paths: ReadonlyMap<SimpleElement, readonly SimpleElement[]>;

  constructor(schema: CompiledOdd, release?: OpenedSource) {
    const { checked, grammar, generated } = schema;
    this.schema = schema;
    this.release = release;
    this.generation = generated.generation;
    this.automaton = new GrammarAutomaton(checked);
    this.routes = new Routes(schema);
    this.obstacles = new Obstacles(generated.generation);

    const defined = [...grammar.defines.values()].flatMap(({ pattern }) =>
      pattern.kind === "element" ? checked.simple.simplify(pattern) : [],
    );
    this.declared = [...new Set([...checked.elements, ...defined.filter((each) => each.kind === "element")])];

    const roots = this.automaton.smallest.besides(checked.simple.start).keys();
    const paths = new Map([...roots].map((root) => [root, [root]]));
    for (const [parent, path] of paths)
      for (const child of this.childrenOf(parent)) if (!paths.has(child)) paths.set(child, [...path, child]);
    this.paths = paths;
  }

  childrenOf(parent: SimpleElement): SimpleElement[] {
    return [...this.automaton.smallest.besides(this.schema.checked.simple.contentOf(parent)).keys()];
  }

  attributesOf(element: SimpleElement): readonly AttributeTerm[] {
    const { automaton } = this;
    return automaton.attributesIn(automaton.terms.contentOf(element));
  }

  elementOf(spec: Spec): SimpleElement | undefined {
    return this.declared.find((each) => this.routes.specOf(each) === spec);
  }
}
