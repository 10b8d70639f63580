// The Gantt charts.

const MOST_SPEED_KEYS = 8;
const MOST_JOB_ROWS = 250;
const DAY_ROW_HEIGHT = 60;
let showAllJobs = false;

// Work that pauses is a bar for each stretch, of which the longest has the label, and a thin line between them.
function withPauses(item) {
  if (!(item.pause > 0)) return [item];
  const bars = worked(item).map((bar) => ({ ...bar, of: item }));
  const longest = bars.reduce((most, bar) => (bar.end - bar.start > most.end - most.start ? bar : most), bars[0]);
  const pauses = bars.map((bar, at) => ({ ...bar, kind: "pause", start: bar.end, end: bars[at + 1]?.start ?? item.end }));
  return [...bars.map((bar) => ({ ...bar, unlabelled: bar !== longest })), ...pauses.filter(({ start, end }) => start < end)];
}

function machineRows(plan) {
  const windows = plan.tasks.filter((task) => task.earliest < task.latest).map((task) => ({ ...task, kind: "window", start: task.earliest, end: task.latest, of: task }));
  const items = [...plan.setups.flatMap(withPauses), ...plan.tasks, ...plan.operations.flatMap(withPauses), ...windows];
  return grouped(items, "machine", data.machines.length).map((items, at) => ({ machine: at, name: data.machines[at].name, items: [...calendarOf(at).closed, ...items] }));
}

function jobRows(plan) {
  return grouped([...plan.trips, ...plan.waits, ...plan.operations.flatMap(withPauses)], "job", data.jobs.length).map((items, job) => {
    const { release, due } = data.jobs[job];
    if (release) items.push({ kind: "release", job, start: release, end: release });
    if (plan.lateness[job]) items.push({ kind: "late", job, start: due, end: plan.completions[job] });
    if (due !== null) items.push({ kind: "due", job, start: due, end: due });
    return { job, name: jobLabel(data.jobs[job]), items, late: plan.lateness[job] > 0 };
  });
}

// Those that pass the filters. Of very many, the one that is followed and the latest come first.
function shownJobRows(place) {
  const { plan } = view;
  const worksThatDay = (row) => row.items.some((item) => item.kind === "operation" && isOnDay(item));
  const rows = (plan.jobRows ??= jobRows(plan)).filter((row) => passesLateness(row.job) && (!view.day || worksThatDay(row)));
  if (!rows.length) html(place, "p", { class: "note" }, "No job passes the filters.");
  if (showAllJobs || rows.length <= MOST_JOB_ROWS) return rows;
  const note = html(place, "p", { class: "note controls" }, `${MOST_JOB_ROWS} of ${number(rows.length)} jobs, the latest first.`);
  html(note, "button", {}, "Show all jobs").onclick = () => {
    showAllJobs = true;
    drawTimelines();
  };
  return rows.sort((a, b) => isFollowed(b.job) - isFollowed(a.job) || plan.lateness[b.job] - plan.lateness[a.job]).slice(0, MOST_JOB_ROWS);
}

const isFollowed = (job) => view.job !== null && followedJobs().all.has(job);
const usesSeveralSpeeds = ({ operations }) => operations.some(({ speed }) => speed !== operations[0].speed);

