// The search box: asks for completions after every key, and lets the arrow keys or a click choose one.
"use strict";

const COMPLETIONS = 6;

let latestSearch = new AbortController();

function showCompletions(texts) {
  const options = texts.map((text, place) => element("li", { id: `completion-${place}`, role: "option", dir: "auto" }, text));
  fill("completions", options);
  byId("completions").hidden = !texts.length;
  byId("search").ariaExpanded = String(texts.length > 0);
  byId("search").removeAttribute("aria-activedescendant");
}

function closeCompletions() {
  latestSearch.abort(); // a late answer must not replace a newer one
  showCompletions([]);
}

async function searchChanged() {
  const text = byId("search").value;
  if (!text.trim()) return closeCompletions();
  latestSearch.abort();
  latestSearch = new AbortController();
  const { signal } = latestSearch;
  const request = { model: byId("model").value || null, text, k: COMPLETIONS };
  const answer = await post("complete", request, signal).catch(() => ({ suggestions: [] }));
  if (!signal.aborted) showCompletions(answer.suggestions.map((reading) => reading.text));
}

function choose(option) {
  byId("search").value = option.textContent;
  closeCompletions();
}

function searchKeyPressed(event) {
  const options = [...byId("completions").children];
  const current = options.findIndex((option) => option.ariaSelected === "true");
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step && options.length) {
    event.preventDefault();
    const start = step < 0 ? options.length - 1 : 0; // if none is chosen yet
    const next = current < 0 ? options[start] : options.at((current + step) % options.length);
    for (const option of options) option.ariaSelected = String(option === next);
    byId("search").setAttribute("aria-activedescendant", next.id);
  } else if (event.key === "Enter" && options.length) {
    choose(options[Math.max(current, 0)]);
  } else if (event.key === "Escape") {
    closeCompletions();
  }
}

byId("search").addEventListener("input", searchChanged);
byId("search").addEventListener("keydown", searchKeyPressed);
byId("search").addEventListener("blur", closeCompletions);
byId("completions").addEventListener("mousedown", (event) => {
  event.preventDefault(); // the box keeps the focus
  if (event.target.role === "option") choose(event.target);
});
