(() => {
  const search = document.querySelector(".search");
  const input = search.querySelector("input");
  const results = search.querySelector(".results");
  const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const bare = (text) =>
    fold(text)
      .replace(/[<>@"]/g, "")
      .trim();
  let entries;

  /** The index is large, so a page loads it only when its reader turns to the search. */
  async function load() {
    if (!window.odd2rngIndex) {
      const script = Object.assign(document.createElement("script"), { src: search.dataset.index });
      document.head.append(script);
      await new Promise((done) => script.addEventListener("load", done));
    }
    return window.odd2rngIndex.map(([name, href, description, more = ""]) => {
      const brief = fold(`${name} ${description}`);
      return { name, href, description, more, key: bare(name), brief, text: `${brief} ${fold(more)}` };
    });
  }

  /** An exact name comes first, then names that start with the query or hold it, then descriptions, then the prose. */
  async function find(query) {
    const key = bare(query);
    const words = key.split(/\s+/);
    const sigil = /^[<@"]/.exec(query)?.[0] ?? "";
    const holdsAll = (text) => words.every((word) => text.includes(word));
    const rank = ({ key: name, brief, text }) =>
      [
        name === key,
        name.startsWith(key),
        name.includes(key),
        brief.includes(key),
        text.includes(key),
        true,
      ].indexOf(true);

    entries ??= load();
    return (await entries)
      .filter(({ name, text }) => name.startsWith(sigil) && holdsAll(text))
      .map((entry) => ({ entry, rank: rank(entry) }))
      .sort((one, other) => one.rank - other.rank)
      .slice(0, 30)
      .map(({ entry }) =>
        holdsAll(entry.brief) ? entry : { ...entry, description: excerpt(entry, [key, ...words]) },
      );
  }

  function excerpt({ more, brief }, words) {
    const folded = fold(more);
    const found = words.filter((word) => !brief.includes(word)).map((word) => folded.indexOf(word));
    const at = Math.max(0, found.find((index) => index >= 0) ?? 0);
    const start = at < 20 ? 0 : more.lastIndexOf(" ", at - 12) + 1;
    return `${start > 0 ? "… " : ""}${more.slice(start, start + 140)}`;
  }

  function create(tag, ...children) {
    const element = document.createElement(tag);
    element.append(...children);
    return element;
  }

  async function show() {
    const query = input.value.trim();
    const items = (await find(query)).map(({ name, href, description }) => {
      const link = create("a", create("strong", name), " ", create("span", description));
      link.href = href;
      return create("li", link);
    });
    results.replaceChildren(...(items.length > 0 ? items : [create("li", results.dataset.none)]));
    results.hidden = query === "";
  }

  search.hidden = false;
  input.addEventListener("input", show);
  input.addEventListener("focus", () => {
    entries ??= load();
  });
  search.addEventListener("keydown", (event) => {
    const stops = [input, ...(results.hidden ? [] : results.querySelectorAll("a"))];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops[stops.indexOf(document.activeElement) + step]?.focus();
    } else if (event.key === "Enter" && event.target === input)
      show().then(() => results.querySelector("a")?.click());
    else if (event.key === "Escape") {
      input.focus();
      results.hidden = true;
    }
  });
  document.addEventListener("click", (event) => {
    if (event.target === input) show();
    else results.hidden = true;
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === input || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    input.select();
    input.focus();
  });

  // The syntax that a reader picks is kept from page to page, where the browser allows storage.
  try {
    const syntax = sessionStorage.getItem("odd2rng-syntax");
    for (const button of document.querySelectorAll(".switch > input")) {
      if (button.value === syntax) button.checked = true;
    }
    document.addEventListener("change", ({ target }) => {
      if (target.matches(".switch > input")) sessionStorage.setItem("odd2rng-syntax", target.value);
    });
  } catch {}
})();
