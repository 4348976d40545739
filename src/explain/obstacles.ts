import type { Generation } from "../compile/generation.js";
import { Diagnostics } from "../diagnostics/diagnostics.js";
import { shortName } from "../diagnostics/location.js";
import type { Pointer } from "../diagnostics/message.js";
import type { OddEdit } from "../odd/edit/odd-edit.js";
import { specName } from "../odd/edit/odd-edit.js";
import { lastStep } from "../odd/history.js";
import { word } from "../odd/read/read-values.js";
import type { AttDef, Content, Spec } from "../odd/specs.js";
import { attDefsOf, expansions, kindNames, membershipsOf } from "../odd/specs.js";
import { sourcesBehind, versionsBehind } from "../odd/unify/chain.js";
import { removalOfSpec } from "../odd/unify/left-out.js";
import type { UnifiedOdd } from "../odd/unify/unify.js";
import { best } from "../relaxng/compare/smallest.js";
import { memoised } from "../relaxng/remember.js";
import type { XmlElement } from "../xml/tree.js";
import { attribute, descendants } from "../xml/tree.js";

/** An obstacle is a declaration that keeps out of the schema something that the source has. */
export interface Obstacle extends Pointer {
  readonly at: XmlElement;
  /** This edit removes the obstacle. It has not been tried, and may do harm. */
  readonly edit: OddEdit;
}

/** Compares a customization with its sources, to find why the schema lacks something that they have. */
export class Obstacles {
  readonly #odd: UnifiedOdd;
  /** Faults in a source are irrelevant here, so they are collected and never shown. */
  readonly #ignoredDiagnostics = new Diagnostics();

  constructor({ odd }: Generation) {
    this.#odd = odd;
  }

  /** Returns a spec as the nearest source of the chain has it, or else as it stood when it was deleted. */
  readonly offered: (ident: string) => Spec | undefined = memoised(
    (ident) => this.#behind(ident)[0]?.spec ?? this.#odd.deleted.findLast((spec) => spec.ident === ident),
  );

  readonly #behind = memoised((ident: string) =>
    versionsBehind(this.#odd, ident, undefined, this.#ignoredDiagnostics),
  );

  readonly ofSpec: (ident: string) => Obstacle | undefined = memoised((ident) => {
    const odd = this.#odd;
    const spec = odd.specs.named(ident).length === 0 && this.offered(ident);
    if (!spec) return undefined;

    // The ODD that left the spec out is the one of the chain that selects from the nearest source that has it.
    const source = this.#behind(ident)[0]?.source;
    const chain = [odd, ...sourcesBehind(odd).flatMap(({ unified }) => unified ?? [])];
    const culprit = chain.find(({ sources }) => source && sources.includes(source)) ?? odd;
    const edit = {
      kind: "includeSpec",
      spec: specName(spec),
      ...(culprit !== odd && { source: source?.url }),
    } as const;
    const subject = `the ${kindNames[spec.kind]} "${ident}"`;
    const removed = removalOfSpec(culprit, ident, this.#ignoredDiagnostics);
    if (!removed) {
      const { selections, at } = culprit.customization;
      const text = spec.module
        ? `${subject} is in the module "${spec.module}", which is not selected`
        : `${subject} is not selected`;
      return this.#obstacle(text, selections.at(-1)?.at ?? at, edit);
    }

    const { at } = lastStep(removed);
    if (removed.reason === "deleted") return this.#obstacle(`${subject} is deleted`, at, edit);
    const list = attribute(at, "include") === undefined ? "names it in @except" : "lacks it in @include";
    return this.#obstacle(`${subject} is left out: the moduleRef for "${spec.module}" ${list}`, at, edit);
  });

  /** Makes an obstacle. If it lies in an earlier ODD of a chain, its text names that ODD. */
  #obstacle(text: string, at: XmlElement, edit: OddEdit): Obstacle {
    const parent = sourcesBehind(this.#odd).find(({ unified, schemaSpec }) =>
      unified ? unified.customization.holds(at) : schemaSpec?.file === at.file,
    );
    return {
      text: parent ? `${text} (in ${shortName(parent.url)}, which this ODD builds on)` : text,
      at,
      edit,
    };
  }

