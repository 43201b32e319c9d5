// Draws the answer of POST /trellis as SVG. Labels enter it only as text nodes.
"use strict";

function drawTrellis({ columns, boxes, links }) {
  const MARGIN = 2, GAP = 30, HEADING = 38, ROW = 54, BOX = 43, MIN_WIDTH = 104; // pixels

  function shape(name, attributes, ...children) {
    const node = document.createElementNS("http://www.w3.org/2000/svg", name);
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    node.append(...children);
    return node;
  }

  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `bold 14px ${getComputedStyle(document.body).fontFamily}`;
  const widths = columns.map(() => MIN_WIDTH);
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
      shape("text", { class: "small", x: centre(box.column), y: middle(box) + 14 }, `posterior ${percent(box.posterior)}`),
    ),
  );
  const size = { width: lefts.at(-1) - GAP + MARGIN, height: HEADING + ROW * Math.max(...rows) + 14 };
  const description = { role: "img", "aria-label": "The likeliest states of each word, and the best path" };
  return shape("svg", { ...size, ...description }, ...headings, ...curves, ...states);
}

function showTrellis(trellis) {
  const drawn = trellis.columns?.length > 0;
  fill("trellis", drawn ? [drawTrellis(trellis)] : []);
  let note = drawn ? "" : "The text has no words.";
  if (trellis.hidden_columns) note = `… and ${trellis.hidden_columns.toLocaleString("en")} more columns`;
  if (trellis instanceof Error) note = `Not drawn (${trellis.message}).`;
  byId("trellis-note").textContent = note;
  showScrolling();
}

// Many browsers hide scroll bars, so the page itself shows on which sides the trellis goes on.
function showScrolling() {
  const { scrollLeft, scrollWidth, clientWidth, classList } = byId("trellis");
  const more = { left: scrollLeft > 1, right: scrollLeft + clientWidth < scrollWidth - 1 };
  byId("trellis-scrolling").hidden = !more.left && !more.right;
  for (const side of ["left", "right"]) {
    classList.toggle(`more-${side}`, more[side]);
    byId(`trellis-${side}`).disabled = !more[side];
  }
}

byId("trellis").addEventListener("scroll", showScrolling);
new ResizeObserver(showScrolling).observe(byId("trellis"));
for (const [side, sign] of [["left", -1], ["right", 1]]) {
  byId(`trellis-${side}`).addEventListener("click", () => {
    byId("trellis").scrollBy({ left: sign * 0.7 * byId("trellis").clientWidth, behavior: "smooth" });
  });
}
