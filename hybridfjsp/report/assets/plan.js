// Unpacks the data, and turns a plan's columns into things with a start and an end.

async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(reader).json();
}

function expand(index) {
  const packed = data.plans[index];
  const plan = { ...packed, index, operations: [], setups: [], waits: [], completions: [] };
  const critical = new Set(packed.critical);
  data.jobs.forEach((_, job) => expandJob(plan, packed, job, critical));
  addLegs(plan, packed);
  plan.tasks = data.tasks.map(([machine, earliest, latest, length, power, name, needs], task) => {
    const start = packed.taskStarts[task] / data.timeUnits;
    const critical = packed.criticalTasks.includes(task);
    return { kind: "maintenance", task, name, machine, start, end: start + length, earliest, latest, power, needs, critical };
  });
  plan.lateness = data.jobs.map(({ due }, job) => (due === null ? 0 : Math.max(0, exact(plan.completions[job] - due))));
  return plan;
}

const span = (start, length) => ({ start: start / data.timeUnits, end: (start + length) / data.timeUnits });
const timesAt = (packed, at, names) => names.map((name) => (packed[name]?.[at] ?? 0) * packed.step);

// Times are added up in whole small units, so that they stay exact.
function expandJob(plan, packed, job, criticalOnes) {
  let ready = Math.round(data.jobs[job].release * data.timeUnits);
  data.jobs[job].steps.forEach(({ name, wait = 0, pin }, step) => {
    const at = plan.operations.length;
    const [machine, speed, time, power, needs, pausesWith] = data.modes[at][packed.modes[at]];
    const [gap, setup, pause, setupPause, pastSetup] = timesAt(packed, at, ["gaps", "setups", "pauses", "setupPauses", "pastSetups"]);
    const [start, state] = [ready + gap, packed.states[at]];
    const { setters } = data.machines[machine];
    const shared = { job, step, machine, critical: criticalOnes.has(at) };
    const lasting = (start, time, pause) => ({ ...span(start, time + pause), time: time / data.timeUnits, pause: pause / data.timeUnits });
    if (setup) plan.setups.push({ kind: "setup", ...shared, ...lasting(start - setup - setupPause, setup, setupPause), power: data.machines[machine].idlePower, needs: setters, pausesWith: setters });
    const waits = Math.round(wait * data.timeUnits);
    if (waits) plan.waits.push({ kind: "wait", ...shared, ...span(start + time + pause, waits) });
    ready = start + time + pause + waits;
    plan.operations.push({ kind: "operation", ...shared, ...lasting(start, time, pause), name, speed, power, needs, pausesWith, state, pinned: pin && !state, setup: setup / data.timeUnits, pastSetup: pastSetup / data.timeUnits, leaves: ready });
  });
  plan.completions.push(ready / data.timeUnits);
}

// An operation gets a workpiece from the step before it, then one from each of its `after`; with neither, from the origin.
// A leg belongs to the job whose workpiece it brings.
function addLegs(plan, packed) {
  const [ofJob, legs] = [grouped(plan.operations, "job", data.jobs.length), []];
  const add = (into, feeder, joins) => {
    const at = legs.length;
    const [trip, delay, empty] = timesAt(packed, at, ["trips", "delays", "empties"]);
    const ready = feeder?.leaves ?? Math.round(data.jobs[into.job].release * data.timeUnits);
    const ride = { vehicle: packed.vehicles?.[at], turn: packed.turns?.[at], empty: empty / data.timeUnits, delay: delay / data.timeUnits };
    const way = { source: feeder ? data.machines[feeder.machine].name : data.origin, machine: into.machine };
    legs.push({ kind: "trip", job: (feeder ?? into).job, into, feeder, joins, ...way, ...span(ready + delay, trip), ...ride, power: data.transportPower });
  };
  for (const into of plan.operations) {
    const { after = [] } = data.jobs[into.job].steps[into.step];
    if (into.step || !after.length) add(into, ofJob[into.job][into.step - 1], false);
    for (const [job, step] of after) add(into, ofJob[job][step], true);
  }
  plan.trips = legs.filter(({ start, end }) => start < end);
  plan.joins = legs.filter(({ joins }) => joins);
  for (const join of plan.joins) for (const list of [(join.into.takes ??= []), (join.feeder.feeds ??= [])]) list.push(join);
  addTours(plan, legs);
}

const stepName = ({ job, step }) => data.jobs[job].steps[step].id ?? String(step + 1);
const hasOrders = () => (data.hasOrders ??= data.jobs.some((job) => job.part || job.quantity || job.customer || job.steps.some((step) => step.id)));
const isWeighted = ({ due, weight }) => due !== null && weight !== 1;
const hasWeights = () => data.jobs.some(isWeighted);
const jobLabel = (job) => (isWeighted(job) ? `${job.name} ×${number(job.weight)}` : job.name);

function grouped(items, key, count) {
  const groups = Array.from({ length: count }, () => []);
  for (const item of items) groups[item[key]].push(item);
  return groups;
}

const overlap = (item, from, to) => Math.max(0, Math.min(item.end, to) - Math.max(item.start, from));

// Work that has started takes the energy of its mode, however long it really takes. If it took no time, it draws before its end.
function withEnergyOfMode(item) {
  const parts = item.start < item.end ? worked(item) : [{ ...item, start: item.end - item.time }];
  const length = sum(parts.map(({ start, end }) => end - start));
  return parts.map((part) => ({ ...part, power: length && (item.power * item.time) / length }));
}

const byStart = (a, b) => a.start - b.start;

// The time in which a machine is on and has nothing to do. Nobody knows when work that has started was set up, so its
// setup takes the last such time before it.
function unusedTime(plan, machine, items) {
  const [[since, until], power] = [plan.switchedOn[machine], data.machines[machine].idlePower];
  const on = whileWorkable({ machine, start: Math.max(0, since) / data.timeUnits, end: until / data.timeUnits });
  const [free, setups] = [without(on, items.flatMap(whileWorkable).sort(byStart)), []];
  for (let { start, pastSetup: left } of items.filter(({ pastSetup }) => pastSetup).sort(byStart)) {
    for (let at = countEnded(free, start) - 1; at >= 0 && left > 0; at--) {
      const { end } = free[at];
      free[at].end = Math.max(free[at].start, exact(end - left));
      setups.push({ start: free[at].end, end });
      left = exact(left - (end - free[at].end));
    }
  }
  const drawing = (spans) => spans.map(({ start, end }) => ({ start, end, power }));
  return { idle: drawing(free), setups: drawing(setups) };
}

// For each energy component, the stretches in which it draws power.
function powerDraws(plan) {
  const items = grouped([...plan.operations, ...plan.setups, ...plan.tasks], "machine", data.machines.length);
  const unused = plan.switchedOn.flatMap((_, machine) => (data.machines[machine].idlePower ? unusedTime(plan, machine, items[machine]) : []));
  const empties = (plan.pastEmpties ?? []).map(([start, length]) => ({ ...span(start, length), power: data.emptyPower }));
  return {
    processing: plan.operations.flatMap((item) => (item.state ? withEnergyOfMode(item) : worked(item))),
    transport: [...plan.trips, ...plan.rides.map(({ start, empty }) => ({ start: start - empty, end: start, power: data.emptyPower })), ...empties],
    maintenance: plan.tasks,
    setup: [...plan.setups.flatMap(worked), ...unused.flatMap(({ setups }) => setups)],
    idle: unused.flatMap(({ idle }) => idle),
    base: [{ start: 0, end: plan.makespan, power: data.basePower }],
  };
}
