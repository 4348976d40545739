(() => {
  const search = document.querySelector(".search");
  const input = search.querySelector("input");
  const results = search.querySelector(".results");
  const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const bare = (text) => fold(text).replace(/[<>@]/g, "").trim();
  const entries = window.odd2rngIndex.map(([name, href, description]) => {
    return { name, href, description, key: bare(name), text: fold(`${name} ${description}`) };
  });

  /** An exact name comes first, then names that start with the query or hold it, then descriptions. */
  function find(query) {
    const key = bare(query);
    const words = key.split(/\s+/);
    const sigil = /^[<@]/.exec(query)?.[0] ?? "";
    const rank = (entry) =>
      [entry.key === key, entry.key.startsWith(key), entry.key.includes(key), true].indexOf(true);
    return entries
      .filter((entry) => entry.name.startsWith(sigil) && words.every((word) => entry.text.includes(word)))
      .sort((one, other) => rank(one) - rank(other))
      .slice(0, 30);
  }

  function create(tag, ...children) {
    const element = document.createElement(tag);
    element.append(...children);
    return element;
  }

  function show() {
    const query = input.value.trim();
    const items = find(query).map(({ name, href, description }) => {
      const link = create("a", create("strong", name), " ", create("span", description));
      link.href = href;
      return create("li", link);
    });
    results.replaceChildren(...(items.length > 0 ? items : [create("li", results.dataset.none)]));
    results.hidden = query === "";
  }

  search.hidden = false;
  input.addEventListener("input", show);
  search.addEventListener("keydown", (event) => {
    const stops = [input, ...(results.hidden ? [] : results.querySelectorAll("a"))];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops[stops.indexOf(document.activeElement) + step]?.focus();
    } else if (event.key === "Enter" && event.target === input) stops[1]?.click();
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
