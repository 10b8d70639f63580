// The two Gantt charts. Bars of one look share one path, so that thousands of them stay quick.

const MOST_SPEED_KEYS = 8;
const LOOKS = {
  closed: { fill: CLOSED },
  window: { fill: "none", stroke: INK, "stroke-width": 1.2 },
  trip: { fill: INK },
  pause: { fill: MUTED },
  setup: { fill: "url(#setup)", stroke: MUTED, "stroke-width": 0.5 },
  maintenance: { fill: "url(#maintenance)", stroke: INK, "stroke-width": 0.5 },
  late: { fill: ACCENT },
  release: { fill: "#fff", stroke: INK },
  due: { fill: INK, stroke: "#fff", "stroke-width": 0.5 },
};
const bracket = (left, right, y) => `M${left} ${y - 5}v5H${right}v-5`;
const dashes = (left, length, y) => Array.from({ length: Math.ceil(length / 5) }, (_, at) => box(left + 5 * at, y - 0.75, Math.min(2.5, length - 5 * at), 1.5)).join("");
const pointer = (x, y) => `M${x - 5} ${y}h10l-5 8z`;

// Work that pauses is a bar for each stretch, of which the longest has the label, and a thin line between them.
function withPauses(item) {
  if (!item.pause) return [item];
  const bars = worked(item).map((bar) => ({ ...bar, of: item }));
  const longest = bars.reduce((most, bar) => (bar.end - bar.start > most.end - most.start ? bar : most), bars[0]);
  const pauses = bars.map((bar, at) => ({ ...bar, kind: "pause", start: bar.end, end: bars[at + 1]?.start ?? item.end }));
  return [...bars.map((bar) => ({ ...bar, unlabelled: bar !== longest })), ...pauses.filter(({ start, end }) => start < end)];
}

function machineRows(plan) {
  const windows = plan.tasks.filter((task) => task.earliest < task.latest).map((task) => ({ ...task, kind: "window", start: task.earliest, end: task.latest, of: task }));
  const items = [...plan.setups.flatMap(withPauses), ...plan.tasks, ...plan.operations.flatMap(withPauses), ...windows];
  return grouped(items, "machine", data.machines.length).map((items, at) => ({ name: data.machines[at].name, items: [...calendarOf(at).closed, ...items] }));
}

function jobRows(plan) {
  return grouped([...plan.trips, ...plan.operations.flatMap(withPauses)], "job", data.jobs.length).map((items, job) => {
    const { release, due } = data.jobs[job];
    if (release) items.push({ kind: "release", job, start: release, end: release });
    if (plan.lateness[job]) items.push({ kind: "late", job, start: due, end: plan.completions[job] });
    if (due !== null) items.push({ kind: "due", job, start: due, end: due });
    return { name: jobLabel(data.jobs[job]), items, late: plan.lateness[job] > 0 };
  });
}

// `by` is what a row stands for. Bars are named, and coloured, after the other of job and machine.
function drawGantt(place, width, by) {
  const rows = by === "machine" ? machineRows(view.plan) : jobRows(view.plan);
  const [key, named] = by === "machine" ? ["job", data.jobs] : ["machine", data.machines];
  const few = named.length <= data.palette.length;
  const choice = byId("colouring").value;
  const bySpeed = choice === "speed" || (choice === "auto" && !few && data.speeds.length > 1);
  const gantt = {
    by, width, bySpeed,
    x: timeScale(width),
    rowHeight: rows.length <= 12 ? 32 : rows.length <= 25 ? 24 : rows.length <= 60 ? 19 : 16,
    keyed: few && !bySpeed ? named : [],
    nameOf: (item) => named[item[key]].name,
    colourOf: (item) => (bySpeed ? data.speeds[item.speed].colour : data.palette[item[key] % data.palette.length]),
  };
  legend(place, ganttKeys(gantt, rows));
  for (const block of inBlocks(rows, Math.floor(580 / gantt.rowHeight))) drawBlock(place, gantt, block);
}

