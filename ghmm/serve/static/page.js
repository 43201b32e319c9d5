// Asks the server as the user types, and hands its answers to the other scripts.
"use strict";

const EXAMPLE = "Teh cora lreef is beau tiful inthe morning";
const PAUSE_MS = 150;
const READINGS = 5;

async function post(path, body, signal) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body), signal };
  const response = await fetch(path, request).catch(() => {
    throw new Error("The server does not answer.");
  });
  if (response.ok) return response.json();
  const problem = await response.json().catch(() => ({}));
  throw new Error(problem.detail ?? `The server answered with status ${response.status}.`);
}

function showOnly(shown) {
  for (const id of ["hint", "problem", "results"]) byId(id).hidden = id !== shown;
}

async function update(signal) {
  const text = byId("text").value;
  if (signal.aborted) return;
  if (!text.trim()) return showOnly("hint");
  const versus = byId("versus").value.trim() ? byId("versus").value : null;
  try {
    const [readings, trellis, explanation] = await Promise.all([
      post("suggest", { text, k: READINGS }, signal),
      post("trellis", { text }, signal).catch((error) => error),
      post("explain", { text, versus }, signal).catch((error) => error),
    ]);
    if (signal.aborted) return;
    showOnly("results");
    showReadings(readings, askWhyNot);
    showTrellis(trellis);
    showExplanation(explanation);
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

function textChanged() {
  byId("versus").value = ""; // it was a reading of the old text
  changed();
}

function askWhyNot(reading) {
  byId("versus").value = reading;
  byId("why").scrollIntoView({ behavior: "smooth" });
  changed();
}

byId("text").addEventListener("input", textChanged);
byId("versus").addEventListener("input", changed);
byId("example").addEventListener("click", () => {
  byId("text").value = EXAMPLE;
  textChanged();
});
changed(); // the browser may have put back a text
