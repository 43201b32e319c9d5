// Draws the answer of POST /trellis as SVG. Labels enter it only as text nodes.
"use strict";

function percent(probability) {
  return probability < 0.001 ? "<0.1%" : `${(100 * probability).toFixed(1).replace("100.0", "100")}%`;
}

function drawTrellis({ columns, boxes, links }) {
  const [MARGIN, GAP, HEADING, ROW, BOX, LEAST_WIDTH] = [2, 40, 38, 54, 43, 60];

  function shape(name, attributes, ...children) {
    const node = document.createElementNS("http://www.w3.org/2000/svg", name);
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    node.append(...children);
    return node;
  }

  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `bold 14px ${getComputedStyle(document.body).fontFamily}`;
  const widths = columns.map(() => LEAST_WIDTH);
  const rows = columns.map(() => 0);
  for (const box of boxes) {
    widths[box.column] = Math.max(widths[box.column], ruler.measureText(box.label).width + 20);
    rows[box.column] = Math.max(rows[box.column], box.row + 1);
  }
  const lefts = [MARGIN];
  for (const width of widths) lefts.push(lefts.at(-1) + width + GAP);
  const centre = (column) => lefts[column] + widths[column] / 2;
  const middle = (box) => HEADING + ROW * box.row + BOX / 2;

  const headings = columns.flatMap(({ label, hidden_states: hidden }, column) => [
    shape("text", { class: "heading", x: centre(column), y: 18 }, label),
    shape("line", { x1: lefts[column], x2: lefts[column] + widths[column], y1: 27, y2: 27 }),
    shape("text", { class: "small", x: centre(column), y: HEADING + ROW * rows[column] + 5 }, hidden ? `+${hidden} more` : ""),
  ]);
  const curves = links.map((link) => {
    const [source, target] = [boxes[link.source], boxes[link.target]];
    const [end, from, to] = [lefts[target.column], middle(source), middle(target)];
    return shape("path", {
      d: `M ${end - GAP} ${from} C ${end - GAP / 2} ${from} ${end - GAP / 2} ${to} ${end} ${to}`,
      "stroke-width": link.best ? 3.2 : 0.7 + 2.4 * Math.sqrt(link.posterior),
      "stroke-opacity": link.best ? 1 : 0.14 + 0.45 * Math.sqrt(link.posterior),
    });
  });
  const states = boxes.map((box) =>
    shape(
      "g",
      { class: box.best ? `${box.type} best` : box.type },
      shape("title", {}, box.type),
      shape("rect", { x: lefts[box.column], y: middle(box) - BOX / 2, width: widths[box.column], height: BOX, rx: 7 }),
      shape("text", { class: "label", x: centre(box.column), y: middle(box) - 2 }, box.label),
      shape("text", { class: "small", x: centre(box.column), y: middle(box) + 14 }, percent(box.posterior)),
    ),
  );
  const size = { width: lefts.at(-1) - GAP + MARGIN, height: HEADING + ROW * Math.max(...rows) + 14 };
  const description = { role: "img", "aria-label": "The likeliest states of each word, and the best path" };
  return shape("svg", { ...size, ...description }, ...headings, ...curves, ...states);
}