function ganttKeys({ keyed, bySpeed, by, x }, rows) {
  const kinds = new Set(rows.flatMap((row) => row.items.filter((item) => isInView(item, x)).map((item) => item.kind)));
  const speeds = data.speeds.length > MOST_SPEED_KEYS ? [data.speeds[0], data.speeds.at(-1)] : data.speeds;
  const speedKey = ({ name, height, colour }) => [`speed ${name}`, { d: box(1, 8 - 10 * height, 18, 20 * height), fill: bySpeed ? colour : "#9aa3af" }];
  const others = [
    ["maintenance", "maintenance"], ["window", "its window to start", bracket(1, 19, 11)], ["setup", "setup"], ["closed", "closed"],
    ["pause", "paused", dashes(0, 20, 8)], ["trip", "trip", box(0, 7, 20, 2.5)], ["release", "release", circle(10, 8, 3)], ["due", "due", pointer(10, 4)], ["late", "late", box(0, 7, 20, 3)],
  ];
  const beyond = by === "machine" && !view.range ? view.plan.tasks.filter((task) => task.start >= x.high && task.start <= view.plan.end).length : 0;
  return [
    ...keyed.map(({ name }, at) => [name, { fill: data.palette[at] }]),
    ...(speeds.length > 1 ? speeds.map(speedKey) : []),
    ...others.filter(([kind]) => kinds.has(kind)).map(([kind, label, d]) => [label, { ...LOOKS[kind], ...(d && { d }) }]),
    ...(showsNow(x) ? [[`re-planned at ${moment(data.now)}`, { d: box(9, 0, 2, 16), fill: BLUE }]] : []),
    ...(byId("critical").checked ? [[criticalTitle(view.plan), { fill: "none", stroke: INK, "stroke-width": 1.5 }]] : []),
    ...(beyond ? [[`later maintenance: ${beyond} (zoom out)`]] : []),
  ];
}

// The longest chain falls short of the makespan where work starts late on purpose, to save energy.
const criticalTitle = ({ criticalLength, makespan }) => `critical path${criticalLength < makespan ? `: could end at ${moment(criticalLength)}` : ""}`;

const showsNow = (x) => data.now !== null && data.now >= x.low && data.now <= x.high;

const isInView = (item, x) => item.end >= x.low && item.start <= x.high;

function isFaded(item) {
  if (item.kind === "closed") return false;
  if (view.job !== null) return item.job !== view.job;
  return byId("critical").checked && (!item.critical || item.kind === "window" || item.kind === "trip");
}

function drawBlock(place, gantt, rows) {
  const { x, rowHeight, width } = gantt;
  const bottom = 4 + rows.length * rowHeight;
  const svg = chart(place, width, bottom + 36, `Gantt chart by ${gantt.by}`);
  const stripes = rows.map((_, at) => (at % 2 ? box(0, 4 + at * rowHeight, x.to, rowHeight) : ""));
  draw(svg, "path", { d: stripes.join(""), fill: "#f7f8fa" });
  drawTimeAxis(svg, x, 4, bottom);
  const [paths, labels] = [new Map(), document.createDocumentFragment()];
  rows.forEach((row, at) => {
    const middle = 4 + (at + 0.5) * rowHeight;
    write(svg, x.from - 8, middle, shortened(row.name, x.from - 10, 12, row.late ? 600 : 400), "end", row.late ? { class: "late" } : {});
    for (const item of row.items.filter((item) => isInView(item, x))) drawItem(paths, labels, gantt, item, middle);
  });
  for (const { look, shapes } of [...paths.values()].sort((a, b) => a.layer - b.layer)) draw(svg, "path", { ...look, d: shapes.join("") });
  svg.append(labels);
  if (view.plan.makespan >= x.low && view.plan.makespan <= x.high) stroke(svg, `M${x(view.plan.makespan)} 0V${bottom}`, MUTED, 1, DASHED);
  if (showsNow(x)) stroke(svg, `M${x(data.now)} 0V${bottom}`, BLUE, 2, { class: "now" });
  const itemAt = (left, top) => left >= x.from - 4 && nearestItem(rows[Math.floor((top - 4) / rowHeight)]?.items ?? [], x, left);
  explainOnHover(svg, (left, top) => {
    const [item, row] = [itemAt(left, top), rows[Math.floor((top - 4) / rowHeight)]];
    return item ? details(item.of ?? item, view.plan) : left < x.from && row && [row.name];
  });
  makeZoomable(svg, x, (left, top) => followJob(itemAt(left, top)?.job ?? null));
}

