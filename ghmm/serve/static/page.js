// Asks the server as the user types, and shows its answers. Users' text enters the page only as text nodes.
"use strict";

const EXAMPLE = "Teh cora lreef is beau tiful inthe morning";
const PAUSE_MS = 150;
const ALTERNATIVES = 5;
const SHORT_TEXT = 90; // characters up to which alternatives are shown whole
const CONTEXT = 20; // characters shown on each side of what sets an alternative apart

const byId = (id) => document.getElementById(id);

function element(name, properties, ...children) {
  const node = Object.assign(document.createElement(name), properties);
  node.append(...children);
  return node;
}

function fill(id, nodes) {
  byId(id).replaceChildren();
  for (const node of nodes) byId(id).append(node); // too many, perhaps, for one call
}

const row = (...cells) => element("tr", {}, ...cells.map((cell) => element("td", { dir: "auto" }, cell)));

async function post(path, body, signal) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body), signal };
  const response = await fetch(path, request).catch(() => {
    throw new Error("The server does not answer.");
  });
  if (response.ok) return response.json();
  const problem = await response.json().catch(() => ({}));
  throw new Error(problem.detail ?? `The server answered with status ${response.status}.`);
}

// Offsets count code points, so `characters` is the typed text as an array of them, not as UTF-16.
function marked(characters, { edits, unknown = [] }, from = 0, to = characters.length) {
  const between = (start, end) => characters.slice(start, end).join("");
  const spans = [...edits, ...unknown.map(([start, end]) => ({ start, end }))].sort((a, b) => a.start - b.start);
  const nodes = new DocumentFragment();
  let done = from;
  for (const span of spans.filter(({ start, end }) => end > from && start < to)) {
    const title = span.type ? `${span.typed}: ${span.type}, ${percent(span.confidence)}` : "Unknown word, kept";
    nodes.append(
      between(done, span.start),
      span.type
        ? element("mark", { className: span.type, title }, span.replacement)
        : element("span", { className: "unknown", title }, between(span.start, span.end)),
    );
    done = span.end;
  }
  nodes.append(between(done, to));
  if (from > 0) nodes.prepend("…");
  if (Math.max(done, to) < characters.length) nodes.append("…");
  return nodes;
}

// The ranges of the typed text around the edits that only one of two readings makes.
function differences(readings) {
  const lone = new Map();
  for (const edit of readings.flatMap(({ edits }) => edits)) {
    const key = `${edit.start} ${edit.end} ${edit.replacement}`;
    if (!lone.delete(key)) lone.set(key, edit);
  }
  const ranges = [];
  for (const { start, end } of [...lone.values()].sort((a, b) => a.start - b.start)) {
    const last = ranges.at(-1);
    if (last && start - CONTEXT <= last[1]) last[1] = Math.max(last[1], end + CONTEXT);
    else ranges.push([Math.max(0, start - CONTEXT), end + CONTEXT]);
  }
  return ranges.length ? ranges : [[0, SHORT_TEXT]];
}

function showReadings({ typed, suggestions }) {
  const characters = Array.from(typed);
  const [best] = suggestions;
  fill("corrected", [marked(characters, best)]);
  byId("no-edits").hidden = best.edits.length > 0;
  fill("edits", best.edits.map((edit) => {
    const type = element("span", { className: `tag ${edit.type}` }, edit.type);
    return row(element("del", {}, edit.typed), edit.replacement, type, percent(edit.confidence));
  }));
  fill("alternatives", suggestions.map((reading) => {
    const rival = reading === best ? suggestions[1] ?? best : best;
    const ranges = characters.length > SHORT_TEXT ? differences([reading, rival]) : [[0, characters.length]];
    const excerpts = ranges.map((range) => element("div", {}, marked(characters, { edits: reading.edits }, ...range)));
    return row(element("div", {}, ...excerpts), percent(reading.probability));
  }));
}

function showTrellis(trellis) {
  const drawn = trellis.columns?.length > 0;
  fill("trellis", drawn ? [drawTrellis(trellis)] : []);
  let note = drawn ? "" : "The text has no words.";
  if (trellis.hidden_columns) note = `… and ${trellis.hidden_columns.toLocaleString("en")} more columns`;
  if (trellis instanceof Error) note = `Not drawn (${trellis.message}).`;
  byId("trellis-note").textContent = note;
}

function showOnly(shown) {
  for (const id of ["hint", "problem", "results"]) byId(id).hidden = id !== shown;
}

async function update(signal) {
  const text = byId("text").value;
  if (signal.aborted) return;
  if (!text.trim()) return showOnly("hint");
  try {
    const [readings, trellis] = await Promise.all([
      post("suggest", { text, k: ALTERNATIVES }, signal),
      post("trellis", { text }, signal).catch((error) => error),
    ]);
    if (signal.aborted) return;
    showReadings(readings);
    showTrellis(trellis);
    showOnly("results");
  } catch (error) {
    if (signal.aborted) return;
    byId("problem").textContent = error.message;
    showOnly("problem");
  }
}

let latest = new AbortController();

function changed() {
  latest.abort(); // a late answer must not replace a newer one
  latest = new AbortController();
  setTimeout(update, PAUSE_MS, latest.signal);
}

byId("text").addEventListener("input", changed);
byId("example").addEventListener("click", () => {
  byId("text").value = EXAMPLE;
  changed();
});
changed(); // the browser may have put back a text
