// Elements, scales, axes, legends and the hover label. Text only ever enters the page as text nodes.

const [INK, MUTED, GRID, BLUE, ACCENT] = ["ink", "muted", "grid", "blue", "accent"].map((name) => `var(--${name})`);
const CLOSED = "#dfe2e7";
const byId = (id) => document.getElementById(id);
let printing = false;

function filled(node, parent, attributes, text) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(node);
}

const html = (parent, tag, attributes = {}, text) => filled(document.createElement(tag), parent, attributes, text);
const draw = (parent, tag, attributes = {}, text) =>
  filled(document.createElementNS(document.querySelector(".patterns").namespaceURI, tag), parent, attributes, text);
const write = (parent, x, y, text, anchor = "start", attributes = {}) =>
  draw(parent, "text", { x, y, "text-anchor": anchor, ...attributes }, text);
const stroke = (parent, d, colour, width = 1, attributes = {}) =>
  draw(parent, "path", { d, fill: "none", stroke: colour, "stroke-width": width, ...attributes });
const box = (x, y, width, height) => `M${x.toFixed(1)} ${y.toFixed(1)}h${width.toFixed(1)}v${height.toFixed(1)}h${(-width).toFixed(1)}z`;

// Redraws a chart's place, if the page has it. The old chart stays until the new one is ready, or the page would jump.
function redraw(id, paint) {
  const place = byId(id);
  if (!place) return;
  const width = printing ? Number(place.dataset.printWidth ?? 480) : Math.max(240, place.clientWidth);
  const content = document.createDocumentFragment();
  paint(content, width);
  place.replaceChildren(content);
}

const chart = (place, width, height, label) =>
  draw(place, "svg", { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label });

function scale(low, high, from, to) {
  const place = (value) => from + ((value - low) / (high - low)) * (to - from);
  return Object.assign(place, { low, high, from, to, invert: (at) => low + ((at - from) / (to - from)) * (high - low) });
}

function padded(values) {
  const [low, high] = [smallest(values), largest(values)];
  const margin = 0.06 * (high - low) || 0.05 * high || 1;
  return [low - margin, high + margin];
}

function multiples(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.max(0, Math.floor(high / step + 1e-9) - first + 1) }, (_, n) => (first + n) * step);
}

function ticks(low, high, count, least = 0) {
  const rough = (high - low) / Math.max(2, count);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(1e-4, power * [1, 2, 5, 10].find((factor) => factor * power >= 0.8 * rough));
  return multiples(Math.max(least, low), high, step);
}

const widestNumber = (values) => largest([0, ...values.map((value) => textWidth(number(value), 11))]);

const isTickOf = (axis) => (value) => !axis.whole || Number.isInteger(value);

// Grid, numbers and titles around a plot. Returns its two scales.
function axes(svg, width, height, across, up) {
  const upTicks = up ? ticks(...up.range, height / 55).filter(isTickOf(up)) : [];
  const y = scale(...(up?.range ?? [0, 1]), height - 40, up ? 24 : 6);
  const x = scale(...across.range, 14 + widestNumber(upTicks), width - 16);
  for (const value of upTicks) {
    stroke(svg, `M${x.from} ${y(value)}H${x.to}`, GRID);
    write(svg, x.from - 6, y(value), number(value), "end", { class: "tick" });
  }
  for (const value of ticks(x.low, x.high, (x.to - x.from) / (45 + widestNumber([Math.round(x.high)]))).filter(isTickOf(across))) {
    stroke(svg, `M${x(value)} ${y.from}V${y.to}`, GRID);
    if (x(value) + widestNumber([value]) / 2 < width) write(svg, x(value), y.from + 11, number(value), "middle", { class: "tick" });
  }
  stroke(svg, `M${x.from} ${y.from}H${x.to}`, MUTED);
  write(svg, (x.from + x.to) / 2, height - 10, across.title, "middle");
  if (up) write(svg, 0, 9, up.title);
  return [x, y];
}

// Entries are [label, attributes of a path in a 20 × 16 square].
function legend(place, entries) {
  const list = html(place, "div", { class: "legend" });
  for (const [label, attributes] of entries) {
    const entry = html(list, "span");
    if (attributes) draw(draw(entry, "svg", { width: 20, height: 16 }), "path", { d: box(1, 2, 18, 12), ...attributes });
    entry.append(shortened(label, 320));
  }
}

function pointIn(svg, event) {
  const frame = svg.getBoundingClientRect();
  const zoom = svg.viewBox.baseVal.width / frame.width;
  return [(event.clientX - frame.left) * zoom, (event.clientY - frame.top) * zoom];
}

const hideTip = () => (byId("tip").hidden = true);

function showTip(event, lines) {
  const tip = byId("tip");
  tip.hidden = !lines;
  if (!lines) return;
  tip.replaceChildren();
  for (const line of lines.filter(Boolean)) html(tip, "div", {}, line);
  const { clientWidth, clientHeight } = document.documentElement;
  const below = event.clientY + 18 + tip.offsetHeight < clientHeight;
  tip.style.left = `${Math.max(4, Math.min(event.clientX + 14, clientWidth - tip.offsetWidth - 4))}px`;
  tip.style.top = `${Math.max(4, below ? event.clientY + 18 : event.clientY - tip.offsetHeight - 12)}px`;
}

// `linesAt(x, y)` gives the hover label for a point of the chart, or nothing. A tap shows it too.
function explainOnHover(svg, linesAt) {
  svg.onpointermove = svg.onpointerdown = (event) => showTip(event, linesAt(...pointIn(svg, event)));
  svg.onpointerleave = (event) => event.pointerType === "mouse" && hideTip();
}

// Long lists are cut into even blocks, each of which has its own axis and fits a printed page.
function inBlocks(rows, most) {
  const size = Math.ceil(rows.length / Math.ceil(rows.length / most));
  return multiples(0, rows.length - 1, size).map((first) => rows.slice(first, first + size));
}