function followJob(job) {
  view.job = job === view.job ? null : job;
  drawTimelines();
}

// What lies under the pointer, the shortest first, or else what is within a few pixels.
function nearestItem(items, x, left) {
  const distance = (item) => Math.max(0, x(item.start) - 1.5 - left, left - x(item.end) - 1.5);
  const rank = (item) => distance(item) + (["window", "late", "closed"].includes(item.kind) ? 4 : 0);
  return items.filter((item) => distance(item) < 4).sort((a, b) => rank(a) - rank(b) || a.end - a.start - (b.end - b.start))[0];
}

function drawItem(paths, labels, gantt, item, middle) {
  const { x, rowHeight } = gantt;
  const left = Math.max(x.from, x(item.start));
  const length = Math.max(item.start === item.end ? 2 : 0.6, Math.min(x.to, x(item.end)) - left);
  const faded = isFaded(item);
  let look = LOOKS[item.kind];
  if (item.kind === "operation") {
    look = { fill: gantt.colourOf(item), stroke: "#fff", "stroke-width": length > 4 ? 0.8 : 0 };
    if (!faded && !item.unlabelled) labelBar(labels, gantt, item, left + length / 2, middle, length - 4);
  }
  const outlined = item.critical && byId("critical").checked && ["operation", "maintenance"].includes(item.kind);
  if (outlined) look = { ...look, stroke: INK, "stroke-width": length > 4 ? 1.5 : 0.6 };
  const key = [item.kind, look.fill, look["stroke-width"], outlined, faded].join();
  const layer = item.kind === "closed" ? 0 : ["window", "late"].includes(item.kind) ? 3 : ["release", "due"].includes(item.kind) ? 4 : 1 + outlined;
  if (!paths.has(key)) paths.set(key, { look: { ...look, opacity: faded ? 0.2 : 1, class: item.kind }, layer, shapes: [] });
  paths.get(key).shapes.push(shapeOf(item, left, length, middle, rowHeight));
}

function shapeOf(item, left, length, middle, rowHeight) {
  const bar = (height) => box(left, middle - height / 2, length, height);
  switch (item.kind) {
    case "operation": return bar(rowHeight * data.speeds[item.speed].height);
    case "maintenance": return bar(rowHeight * 0.62);
    case "setup": return bar(rowHeight * 0.4);
    case "trip": return bar(rowHeight > 20 ? 2.5 : 1.5);
    case "pause": return dashes(left, length, middle);
    case "window": return bracket(left, left + length, middle + 0.46 * rowHeight);
    case "late": return box(left, middle + 0.39 * rowHeight, length, Math.max(2, 0.09 * rowHeight));
    case "release": return circle(left, middle, 3);
    case "due": return pointer(left, middle - rowHeight / 2);
    default: return bar(rowHeight);
  }
}

// The longest label that fits. A number alone will do where the colour tells the job.
function labelBar(labels, gantt, item, x, y, room) {
  const size = Math.min(11, Math.floor(gantt.rowHeight * data.speeds[item.speed].height + 1));
  if (room < 6 || size < 8) return;
  const [name, step] = [gantt.nameOf(item), String(item.step + 1)];
  const choices = gantt.by === "machine" ? [`${name}·${step}`, name] : [name];
  const label =
    choices.find((text) => textWidth(text, size) <= room) ??
    (room > 56 ? shortened(name, room, size) : gantt.keyed.length && textWidth(step, size) <= room ? step : "");
  if (label) write(labels, x, y, label, "middle", { class: "bar", style: `fill: ${data.inks[gantt.colourOf(item)]}; font-size: ${size}px` });
}
