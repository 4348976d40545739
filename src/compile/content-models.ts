import { SpecReader } from "../odd/read/read-specs.js";
import { type Content, isAttributeClass, type Particle, type Spec } from "../odd/specs.js";
import type { Definition } from "../relaxng/model/combine.js";
import { choice, group, interleave, type Pattern, ref, START } from "../relaxng/model/pattern.js";
import { checkSyntax } from "../relaxng/read/check-syntax.js";
import { type Host, PatternReader } from "../relaxng/read/read-grammar.js";
import { locateAttribute } from "../xml/locate.js";
import { TEI, XSD } from "../xml/namespaces.js";
import type { XmlElement } from "../xml/tree.js";
import { valuePatterns } from "./annotations.js";
import { AnyElements } from "./any-element.js";
import type { Generation } from "./generation.js";
import { definedNames, type ExternalParts } from "./imports/import-modules.js";
import { isSequence, spelledClassPattern } from "./model-classes.js";

const combiners = { sequence: group, alternate: choice, interleave } as const;
const referenceKinds = { elementRef: "element", macroRef: "macro", dataRef: "data" } as const;

interface Place {
  readonly owner: Spec;
  readonly autoPrefix: boolean;
}

/** Turns `content` and `datatype` into patterns. Undefined stands for a part whose references were all removed. */
export class ContentModels {
  readonly #generation: Generation;
  readonly #anyElements: AnyElements;
  readonly #nested: Definition[] = [];
  /** Embedded patterns that refer to other files, with those files inlined. */
  readonly #inlined: ReadonlyMap<XmlElement, XmlElement>;
  readonly #taken: Set<string>;

  readonly #importedElements: readonly string[];

  constructor(generation: Generation, { modules, inlined }: ExternalParts) {
    const imported = modules.flatMap(({ definitions }) => definitions);
    this.#importedElements = imported
      .filter(
        ({ name, pattern }) => name !== START && pattern.kind === "element" && pattern.name.kind === "name",
      )
      .map(({ name }) => name);
    this.#generation = generation;
    this.#anyElements = new AnyElements(generation);
    this.#inlined = inlined;
    this.#taken = new Set([
      ...definedNames(modules),
      ...generation.odd.specs.all.map((spec) => generation.names.stem(spec)),
    ]);
  }

  /** The defines that the content models so far have needed. */
  get definitions(): Definition[] {
    return [...this.#anyElements.defines, ...this.#nested];
  }

  /** One occurrence of the content: a datatype's own count is for the caller to apply. */
  pattern(content: Content | undefined, owner: Spec): Pattern | undefined {
    if (!content) return undefined;

    const parts = this.#particles(content.particles, { owner, autoPrefix: content.autoPrefix });
    if (parts.length === 0) this.#generation.removed.add(content.at);
    return parts.length > 0 ? group(parts, content.at) : undefined;
  }

  #particles(particles: readonly Particle[], place: Place, inAnyOrder = false): Pattern[] {
    const patterns: Pattern[] = [];
    for (const particle of particles) {
      const pattern = this.#particle(particle, place, inAnyOrder);
      if (pattern) patterns.push(pattern);
    }
    return patterns;
  }

  #particle(particle: Particle, place: Place, inAnyOrder = false): Pattern | undefined {
    const { removed, repeater } = this.#generation;
    const { min, max } = particle.occurs;
    const pattern = this.#once(particle, place, inAnyOrder && min === 1 && max === 1);
    if (!pattern) removed.add(particle.at);
    return pattern && repeater.repeat(pattern, particle.occurs, particle.at);
  }

  #once(particle: Particle, place: Place, inAnyOrder: boolean): Pattern | undefined {
    const generation = this.#generation;
    const { at } = particle;
    switch (particle.kind) {
      case "sequence":
      case "alternate":
      case "interleave": {
        // A group that has lost all its parts matches nothing at all, so a choice that holds it becomes optional.
        const parts = this.#particles(particle.parts, place, particle.kind === "interleave");
        return parts.length > 0 ? combiners[particle.kind](parts, at) : { kind: "empty", at };
      }
      case "elementRef":
      case "macroRef":
      case "dataRef": {
        const name = generation.references.key(particle.key, referenceKinds[particle.kind], place.owner, at);
        return name === undefined ? undefined : ref(name, at);
      }
      case "classRef":
        return this.#classRef(particle, place, inAnyOrder);
      case "xsdType":
        return { kind: "data", library: XSD, type: particle.name, params: particle.facets, at };
      case "externalType":
        return this.#externalType(particle.uri, at);
      case "anyElement":
        return this.#anyElements.pattern(particle, place.owner);
      case "valList":
        return choice(valuePatterns(particle.valList, generation), at);
      case "textNode":
        return { kind: "text", at };
      case "empty":
        return { kind: "empty", at };
      case "everyElement": {
        const own = generation.odd.specs.all
          .filter(({ kind }) => kind === "element")
          .map((spec) => generation.names.of(spec));
        return choice(
          [...own, ...this.#importedElements].map((name) => ref(name, at)),
          at,
        );
      }
      case "relaxng":
        return this.#embedded(at, place);
    }
  }

  #classRef(
    reference: Extract<Particle, { kind: "classRef" }>,
    { owner }: Place,
    inAnyOrder: boolean,
  ): Pattern | undefined {
    const generation = this.#generation;
    const { key, expand, include, except, at } = reference;
    const spec = generation.references.spec(key, "class");
    if (!spec || isAttributeClass(spec)) {
      const name = generation.references.key(key, "class", owner, at);
      return name === undefined ? undefined : ref(name, at);
    }
    // The members of an expanded class are parts of the unordered sequence that holds it.
    const isUnordered = inAnyOrder && isSequence(expand);
    return include || except || isUnordered
      ? spelledClassPattern(spec, reference, generation, isUnordered ? interleave : group)
      : ref(generation.names.of(spec, expand), at);
  }

  #externalType(uri: string, at: XmlElement): Pattern {
    const type = /^http:\/\/www\.w3\.org\/2001\/XMLSchema(?:-datatypes)?#(.+)$/.exec(uri)?.[1];
    if (type) return { kind: "data", library: XSD, type, params: [], at };

    const message = `the datatype "${uri}" is in no library that RELAX NG validators know, so any text is accepted.`;
    this.#generation.diagnostics.warning("datatype", locateAttribute(at, "ref"), message);
    return { kind: "data", library: XSD, type: "string", params: [], at };
  }

  #embedded(written: XmlElement, place: Place): Pattern | undefined {
    const { references, diagnostics, removed, odd } = this.#generation;
    const specReader = new SpecReader(diagnostics);
    const host: Host = {
      reference(name, at) {
        const found = references.pattern(name, place.autoPrefix, at, place.owner);
        return found === undefined ? undefined : ref(found, at);
      },
      claims: (element) => element.ns === TEI && specReader.particle(element) !== undefined,
      read: (element) => {
        const particle = specReader.particle(element);
        return particle && this.#particle(particle, place);
      },
      removed: (element) => removed.add(element),
    };

    checkSyntax(written, "pattern", diagnostics, true);
    const reader = new PatternReader(diagnostics, this.#taken, host);
    const pattern = reader.read(this.#inlined.get(written) ?? written, {
      ns: place.owner.ns ?? odd.ns,
      library: XSD,
    });
    this.#nested.push(...reader.definitions);
    return pattern;
  }
}