// `by` is what a row stands for. Bars are named, and coloured, after where a job or a resource is, or else after their job.
function drawGantt(place, width, by) {
  const rows = by === "job" ? shownJobRows(place) : (view.plan[`${by}Rows`] ??= { machine: machineRows, resource: poolRows, vehicle: vehicleRows }[by](view.plan));
  if (!rows.length) return;
  const tall = by === "machine" && view.day !== null;
  const [key, named] = by === "machine" || by === "vehicle" ? ["job", data.jobs] : ["machine", data.machines];
  const few = named.length <= data.palette.length;
  const choice = byId("colouring").value;
  const bySpeed = by !== "vehicle" && (choice === "speed" || (choice === "auto" && !few && !tall && by !== "resource" && usesSeveralSpeeds(view.plan)));
  const gantt = {
    by, width, bySpeed, tall, lastSliver: {},
    x: timeScale(width),
    rowHeight: tall ? DAY_ROW_HEIGHT : rows.length <= 12 ? 32 : rows.length <= 25 ? 24 : rows.length <= 60 ? 19 : 16,
    keyed: few && !bySpeed ? named : [],
    nameOf: (item) => named[item[key]].name,
    colourOf: (item) => (item.state === "done" ? DONE : bySpeed ? data.speeds[item.speed].colour : data.palette[item[key] % data.palette.length]),
  };
  legend(place, ganttKeys(gantt, rows));
  if (by === "machine" || by === "job") describeFollowed(place);
  for (const block of inBlocks(rows, Math.floor(580 / gantt.rowHeight))) drawBlock(place, gantt, block);
}

function ganttKeys({ keyed, bySpeed, by, x }, rows) {
  const kinds = new Set();
  for (const row of rows) for (const item of row.items) if (isInView(item, x)) kinds.add(item.kind).add(item.state).add(by !== "resource" && item.takes && "join").add(item.pinned && "pin").add(by === "machine" && isOfLateJob(item) && "late");
  const speeds = data.speeds.length > MOST_SPEED_KEYS ? [data.speeds[0], data.speeds.at(-1)] : data.speeds;
  const speedKey = ({ name, height, colour }) => [`speed ${name}`, { d: box(1, 8 - 10 * height, 18, 20 * height), fill: bySpeed ? colour : "#9aa3af" }];
  const others = [
    ["level", "in use"], ["full", "all in use"], ["capacity", "capacity", box(0, 7, 20, 1)], ["empty", "drives empty", box(1, 5, 18, 6)], ["join", "takes in sub-assemblies", arrowhead(10, 8)],
    ["maintenance", "maintenance"], ["window", "its window to start", bracket(1, 19, 11)], ["setup", "setup"], ["closed", "closed"],
    ["done", "done"], ["running", "running"], ["pin", "pinned", diamond(10, 8, 4)], ["wait", "wait", box(0, 6, 20, 4)],
    ["pause", "paused", dashes(0, 20, 8)], ["trip", "trip", box(0, 7, 20, 2.5)], ["release", "release", circle(10, 8, 3)], ["due", "due", pointer(10, 4)], ["late", by === "machine" ? "of a late job" : "late", box(0, 7, 20, 3)],
  ];
  const beyond = by === "machine" && !view.range ? view.plan.tasks.filter((task) => task.start >= x.high && task.start <= view.plan.end).length : 0;
  return [
    ...keyed.map(({ name }, at) => [name, { fill: data.palette[at] }]),
    ...(kinds.has("ride") && !keyed.length ? [["loaded, by job", { fill: data.palette[0] }]] : []),
    ...(speeds.length > 1 && by !== "vehicle" ? speeds.map(speedKey) : []),
    ...others.filter(([kind]) => kinds.has(kind)).map(([kind, label, d]) => [label, { ...LOOKS[kind], ...(d && { d }) }]),
    ...(showsNow(x) ? [[`now: ${moment(data.now)}`, { d: box(9, 0, 2, 16), fill: BLUE }]] : []),
    ...(view.critical ? [[criticalTitle(view.plan), { fill: "none", stroke: INK, "stroke-width": 1.5 }]] : []),
    ...(beyond ? [[`later maintenance: ${beyond} (zoom out)`]] : []),
  ];
}

// The longest chain falls short of the makespan where work starts late on purpose, to save energy.
const criticalTitle = ({ criticalLength, makespan }) => `critical path${criticalLength < makespan ? `: could end at ${moment(criticalLength)}` : ""}`;

const showsNow = (x) => data.now !== null && data.now >= x.low && data.now <= x.high;

function isInView({ kind, start, end }, x) {
  if (end < x.low || start > x.high) return false;
  return (kind !== "closed" && kind !== "pause") || x(Math.min(end, x.high)) - x(Math.max(start, x.low)) > 1e-6;
}

