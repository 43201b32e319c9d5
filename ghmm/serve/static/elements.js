// Builds the page's elements. Users' text enters them only as text nodes.
"use strict";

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

// A table row whose last cell is a number.
function row(...cells) {
  const number = element("td", { className: "number" }, cells.pop());
  return element("tr", {}, ...cells.map((cell) => element("td", { dir: "auto" }, cell)), number);
}

function percent(probability) {
  return probability < 0.001 ? "<0.1%" : `${(100 * probability).toFixed(1).replace("100.0", "100")}%`;
}
