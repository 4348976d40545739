import { inLanguage, isDeprecationInfo, languageOf, proseOf } from "../../../odd/prose.js";
import type { Identified } from "../../../odd/specs.js";
import { type Fragment, Html, html, joined, render } from "../html.js";
import type { Label } from "../labels.js";
import type { Prose } from "../prose/prose.js";
import type { Site } from "../site.js";

export type Row = readonly [Label, Fragment];

/** Labelled rows, without those that are empty. */
export function facts(site: Site, rows: readonly Row[], className = "facts"): Fragment {
  const filled = rows.flatMap(([label, content]) => {
    const markup = render(content);
    return markup ? [html`<dt>${site.label(label)}</dt><dd>${new Html(markup)}</dd>`] : [];
  });
  return filled.length > 0 && html`<dl class="${className}">${filled}</dl>`;
}

export function deprecation({ validUntil, prose: all }: Identified, prose: Prose): Fragment {
  if (!validUntil) return undefined;
  const reason = prose.phrases(inLanguage(all.filter(isDeprecationInfo), prose.site.generation.language));
  return html`<div class="deprecated"><strong>${prose.site.label("deprecated")} ${validUntil}.</strong> ${reason}</div>`;
}

export function equivalents({ equivs }: Identified, prose: Prose): Fragment {
  return equivs.map(({ name, uri, filter, mimeType, predicate, at }) => {
    const parts = [
      name && html`<code>${name}</code>`,
      uri && prose.link(uri, at, uri),
      predicate && html`<code>[${predicate}]</code>`,
      filter && html`→ <code>${filter}</code>`,
      mimeType && `(${mimeType})`,
    ];
    return html`<div>${joined(parts)}</div>`;
  });
}

export function notes(owner: Identified, prose: Prose): Fragment {
  return proseOf(owner, "remarks", prose.site.generation.language).map(
    (remarks) => html`<div${prose.lang(remarks)}>${prose.children(remarks)}</div>`,
  );
}

/** Those in the language, and those that suit any: "und" and "mul" mark examples that are not tied to one. */
export function examples(owner: Identified, prose: Prose): Fragment {
  const all = owner.prose.filter(({ local }) => local === "exemplum");
  const neutral = all.filter((each) => ["und", "mul", undefined].includes(languageOf(each)));
  const tagged = inLanguage(
    all.filter((each) => !neutral.includes(each)),
    prose.site.generation.language,
  );
  const wanted = ["en", prose.site.generation.language].map((each) => each.slice(0, 2));
  const suited =
    neutral.length === 0
      ? tagged
      : tagged.filter((each) => wanted.includes(languageOf(each)?.slice(0, 2) ?? ""));
  return all
    .filter((each) => neutral.includes(each) || suited.includes(each))
    .map((each) => html`<div class="example"${prose.lang(each)}>${prose.children(each)}</div>`);
}