const isOfLateJob = (item) => item.kind === "operation" && item.state !== "done" && view.plan.lateness[item.job] > 0;

function isFaded(item) {
  if (item.pool !== undefined || item.kind === "closed") return false;
  if (view.job !== null) return !isFollowed(item.job);
  if (item.job !== undefined && !passesLateness(item.job)) return true;
  return view.critical && (!item.critical || item.kind === "window" || item.kind === "trip");
}

function drawBlock(place, gantt, rows) {
  const { x, rowHeight, width } = gantt;
  const labelledAbove = Boolean(data.clock) && gantt.by === "machine"; // its foot may lie below the first screen
  const top = labelledAbove ? 20 : 4;
  const bottom = top + rows.length * rowHeight;
  const svg = chart(place, width, bottom + 36, `Gantt chart by ${gantt.by}`);
  const stripes = rows.map((_, at) => (at % 2 && gantt.by !== "resource" ? box(0, top + at * rowHeight, x.to, rowHeight) : ""));
  draw(svg, "path", { d: stripes.join(""), fill: "#f7f8fa" });
  drawTimeAxis(svg, x, top, bottom, labelledAbove);
  const [paths, labels] = [new Map(), document.createDocumentFragment()];
  rows.forEach((row, at) => {
    const middle = top + (at + 0.5) * rowHeight;
    const look = row.late ? { class: "late" } : row.pool !== undefined && !row.first ? { class: "tick" } : {};
    if (row.name) write(svg, x.from - 8, middle, shortened(row.name, x.from - 10, 12, row.late ? 600 : 400), "end", look);
    if (row.first && at) stroke(svg, `M0 ${middle - rowHeight / 2}H${x.to}`, "#b8bec8");
    for (const item of row.items.filter((item) => isInView(item, x))) drawItem(paths, labels, gantt, item, middle);
  });
  for (const { look, shapes } of [...paths.values()].sort((a, b) => a.layer - b.layer)) draw(svg, "path", { ...look, d: shapes.join("") });
  const middles = new Map(rows.map((row, at) => [row[gantt.by], top + (at + 0.5) * rowHeight]));
  drawJoins(svg, gantt, (row) => middles.get(row));
  svg.append(labels);
  if (view.plan.makespan >= x.low && view.plan.makespan <= x.high) stroke(svg, `M${x(view.plan.makespan)} ${top - 4}V${bottom}`, MUTED, 1, DASHED);
  if (showsNow(x)) stroke(svg, `M${x(data.now)} ${top - 4}V${bottom}`, BLUE, 2, { class: "now" });
  const rowAt = (y) => rows[Math.floor((y - top) / rowHeight)];
  const itemAt = (left, y) => left >= x.from - 4 && nearestItem(rowAt(y)?.items ?? [], x, left);
  explainOnHover(svg, (left, y) => {
    const [item, row] = [itemAt(left, y), rowAt(y)];
    return item ? details(item.of ?? item, view.plan) : left < x.from && row && [data.pools[row.pool]?.name ?? row.name, row.note, row.job !== undefined && orderText(data.jobs[row.job])];
  });
  makeZoomable(svg, x, (left, y) => followJob(itemAt(left, y)?.job ?? null));
}

function followJob(job) {
  view.job = job === view.job ? null : job;
  drawTimelines();
  markFollowedOrder();
}

// What lies under the pointer, the shortest first, or else what is within a few pixels.
function nearestItem(items, x, left) {
  const distance = (item) => Math.max(0, x(item.start) - 1.5 - left, left - x(item.end) - 1.5);
  const rank = (item) => distance(item) + (["window", "late", "closed", "capacity"].includes(item.kind) ? 4 : 0);
  return items.filter((item) => distance(item) < 4).sort((a, b) => rank(a) - rank(b) || a.end - a.start - (b.end - b.start))[0];
}
