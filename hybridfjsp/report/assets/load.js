// How full each work centre and each pool is, day by day.

const FULL = 0.95;
const LOAD_ROW_HEIGHT = 22;
const LOAD_CELL_WIDTHS = [40, 140];

// A machine without a work centre is its own. Maintenance is not time that could be used.
function loadOf(plan) {
  const days = daysOf(plan);
  const centres = new Map();
  const rowOf = data.machines.filter(({ outside }) => !outside).map(({ name, centre }) => {
    const key = centre === null ? `machine ${name}` : `centre ${centre}`;
    if (!centres.has(key)) centres.set(key, { name: centre ?? name, machines: [], busy: days.map(() => 0), open: days.map(() => 0) });
    centres.get(key).machines.push(name);
    return centres.get(key);
  });
  const count = (items, what, sign = 1) => {
    for (const item of items.filter(({ machine }) => rowOf[machine]).flatMap(whileWorkable)) {
      forEachDay(days, item, (day, at) => (rowOf[item.machine][what][at] += sign * overlap(item, Math.max(0, day.start), day.end)));
    }
  };
  count(data.machines.map((_, machine) => ({ machine, start: 0, end: days.at(-1)?.end ?? 0 })), "open");
  count(plan.tasks, "open", -1);
  count([...plan.operations, ...plan.setups], "busy");
  return [...centres.values(), ...poolLoads(plan, days)];
}

function drawLoad(place, width) {
  const [days, centres] = [daysOf(view.plan), (view.plan.load ??= loadOf(view.plan))];
  const columns = days.map((_, at) => at).filter((at) => centres.some(({ open }) => exact(open[at]) > 0));
  if (!columns.length) return html(place, "p", { class: "note" }, "No machine is open in this plan.");
  const left = Math.min(0.3 * width, 12 + largest(centres.map(({ name }) => textWidth(name))));
  const blocks = inBlocks(columns, Math.max(1, Math.floor((width - left) / LOAD_CELL_WIDTHS[0])));
  const cell = Math.min(LOAD_CELL_WIDTHS[1], (width - left) / blocks[0].length);
  legend(place, [["work and setups, as a share of open time", loadLook(0.5)], [`${percent(FULL)} or more`, loadLook(1)], ["closed or down", { fill: CLOSED }], ["Click a day to see it."]]);
  const list = html(place, "div", { class: "scroller" });
  for (const block of blocks) drawLoadBlock(chart(list, width, 34 + centres.length * LOAD_ROW_HEIGHT, "Load by work centre and day"), centres, block, left, cell);
}

function markLoadDay() {
  for (const frame of document.querySelectorAll("#load [data-day]")) frame.classList.toggle("picked", daysOf(view.plan)[frame.dataset.day] === view.day);
}

const loadLook = (share) => (share >= FULL ? { fill: "#f0a868" } : { fill: "#5aa9d6", "fill-opacity": (0.06 + 0.8 * share).toFixed(2) });

function drawLoadBlock(svg, centres, columns, left, cell) {
  const [days, top] = [daysOf(view.plan), (row) => 30 + row * LOAD_ROW_HEIGHT];
  centres.forEach(({ name }, row) => write(svg, left - 8, top(row + 0.5), shortened(name, left - 10), "end"));
  columns.forEach((at, column) => {
    const [x, [weekday, ...date]] = [left + column * cell, dayText(days[at].date).split(" ")];
    [weekday, date.join(" ")].forEach((text, line) => write(svg, x + cell / 2, 8 + 13 * line, text, "middle", { class: "tick" }));
    centres.forEach(({ busy, open }, row) => {
      const share = exact(open[at]) > 0 ? busy[at] / open[at] : null;
      draw(svg, "path", { d: box(x + 1, top(row) + 1, cell - 2, LOAD_ROW_HEIGHT - 2), ...(share === null ? { fill: CLOSED } : loadLook(share)) });
      if (share) write(svg, x + cell / 2, top(row + 0.5), `${Math.max(1, Math.round(100 * share))}%`, "middle", { class: "bar" });
    });
    stroke(svg, box(x + 1, top(0), cell - 2, top(centres.length) - top(0)), INK, 1.5, { "data-day": at, class: days[at] === view.day ? "picked" : "" });
  });
  const dayAt = (x) => columns[Math.floor((x - left) / cell)];
  const hours = (time) => amount((time * data.clock.unit) / 3600, "h", 1);
  explainOnHover(svg, (x, y) => {
    const [centre, at] = [centres[Math.floor((y - top(0)) / LOAD_ROW_HEIGHT)], dayAt(x)];
    return centre && at !== undefined && [`${centre.name}, ${dayText(days[at].date)}`, `${hours(centre.busy[at])} of ${hours(exact(centre.open[at]))}`, centre.machines.length > 1 && centre.machines.join(", ")];
  });
  svg.onclick = (event) => {
    const day = days[dayAt(pointIn(svg, event)[0])];
    if (!day) return;
    showDay(day);
    byId("machines").parentNode.scrollIntoView();
  };
}
