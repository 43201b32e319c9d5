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
  const model = byId("model").value || null;
  try {
    const [readings, trellis, explanation] = await Promise.all([
      post("suggest", { model, text, k: READINGS }, signal),
      post("trellis", { model, text }, signal).catch((error) => error),
      post("explain", { model, text, versus }, signal).catch((error) => error),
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

async function listModels() {
  const health = await (await fetch("health")).json();
  const names = [health.model, ...Object.keys(health.models).filter((name) => name !== health.model)];
  if (names.length < 2) return;
  fill("model", names.map((name) => element("option", { value: name }, name)));
  byId("model-choice").hidden = false;
}

listModels().catch(() => {}); // the default model answers, or else `update` shows the fault
byId("model").addEventListener("change", changed);
byId("text").addEventListener("input", textChanged);
byId("versus").addEventListener("input", changed);
byId("example").addEventListener("click", () => {
  byId("text").value = EXAMPLE;
  textChanged();
});
changed(); // the browser may have put back a text