  /**
   * Returns the fewest obstacles that keep an element out of a content model, or undefined if the source does not allow
   * it there either.
   */
  ofChild(parent: Spec, ident: string): Obstacle[] | undefined {
    const downward = this.#contentOf(parent.ident);
    const paths = [...this.#lineage(ident)].flatMap(([name, upward]) => {
      const rest = name === parent.ident ? undefined : downward.get(name);
      return rest ? [[...new Set([...upward, ...rest])]] : [];
    });
    return best(paths, ({ length }) => length);
  }

  /** Returns the fewest obstacles that keep a spec out of a class, or undefined if the source has it there neither. */
  ofMember(ident: string, className: string): Obstacle[] | undefined {
    return this.#lineage(ident).get(className);
  }

  /** Maps each spec that an element's content refers to, also through macros, to the obstacles on the path there. */
  readonly #contentOf = memoised((ident: string) =>
    this.#leastObstructedPaths(ident, (name) => {
      const [now, original] = this.#versionsOf(name);
      const spec = now ?? original;
      if (spec?.kind === "class" || (name !== ident && spec?.kind !== "macro")) return [];

      const replaced =
        now?.content &&
        this.#obstacle(`the content model of "${name}" is replaced`, now.content.at, {
          kind: "restoreContent",
          owner: specName(now),
        });
      return [
        ...keysIn(spec?.content).map((key) => ({ key })),
        ...keysIn(original?.content).map((key) => ({ key, obstacle: replaced })),
      ];
    }),
  );

  /** Returns the attDefs that a spec and its classes have, in the schema or in the source. */
  attDefsAbove(spec: Spec): AttDef[] {
    return [...this.#lineage(spec.ident).keys()]
      .flatMap((name) => this.#versionsOf(name))
      .flatMap((version) => attDefsOf(version?.attList));
  }

  ofAttribute(spec: Spec, ident: string): Obstacle[] | undefined {
    const lineage = [...this.#lineage(spec.ident)];
    const declares = (version: Spec | undefined): AttDef | undefined =>
      attDefsOf(version?.attList).find((each) => each.ident === ident);
    const including = (owner: Spec): OddEdit => ({
      kind: "includeAttribute",
      owner: specName(owner),
      attribute: ident,
    });
    const deletions = lineage.flatMap(([name, obstacles]): Obstacle[] => {
      const [now] = this.#versionsOf(name);
      const definition = declares(now);
      const dropped = now?.removedAttributes.find((each) => each.ident === ident);
      const at = definition?.mode === "delete" ? definition.at : dropped && lastStep(dropped).at;
      if (!now || !at || obstacles.length > 0) return [];
      const text = `the attribute "${ident}" is ${dropped ? "left out of" : "deleted from"} "${name}"`;
      return [this.#obstacle(text, at, including(now))];
    });

    const paths = lineage.flatMap(([name, obstacles]) => {
      const [now, original] = this.#versionsOf(name);
      if (declares(original)?.mode !== "add" && declares(now)?.mode !== "add") return [];
      if (!now || declares(now) || now.removedAttributes.some((each) => each.ident === ident))
        return [obstacles];

      const text = `"${name}" is replaced, without the attribute "${ident}"`;
      return [[...obstacles, this.#obstacle(text, lastStep(now).at, including(now))]];
    });
    const found = [...deletions, ...(best(paths, ({ length }) => length) ?? [])];
    return found.length > 0 ? found : undefined;
  }

  /** The original of a spec that the schema has is the one at the start of the chain, before any ODD changed it. */
  #versionsOf(ident: string): [now: Spec | undefined, original: Spec | undefined] {
    const [now] = this.#odd.specs.named(ident);
    const isChanged = now && this.#odd.sources.some(({ unified }) => unified);
    return [now, (isChanged ? this.#behind(ident).at(-1)?.spec : undefined) ?? this.offered(ident)];
  }

  /**
   * Maps a spec, and each class that it belongs to in the schema or in the source, to the obstacles on the path there.
   */
  readonly #lineage = memoised((ident: string) =>
    this.#leastObstructedPaths(ident, (name) => {
      const [now, original] = this.#versionsOf(name);
      const kept = [now ?? original ?? []]
        .flat()
        .flatMap(membershipsOf)
        .map(({ key }) => ({ key }));
      const lost = (now && original ? membershipsOf(original) : []).map(({ key }) => {
        const removed = now?.removedMemberships.findLast((each) => each.ident === key);
        const obstacle =
          now &&
          this.#obstacle(`"${name}" is no longer a member of "${key}"`, lastStep(removed ?? now).at, {
            kind: "joinClass",
            member: specName(now),
            className: key,
          });
        return { key, obstacle };
      });
      return [...kept, ...lost];
    }),
  );

  /** Maps every name that the links lead to from `start` to the obstacles on its least obstructed path. */
  #leastObstructedPaths(
    start: string,
    linksOf: (name: string) => readonly { key: string; obstacle?: Obstacle | undefined }[],
  ): Map<string, Obstacle[]> {
    const paths = new Map<string, Obstacle[]>([[start, [this.ofSpec(start) ?? []].flat()]]);
    const waiting = [start];
    for (const name of waiting) {
      for (const { key, obstacle } of linksOf(name)) {
        const path = [...(paths.get(name) ?? []), ...[obstacle ?? [], this.ofSpec(key) ?? []].flat()];
        if (path.length >= (paths.get(key)?.length ?? Number.POSITIVE_INFINITY)) continue;
        paths.set(key, path);
        waiting.push(key);
      }
    }
    return paths;
  }
}

const expansionSuffix = new RegExp(`_(${expansions.join("|")})$`);

/** Returns the ident of the spec that a pattern's name stands for, as `model.pLike` for `model.pLike_sequence`. */
export function withoutExpansion(name: string): string {
  return name.replace(expansionSuffix, "");
}

/** Returns the idents of the specs that a content model refers to, in ODD or in RELAX NG. */
export function keysIn(content: Pick<Content, "at"> | undefined): string[] {
  return (content ? descendants(content.at) : []).flatMap((each) => {
    const key = each.local === "ref" ? word(each, "name") : word(each, "key");
    return key === undefined ? [] : withoutExpansion(key);
  });
}
