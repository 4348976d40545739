import { attDefsOf } from "../odd/specs.js";
import { locateAttribute } from "../xml/locate.js";
import { removingAttribute } from "../xml/repairs.js";
import { attribute } from "../xml/tree.js";
import type { Subject } from "./subject.js";

/** An attribute does not share its element's namespace, so an attDef that states that namespace is almost always a slip. */
export function strayNamespace({ own, odd, attributes, isOwn, diagnostics }: Subject): void {
  for (const spec of own) {
    const before = attDefsOf(odd.originals.get(spec)?.attList);
    for (const { definition, overrides } of attributes.of(spec).own) {
      const { at, ident, name } = definition;
      const stated = attribute(at, "ns");
      if (!stated || name.prefix || stated !== (spec.ns ?? odd.ns) || !isOwn(at)) continue;

      const earlier = overrides?.definition ?? before.find((each) => each.ident === ident);
      // The Guidelines advise a namespace for a project's own attributes, and its own elements may share that.
      if (earlier ? earlier.name.ns === stated : stated !== odd.ns) continue;

      const text = `@ns puts "${ident}" into the namespace of the elements, so a text must write it with a prefix, and a plain @${ident} is not allowed. Remove @ns, unless that is meant.`;
      // A change takes away an attribute that texts may have, while a new attribute takes away nothing.
      diagnostics.report(earlier ? "warning" : "note", "stray-namespace", locateAttribute(at, "ns"), {
        text,
        repair: removingAttribute(at, "ns"),
      });
    }
  }
}
