// The time axis that the Gantt charts and the power chart share, and zooming along it.

const CLOCK_STEPS = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200];
const DAY_STEPS = [1, 2, 7, 14, 28, 91, 364];
const FIRST_MONDAY = 4 * SECONDS_A_DAY;
const SHORTEST_VIEW = 0.001;

// `range` is null while the whole plan is shown, and `job` is the one being followed.
const view = { plan: null, range: null, job: null };

const timeRange = () => view.range ?? [0, view.plan.horizon * 1.01];

function setRange(low, high) {
  const end = view.plan.end * 1.01;
  const length = Math.min(end, Math.max(high - low, SHORTEST_VIEW));
  const start = Math.max(0, Math.min(low, end - length));
  view.range = start === 0 && Math.abs(length - view.plan.horizon * 1.01) < 1e-9 ? null : [start, start + length];
  drawTimelines();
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
  const names = [...data.machines.map(({ name }) => textWidth(name)), ...data.jobs.map((job) => textWidth(jobLabel(job), 12, job.due === null ? 400 : 600))];
  return scale(...timeRange(), Math.max(48, Math.min(largest(names) + 12, 0.26 * width, 220)), width - 10);
}

function timeTicks(x) {
  const room = x.to - x.from;
  if (!data.clock) return ticks(x.low, x.high, room / (55 + widestNumber([Math.round(x.high)]))).map((time) => [time, number(time)]);
  const { start, unit } = data.clock;
  const rough = ((x.high - x.low) * unit) / Math.max(2, room / 75);
  const step = [...CLOCK_STEPS, ...DAY_STEPS.map((days) => days * SECONDS_A_DAY)].find((step) => step >= rough) ?? rough;
  const [low, high] = [x.low, x.high].map((time) => start + time * unit - FIRST_MONDAY);
  return multiples(low, high, step).map((seconds) => {
    const time = (seconds + FIRST_MONDAY - start) / unit;
    const date = dateAt(time);
    return [time, seconds % SECONDS_A_DAY ? isoText(date).slice(11) : dayText(date)];
  });
}

// Grid lines from `top` to `bottom`, with their times beneath. Takes 36 pixels below `bottom`.
function drawTimeAxis(svg, x, top, bottom) {
  for (const [time, label] of timeTicks(x)) {
    stroke(svg, `M${x(time)} ${top}V${bottom + 3}`, GRID);
    write(svg, Math.min(x(time), x.to + 9 - textWidth(label, 11) / 2), bottom + 11, label, "middle", { class: "tick" });
  }
  stroke(svg, `M${x.from} ${bottom}H${x.to}`, MUTED);
  const title = data.clock ? `From ${moment(x.low)}` : titled("Time", data.units.time);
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
