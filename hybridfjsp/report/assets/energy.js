// Where the energy and the machines' time go.

const componentsOf = (values) => Object.keys(data.components).map((name, at) => ({ name, value: values[at], colour: data.components[name] }));
const keysOf = (parts) => [...new Map(parts.filter((part) => part.value > 0).map(({ name, colour }) => [name, { fill: colour }]))];

// Rows are { name, parts, label }, and parts are { name, value, colour }.
function drawBars(place, width, title, rows, most, describe) {
  const rowHeight = rows.length <= 12 ? 26 : 17;
  const left = Math.min(0.32 * width, 12 + largest(rows.map((row) => textWidth(row.name))));
  const x = scale(0, most || 1, left, width - 10 - largest(rows.map((row) => textWidth(row.label, 11))));
  for (const block of inBlocks(rows, Math.floor(580 / rowHeight))) {
    const svg = chart(place, width, block.length * rowHeight, title);
    block.forEach((row, at) => {
      const middle = (at + 0.5) * rowHeight;
      let reached = 0;
      write(svg, left - 8, middle, shortened(row.name, left - 10), "end");
      for (const { value, colour } of row.parts.filter((part) => part.value > 0)) {
        draw(svg, "path", { d: box(x(reached), middle - 0.35 * rowHeight, x(value) - left, 0.7 * rowHeight), fill: colour });
        reached += value;
      }
      write(svg, x(reached) + 6, middle, row.label, "start", { class: "tick" });
    });
    explainOnHover(svg, (_, top) => {
      const row = block[Math.floor(top / rowHeight)];
      return row && [row.name, ...row.parts.filter((part) => part.value > 0).map((part) => `${part.name} ${describe(part.value)}`)];
    });
  }
}

const energyText = (value) => quantityText("energy", value);

function drawComponents(place, width) {
  const parts = componentsOf(view.plan.components).filter((part) => part.value > 0);
  if (!parts.length) return html(place, "p", { class: "note" }, "This schedule uses no energy.");
  const rows = parts.map((part) => ({ name: part.name, parts: [part], label: `${energyText(part.value)} (${percent(part.value / view.plan.energy)})` }));
  drawBars(place, width, "Energy by component", rows, largest(view.plan.components), energyText);
}

function drawMachineEnergy(place, width) {
  const energies = view.plan.machineEnergy;
  const rows = energies.map((values, at) => ({ name: data.machines[at].name, parts: componentsOf(values), label: energyText(sum(values)) }));
  legend(place, keysOf(rows.flatMap((row) => row.parts)));
  drawBars(place, width, "Energy by machine", rows, largest(energies.map(sum)), energyText);
}

// The label is the share of a machine's open time, up to the makespan, that is not free. Fixed downtime is not open time.
function drawUtilisation(place, width) {
  const { plan } = view;
  const inPlan = (items) => sum(items.map((item) => overlap(item, 0, plan.makespan)));
  const [working, settingUp, serviced] = [plan.operations, plan.setups, plan.tasks].map((items) =>
    grouped(items.flatMap(whileWorkable), "machine", data.machines.length).map(inPlan),
  );
  const closed = data.machines.map((_, at) => inPlan(calendarOf(at).closed));
  const down = closed.map((time, at) => Number((inPlan(calendarOf(at).stops) - time).toFixed(4)));
  const rows = data.machines.filter(({ outside }) => !outside).map(({ name }, at) => {
    const [busy, open] = [working[at] + settingUp[at] + serviced[at], plan.makespan - closed[at] - down[at]];
    const parts = [
      { name: "processing", value: working[at], colour: data.components.processing },
      { name: "setup", value: settingUp[at], colour: data.components.setup },
      { name: "maintenance", value: serviced[at], colour: data.components.maintenance },
      { name: "free", value: Number((open - busy).toFixed(4)), colour: "#e9edf2" },
      { name: "down", value: down[at], colour: "#7d8694" },
      { name: "closed", value: closed[at], colour: "#b8bec8" },
    ];
    return { name, parts, label: `${percent(open > 1e-6 ? busy / open : 0)} busy` };
  });
  legend(place, keysOf(rows.flatMap((row) => row.parts)));
  drawBars(place, width, "Utilisation", rows, plan.makespan, duration);
}

// The moments at which the power changes, each with the power of every component from then on.
function powerSteps(plan) {
  const draws = Object.values(powerDraws(plan));
  const changes = draws.flatMap((items, part) => items.flatMap(({ start, end, power }) => (power ? [[exact(start), part, power], [exact(end), part, -power]] : [])));
  changes.sort((a, b) => a[0] - b[0]);
  const steps = [{ time: Math.min(plan.earliest, changes[0]?.[0] ?? 0), powers: draws.map(() => 0) }];
  for (const [time, part, change] of changes) {
    if (time > steps.at(-1).time) steps.push({ time, powers: [...steps.at(-1).powers] });
    steps.at(-1).powers[part] = Math.round(1000 * (steps.at(-1).powers[part] + change)) / 1000;
  }
  return steps;
}

function drawPower(place, width) {
  const steps = (view.plan.powerSteps ??= powerSteps(view.plan));
  const totals = steps.map((step) => sum(step.powers));
  const [peak, x] = [largest(totals), timeScale(width)];
  const y = scale(0, 1.05 * peak || 1, 190, 24);
  const parts = componentsOf(view.plan.components);
  legend(place, [...keysOf(parts), [`peak ${amount(peak, data.units.power, 3)} at ${moment(steps[totals.indexOf(peak)].time)}`]]);
  const svg = chart(place, width, 226, "Power over time");
  write(svg, 0, 9, titled("Power", data.units.power));
  drawTimeAxis(svg, x, y.to, y.from);
  for (const value of ticks(0, y.high, 4)) {
    if (value) stroke(svg, `M${x.from} ${y(value)}H${x.to}`, GRID);
    write(svg, x.from - 8, y(value), number(value), "end", { class: "tick" });
  }
  const seen = steps.filter((step, at) => step.time <= x.high && (steps[at + 1]?.time ?? Infinity) > x.low);
  // Each area reaches down to the axis, so the highest is drawn first.
  for (let part = parts.length - 1; part >= 0; part--) {
    if (!seen.some((step) => step.powers[part])) continue;
    const outline = seen.map((step) => `H${Math.max(x.from, x(step.time)).toFixed(1)}V${y(sum(step.powers.slice(0, part + 1))).toFixed(1)}`);
    draw(svg, "path", { d: `M${x.from} ${y.from}${outline.join("")}H${x.to}V${y.from}z`, fill: parts[part].colour });
  }
  explainOnHover(svg, (left) => {
    const step = left >= x.from && seen.findLast((step) => x(step.time) <= left);
    const lines = step && componentsOf(step.powers).map(({ name, value }) => value > 0 && `${name} ${amount(value, data.units.power, 3)}`);
    return step && [`${amount(sum(step.powers), data.units.power, 3)} from ${moment(step.time)}`, ...lines];
  });
  makeZoomable(svg, x);
}
