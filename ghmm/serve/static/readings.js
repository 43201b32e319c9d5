// Shows the answer of POST /suggest: the correction, its edits, and the other readings.
// Offsets count code points, so `characters` is the typed text as an array of them, not as UTF-16.
"use strict";

const EDITS_SHOWN = 8; // until the user asks for all
const DIFFERENCES_SHOWN = 3; // of each alternative
const MAX_CONTEXT = 20; // characters of the word on each side of a difference

function markedCorrection(characters, { edits, unknown }) {
  const between = (start, end) => characters.slice(start, end).join("");
  const spans = [...edits, ...unknown.map(([start, end]) => ({ start, end }))].sort((a, b) => a.start - b.start);
  const nodes = [];
  let done = 0;
  for (const { start, end, type, typed, replacement, confidence } of spans) {
    nodes.push(
      between(done, start),
      type
        ? element("mark", { className: type, title: `${typed}: ${type}, confidence ${percent(confidence)}` }, replacement)
        : element("span", { className: "unknown", title: "Unknown word, kept" }, between(start, end)),
    );
    done = end;
  }
  return [...nodes, between(done)];
}

// The [start, end] ranges of the typed text that are covered by an edit which only one of two readings makes.
function differingRanges(one, other) {
  const unshared = new Map();
  for (const edit of [...one.edits, ...other.edits]) {
    const key = `${edit.start} ${edit.end} ${edit.replacement}`;
    if (!unshared.delete(key)) unshared.set(key, edit);
  }
  const ranges = [];
  for (const { start, end } of [...unshared.values()].sort((a, b) => a.start - b.start)) {
    const last = ranges.at(-1);
    if (last && start <= last[1] + 1) last[1] = Math.max(last[1], end);
    else ranges.push([start, end]);
  }
  return ranges;
}

// What `reading` has in place of a range of the typed text, in bold, between the words on either side.
function excerpt(reading, [start, end]) {
  const growth = (edit) => Array.from(edit.replacement).length - (edit.end - edit.start);
  const moved = (offset) => reading.edits.reduce((sum, edit) => sum + (edit.end <= offset ? growth(edit) : 0), offset);
  const output = Array.from(reading.text);
  const [from, to] = [moved(start), moved(end)];
  const before = output.slice(Math.max(0, from - MAX_CONTEXT), from).join("").match(/\S*\s*$/u)[0];
  const after = output.slice(to, to + MAX_CONTEXT).join("").match(/^\s*\S*/u)[0];
  const context = (text) => element("span", { className: "context" }, text.replace(/\s+/gu, " "));
  return element(
    "div",
    {},
    context(Array.from(before).length < from ? `…\u00a0${before}` : before),
    element("b", {}, output.slice(from, to).join("")),
    context(to + Array.from(after).length < output.length ? `${after}\u00a0…` : after),
  );
}

function alternativeRow(reading, best, askWhyNot) {
  const ranges = differingRanges(reading, best);
  const lines = ranges.slice(0, DIFFERENCES_SHOWN).map((range) => excerpt(reading, range));
  const rest = ranges.length - lines.length;
  if (rest) lines.push(element("div", { className: "context" }, `and ${rest} more`));
  const whyNot = element("button", { type: "button", onclick: () => askWhyNot(reading.text) }, "Why not?");
  return row(element("div", {}, ...lines), whyNot, percent(reading.probability));
}

function showEdits(edits, count) {
  byId("no-edits").hidden = edits.length > 0;
  byId("some-edits").hidden = edits.length === 0;
  fill("edits", edits.slice(0, count).map((edit) => {
    const type = element("span", { className: `tag ${edit.type}` }, edit.type);
    return row(element("del", {}, edit.typed), edit.replacement, type, percent(edit.confidence));
  }));
  Object.assign(byId("all-edits"), {
    hidden: edits.length <= count,
    textContent: `Show all ${edits.length.toLocaleString("en")} edits`,
    onclick: () => showEdits(edits, Infinity),
  });
}

// `askWhyNot` is called with the text of an alternative that the user asks about.
function showReadings({ typed, suggestions: [best, ...others] }, askWhyNot) {
  fill("corrected", markedCorrection(Array.from(typed), best));
  showEdits(best.edits, EDITS_SHOWN);
  fill("alternatives", [
    row(element("span", { className: "context" }, "The correction above"), "", percent(best.probability)),
    ...others.map((reading) => alternativeRow(reading, best, askWhyNot)),
  ]);
}
