// The shapes and labels of a Gantt chart. Bars of one look share one path, so that thousands of them stay quick.

const DONE = "#b8bec8";
const LOOKS = {
  done: { fill: DONE },
  running: { fill: "none", stroke: BLUE, "stroke-width": 2.5 },
  pin: { fill: INK, stroke: "#fff", "stroke-width": 0.8 },
  wait: { fill: "#fff", stroke: MUTED, "stroke-width": 0.8 },
  closed: { fill: CLOSED },
  window: { fill: "none", stroke: INK, "stroke-width": 1.2 },
  trip: { fill: INK },
  pause: { fill: MUTED },
  setup: { fill: "url(#setup)", stroke: MUTED, "stroke-width": 0.5 },
  maintenance: { fill: "url(#maintenance)", stroke: INK, "stroke-width": 0.5 },
  late: { fill: ACCENT },
  release: { fill: "#fff", stroke: INK },
  join: { fill: "#fff", stroke: INK },
  level: { fill: "#5aa9d6" },
  full: { fill: "#f0a868" },
  capacity: { fill: INK },
  empty: { fill: "#fff", stroke: MUTED, "stroke-width": 0.8 },
  due: { fill: INK, stroke: "#fff", "stroke-width": 0.5 },
};
const bracket = (left, right, y) => `M${left} ${y - 5}v5H${right}v-5`;
const dashes = (left, length, y) => Array.from({ length: Math.ceil(length / 5) }, (_, at) => box(left + 5 * at, y - 0.75, Math.min(2.5, length - 5 * at), 1.5)).join("");
const arrowhead = (x, y) => `M${x - 3} ${y - 4}l7 4l-7 4z`;
const pointer = (x, y) => `M${x - 5} ${y}h10l-5 8z`;

function drawItem(paths, labels, gantt, item, middle) {
  const { x, rowHeight } = gantt;
  const left = Math.max(x.from, x(item.start));
  const length = Math.max(item.start === item.end ? 2 : 0.9, Math.min(x.to, x(item.end)) - left);
  // Of the slivers that share a pixel, one of a kind is enough.
  if (length < 1 && item.start < item.end && view.job === null && !view.critical && !view.onlyLate) {
    const pixel = `${middle} ${Math.floor(left)}`;
    if (gantt.lastSliver[item.kind] === pixel) return;
    gantt.lastSliver[item.kind] = pixel;
  }
  const faded = isFaded(item);
  let look = LOOKS[item.kind];
  if (item.kind === "operation") {
    look = { fill: gantt.colourOf(item), stroke: "#fff", "stroke-width": length > 4 ? 0.8 : 0 };
    if (item.state === "running") look = { ...LOOKS.running, fill: look.fill };
    if (!faded && gantt.tall) labelTallBar(labels, gantt, item, left + length / 2, middle, length - 4);
    else if (!faded && (!item.unlabelled || (view.day && gantt.by === "resource"))) labelBar(labels, gantt, item, left + length / 2, middle, length - 4);
    if (gantt.by === "machine" && isOfLateJob(item)) drawItem(paths, labels, gantt, { ...item, kind: "late" }, middle);
    if (item.pinned && item.start === (item.of ?? item).start) drawItem(paths, labels, gantt, { ...item, kind: "pin" }, middle);
  }
  if (item.takes && ["machine", "job"].includes(gantt.by) && item.kind === "operation" && item.start === (item.of ?? item).start && item.start >= x.low) {
    drawItem(paths, labels, gantt, { ...item, kind: "join" }, middle);
  }
  if (item.kind === "ride") {
    look = { fill: gantt.colourOf(item), stroke: "#fff", "stroke-width": length > 4 ? 0.8 : 0 };
    if (!faded) labelRide(labels, gantt, item, left + length / 2, middle, length - 4);
  }
  if (gantt.by === "resource" && ["setup", "maintenance"].includes(item.kind) && !faded && length > 12 && textWidth(gantt.nameOf(item), 11) <= length - 4) {
    write(labels, left + length / 2, middle, gantt.nameOf(item), "middle", { class: "bar haloed" });
  }
  if (item.kind === "maintenance" && item.name && gantt.tall && !faded && length > 40) {
    write(labels, left + length / 2, middle, shortened(item.name, length - 8, 11), "middle", { class: "bar haloed" });
  }
  const outlined = item.critical && view.critical && ["operation", "maintenance"].includes(item.kind);
  if (outlined) look = { ...look, stroke: INK, "stroke-width": length > 4 ? 1.5 : 0.6 };
  const key = [item.kind, look.fill, look["stroke-width"], outlined, faded].join();
  const layer = item.kind === "closed" ? 0 : ["window", "late", "capacity"].includes(item.kind) ? 3 : ["release", "due", "pin", "join"].includes(item.kind) ? 4 : 1 + (outlined || item.state === "running");
  if (!paths.has(key)) paths.set(key, { look: { ...look, opacity: faded ? 0.2 : 1, class: item.kind }, layer, shapes: [] });
  paths.get(key).shapes.push(shapeOf(item, left, length, middle, gantt));
}

