// The time axis that the Gantt charts and the power chart share, and zooming along it.

const CLOCK_STEPS = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200];
const DAY_STEPS = [1, 2, 7, 14, 28, 91, 364];
const FIRST_MONDAY = 4 * SECONDS_A_DAY;
const SHORTEST_VIEW = 0.001;

// `range` is null while the whole plan is shown, `job` is the one being followed, and `day` the one that was picked.
const view = { plan: null, range: null, job: null, day: null, critical: false, onlyLate: false };

const wholeRange = () => [view.plan.outset, view.plan.horizon * 1.01];
const timeRange = () => view.range ?? wholeRange();

function setRange(low, high) {
  const [first, end] = [view.plan.earliest, view.plan.end * 1.01];
  const length = Math.min(end - first, Math.max(high - low, SHORTEST_VIEW));
  const start = Math.max(first, Math.min(low, end - length));
  view.range = [start, start + length];
  if (wholeRange().every((time, at) => Math.abs(time - view.range[at]) < 1e-9)) view.range = null;
  const staysInDay = view.day && start >= view.day.start && start + length <= view.day.end;
  if (view.day && !staysInDay) showDay(null, view.range);
  else drawTimelines();
}

function zoom(factor, around = sum(timeRange()) / 2) {
  setRange(...timeRange().map((time) => around + (time - around) / factor));
}

function pan(share) {
  const [low, high] = timeRange();
  setRange(low + share * (high - low), high + share * (high - low));
}

// All charts over time get the same margin, so that they line up.
function timeScale(width) {
  const nameWidths = () => [...data.machines.map(({ name }) => textWidth(name)), ...data.pools.map((pool) => textWidth(poolLabel(pool))), data.fleet && textWidth(vehicleName(data.fleet)), data.pools.length && textWidth("held by"), ...[...data.jobs].sort((a, b) => jobLabel(b).length - jobLabel(a).length).slice(0, 300).map((job) => textWidth(jobLabel(job), 12, job.due === null ? 400 : 600))];
  const left = Math.max(48, Math.min((data.widestName ??= largest(nameWidths())) + 12, 0.26 * width, 220));
  return foldedScale(...timeRange(), left, width - 10, byId("folded")?.checked ? foldsOf(view.plan) : []);
}

function timeTicks(x) {
  const room = x.to - x.from;
  if (!data.clock) return ticks(x.low, x.high, room / (55 + widestNumber([Math.round(x.high)])), -Infinity).map((time) => [time, number(time)]);
  const rough = (x.shown * data.clock.unit) / Math.max(2, room / 75);
  let step = [...CLOCK_STEPS, ...DAY_STEPS.map((days) => days * SECONDS_A_DAY)].find((step) => step >= rough) ?? rough;
  // Few hours of a folded day are left, so each day gets its name before any hour does.
  if (x.folds.length && step > 3 * 3600) step = Math.max(step, SECONDS_A_DAY);
  const marks = multiples(wallAt(x.low) - FIRST_MONDAY, wallAt(x.high) - FIRST_MONDAY, step).map((seconds) => {
    const [time, isDay] = [timeAt(seconds + FIRST_MONDAY), seconds % SECONDS_A_DAY === 0];
    return { time, isDay, label: isDay ? dayText(dateAt(time)) : isoText(dateAt(time)).slice(11) };
  });
  return apart(marks.filter(({ time, isDay }) => isDay || !x.hides(time)), x).map(({ time, label }) => [time, label]);
}

// Folds bring marks together. A day outranks an hour, and of the days in one fold the last is the one that follows it.
function apart(marks, x) {
  const kept = [];
  for (const mark of [...marks].reverse().sort((a, b) => b.isDay - a.isDay)) {
    const width = textWidth(mark.label, 11);
    const middle = Math.min(x(mark.time), x.to + 9 - width / 2);
    if (mark.isDay && x.hides(mark.time) && x(mark.time) >= x.to) continue;
    if (kept.every((other) => Math.abs(other.middle - middle) > (other.width + width) / 2 + 4)) kept.push({ ...mark, width, middle });
  }
  return kept.sort((a, b) => a.time - b.time);
}

// Grid lines from `top` to `bottom`, with their times beneath and perhaps above. Takes 36 pixels below `bottom`.
function drawTimeAxis(svg, x, top, bottom, labelledAbove = false) {
  for (const [time, label] of timeTicks(x)) {
    stroke(svg, `M${x(time)} ${top}V${bottom + 3}`, GRID);
    for (const y of labelledAbove ? [8, bottom + 11] : [bottom + 11]) write(svg, Math.min(x(time), x.to + 9 - textWidth(label, 11) / 2), y, label, "middle", { class: "tick" });
  }
  if (x.folds.length) stroke(svg, x.folds.map(({ start }) => `M${x(start)} ${top}V${bottom}`).join(""), "#b8bec8", 1, { class: "fold" });
  stroke(svg, `M${x.from} ${bottom}H${x.to}`, MUTED);
  const title = data.clock ? `From ${moment(x.low)}${x.folds.length ? ", without closed time" : ""}` : titled("Time", data.units.time);
  write(svg, (x.from + x.to) / 2, bottom + 27, title, "middle", { class: "tick" });
}

// Drag to zoom into a stretch, or turn the wheel with Ctrl held. What is no drag is a click.
function makeZoomable(svg, x, onClick = () => {}) {
  let from, band;
  const across = (event) => Math.max(x.from, Math.min(x.to, pointIn(svg, event)[0]));
  svg.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    from = across(event);
    band = draw(svg, "path", { fill: BLUE, opacity: 0.15 });
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", (event) => band?.setAttribute("d", box(from, 0, across(event) - from, svg.viewBox.baseVal.height)));
  svg.onpointercancel = () => (band = band?.remove());
  svg.onpointerup = (event) => {
    if (!band) return;
    band = band.remove();
    const ends = [from, across(event)].sort((a, b) => a - b);
    if (ends[1] - ends[0] < 8) return onClick(...pointIn(svg, event));
    hideTip();
    setRange(...ends.map(x.invert));
  };
  const onWheel = (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, x.invert(across(event)));
  };
  svg.addEventListener("wheel", onWheel, { passive: false });
}
