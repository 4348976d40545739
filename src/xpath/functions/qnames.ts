import { isQName, splitQName } from "../../xml/names.js";
import { collapse } from "../../xml/white-space.js";
import { prefixesOf } from "../data/nodes.js";
import { Annotated, anyUri, QName } from "../data/values.js";
import { raise } from "../errors.js";
import { resolveQName } from "../operators/cast.js";
import { type BuiltIns, define, element, maybeText, qName, requiredText, text } from "./define.js";

function checked(name: string): string {
  return isQName(collapse(name)) ? collapse(name) : raise("FOCA0002", `"${name}" is not a valid xs:QName`);
}

export const functions: BuiltIns = {
  QName: define([text, requiredText], (ns, name) => {
    const { prefix, local } = splitQName(checked(name));
    return prefix && !ns
      ? raise("FOCA0002", `"${name}" has a prefix and no namespace`)
      : new QName(ns, local, prefix);
  }),
  "resolve-QName": define([maybeText, element], (name, owner) =>
    name === undefined ? undefined : resolveQName(checked(name), prefixesOf(owner)),
  ),
  "prefix-from-QName": define([qName], (name) =>
    name?.prefix ? new Annotated("NCName", name.prefix) : undefined,
  ),
  "local-name-from-QName": define([qName], (name) => name && new Annotated("NCName", name.local)),
  "namespace-uri-from-QName": define([qName], (name) => name && anyUri(name.ns)),
  "namespace-uri-for-prefix": define([text, element], (prefix, owner) => {
    const uri = prefixesOf(owner).get(prefix);
    return uri === undefined ? undefined : anyUri(uri);
  }),
  "in-scope-prefixes": define([element], (owner) => [...prefixesOf(owner).keys()]),
};
