import { TEI } from "../../../xml/namespaces.js";
import { attribute, textOf } from "../../../xml/tree.js";
import { collapse, isBlank, tokens } from "../../../xml/white-space.js";
import { html, joined } from "../html.js";
import type { Rule } from "./prose.js";

function wrapIn(tag: "em" | "code" | "q" | "cite" | "dfn" | "strong" | "del" | "ins" | "var" | "kbd"): Rule {
  return (element, prose) => html`<${tag}>${prose.children(element)}</${tag}>`;
}

const renditions: readonly (readonly [RegExp, string])[] = [
  [/^(b|bold|strong)$/, "strong"],
  [/^(sup|super|superscript)$/, "sup"],
  [/^(sub|subscript)$/, "sub"],
  [/^(u|ul|underlined?)$/, "u"],
  [/^(code|tt|typewriter|monospace)$/, "code"],
];

export const phraseRules: Readonly<Record<string, Rule>> = {
  ...Object.fromEntries(["emph", "foreign", "mentioned"].map((name) => [name, wrapIn("em")])),
  ...Object.fromEntries(["q", "soCalled", "said"].map((name) => [name, wrapIn("q")])),
  ...Object.fromEntries(["code", "val", "formula"].map((name) => [name, wrapIn("code")])),
  title: (element, prose) => wrapIn(attribute(element, "level") === "a" ? "q" : "cite")(element, prose),
  term: wrapIn("dfn"),
  label: wrapIn("strong"),
  del: wrapIn("del"),
  add: wrapIn("ins"),
  lb: () => html`<br>`,
  index: () => "",
  hi(element, prose) {
    const words = tokens(
      attribute(element, "rend") ?? attribute(element, "rendition")?.replace(/simple:|#/g, ""),
    );
    const tag = renditions.find(([pattern]) => words.some((word) => pattern.test(word)))?.[1] ?? "em";
    return html`<${tag}>${prose.children(element)}</${tag}>`;
  },
  gi(element, { site }) {
    const name = collapse(textOf(element));
    const spec =
      /^(TEI)?$/i.test(attribute(element, "scheme") ?? "") || site.generation.odd.ns !== TEI
        ? site.find(name, "element")
        : undefined;
    return html`<code class="gi">${spec ? site.link(spec, `<${name}>`) : `<${name}>`}</code>`;
  },
  att(element, prose) {
    const name = collapse(textOf(element)).replace(/^@/, "");
    const href = prose.attributeHref(name);
    return html`<code class="att">${href ? html`<a href="${href}">@${name}</a>` : `@${name}`}</code>`;
  },
  ident(element, { site }) {
    const name = collapse(textOf(element));
    const spec = site.find(name);
    return html`<code>${spec ? site.link(spec, name) : name}</code>`;
  },
  tag(element) {
    const brackets = { end: ["</", ">"], empty: ["<", "/>"], pi: ["<?", "?>"], comment: ["<!--", "-->"] };
    const [open, close] = Object.entries(brackets).find(
      ([type]) => type === attribute(element, "type"),
    )?.[1] ?? ["<", ">"];
    return html`<code>${open}${textOf(element).replace(/^\?|\?$/g, "")}${close}</code>`;
  },
  ptr: (element, prose) =>
    joined(
      tokens(attribute(element, "target")).map((target) => prose.link(target, element)),
      ", ",
    ),
  ref(element, prose) {
    const [target] = tokens(attribute(element, "target"));
    const isEmpty = element.children.every((child) => child.kind === "text" && isBlank(child.value));
    if (target === undefined) return prose.children(element);
    // A link cannot hold a link, so a name inside one is only text.
    const holdsLink = element.children.some(
      (child) => child.kind === "element" && ["gi", "att", "ident", "ref", "ptr"].includes(child.local),
    );
    return prose.link(
      target,
      element,
      isEmpty ? undefined : holdsLink ? textOf(element) : prose.children(element),
    );
  },
  note: (element, prose) =>
    /^(inline|display)$/.test(attribute(element, "place") ?? "")
      ? prose.aside(element)
      : prose.footnote(element),
};