const barHeight = ({ rowHeight, tall }, item) => rowHeight * (tall ? 0.55 + 0.42 * data.speeds[item.speed].height : data.speeds[item.speed].height);

function shapeOf(item, left, length, middle, gantt) {
  const { rowHeight } = gantt;
  const bar = (height) => box(left, middle - height / 2, length, height);
  switch (item.kind) {
    case "operation": return bar(barHeight(gantt, item));
    case "pin": return diamond(left, middle - barHeight(gantt, item) / 2, 4);
    case "wait": return bar(4);
    case "maintenance": return bar(rowHeight * 0.62);
    case "setup": return bar(rowHeight * (gantt.by === "resource" ? 0.62 : 0.4));
    case "join": return arrowhead(left, middle);
    case "ride": return bar(rowHeight * 0.7);
    case "empty": return bar(rowHeight * 0.3);
    case "level":
    case "full": return box(left, middle + rowHeight * (0.5 - 0.85 * item.share), length, 0.85 * rowHeight * item.share);
    case "capacity": return box(left, middle - 0.35 * rowHeight - 1, length, 1);
    case "trip": return bar(rowHeight > 20 ? 2.5 : 1.5);
    case "pause": return dashes(left, length, middle);
    case "window": return bracket(left, left + length, middle + 0.46 * rowHeight);
    case "late": return box(left, middle + (gantt.tall ? 0.44 : 0.39) * rowHeight, length, Math.min(3, Math.max(2, 0.09 * rowHeight)));
    case "release": return circle(left, middle, 3);
    case "due": return pointer(left, middle - rowHeight / 2);
    default: return bar(rowHeight);
  }
}

const inkOf = (gantt, item) => data.inks[gantt.colourOf(item)] ?? INK;

// In a day's view: order and step, part and description, a line each. A narrow bar is labelled upwards.
function labelTallBar(labels, gantt, item, x, y, room) {
  const [job, height] = [data.jobs[item.job], barHeight(gantt, item)];
  const put = (text, size, weight, down, more) => write(labels, x, y + down, text, "middle", { class: "bar", style: `fill: ${inkOf(gantt, item)}; font-size: ${size}px; font-weight: ${weight}`, ...more });
  const full = `${job.name}·${stepName(item)}`;
  if (room < height - 4 && textWidth(job.name, 11, 600) > room) {
    const text = textWidth(full, 10) <= height - 4 ? full : ending(job.name, height - 4, 10);
    if (room >= 6) put(text, 10, 400, 0, { transform: `rotate(-90 ${x} ${y})` });
    return;
  }
  const fits = textWidth(full, 11, 600) <= room;
  const lot = orderText({ part: job.part, quantity: job.part && job.quantity });
  const part = textWidth(lot, 11) <= room ? lot : job.part;
  const lines = [fits ? full : job.name, part, fits ? item.name : [stepName(item), item.name].filter(Boolean).join(" ")].filter(Boolean);
  lines.forEach((text, at) => put((at ? shortened : ending)(text, room, 11, at ? 400 : 600), 11, at ? 400 : 600, 14 * (at - (lines.length - 1) / 2)));
}

// The longest label that fits. A number alone will do where the colour tells the job.
function labelBar(labels, gantt, item, x, y, room) {
  const size = Math.min(11, Math.floor(gantt.rowHeight * data.speeds[item.speed].height + 1));
  if (room < 6 || size < 8) return;
  const [name, step] = [gantt.nameOf(item), stepName(item)];
  const choices = gantt.by === "machine" ? [`${name}·${step}`, name] : gantt.by === "resource" ? [`${name}: ${stepLabel(item)}`, name] : [name];
  const label =
    choices.find((text) => textWidth(text, size) <= room) ??
    (room > 56 ? shortened(name, room, size) : gantt.keyed.length && gantt.by !== "resource" && textWidth(step, size) <= room ? step : "");
  if (label) write(labels, x, y, label, "middle", { class: "bar", style: `fill: ${inkOf(gantt, item)}; font-size: ${size}px` });
}

function labelRide(labels, gantt, item, x, y, room) {
  const [name, target] = [gantt.nameOf(item), data.machines[item.machine].name];
  const label = room >= 6 && [`${name}: ${item.source} → ${target}`, `${name} → ${target}`, name].find((text) => textWidth(text, 11) <= room);
  if (label) write(labels, x, y, label, "middle", { class: "bar", style: `fill: ${inkOf(gantt, item)}` });
}
