// Unpacks the data, and turns a plan's columns into things with a start and an end.

async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(reader).json();
}

function expand(index) {
  const packed = data.plans[index];
  const plan = { ...packed, index, operations: [], trips: [], setups: [], completions: [] };
  const critical = new Set(packed.critical);
  data.jobs.forEach((_, job) => expandJob(plan, packed, job, critical));
  plan.tasks = data.tasks.map(([machine, earliest, latest, length, power], task) => {
    const start = packed.taskStarts[task] / data.timeUnits;
    const critical = packed.criticalTasks.includes(task);
    return { kind: "maintenance", task, machine, start, end: start + length, earliest, latest, power, critical };
  });
  plan.lateness = data.jobs.map(({ due }, job) => (due === null ? 0 : Math.max(0, plan.completions[job] - due)));
  return plan;
}

// Times are added up in whole small units, so that they stay exact.
function expandJob(plan, packed, job, criticalOnes) {
  const span = (start, length) => ({ start: start / data.timeUnits, end: (start + length) / data.timeUnits });
  let ready = Math.round(data.jobs[job].release * data.timeUnits);
  let source = data.origin;
  data.jobs[job].steps.forEach((name, step) => {
    const at = plan.operations.length;
    const [machine, speed, time, power] = data.modes[at][packed.modes[at]];
    const [trip, wait, setup] = [packed.trips, packed.waits, packed.setups].map((column) => column[at] * packed.step);
    const [pause, setupPause] = [packed.pauses, packed.setupPauses].map((column) => (column?.[at] ?? 0) * packed.step);
    const start = ready + trip + wait;
    const shared = { job, step, machine, critical: criticalOnes.has(at) };
    const lasting = (start, time, pause) => ({ ...span(start, time + pause), time: time / data.timeUnits, pause: pause / data.timeUnits });
    plan.operations.push({ kind: "operation", ...shared, ...lasting(start, time, pause), name, speed, power, setup: setup / data.timeUnits });
    if (trip) plan.trips.push({ kind: "trip", ...shared, ...span(ready, trip), source, power: data.transportPower });
    if (setup) plan.setups.push({ kind: "setup", ...shared, ...lasting(start - setup - setupPause, setup, setupPause), power: data.machines[machine].idlePower });
    ready = start + time + pause;
    source = data.machines[machine].name;
  });
  plan.completions.push(ready / data.timeUnits);
}

const isWeighted = ({ due, weight }) => due !== null && weight !== 1;
const hasWeights = () => data.jobs.some(isWeighted);
const jobLabel = (job) => (isWeighted(job) ? `${job.name} ×${number(job.weight)}` : job.name);

function grouped(items, key, count) {
  const groups = Array.from({ length: count }, () => []);
  for (const item of items) groups[item[key]].push(item);
  return groups;
}

const overlap = (item, from, to) => Math.max(0, Math.min(item.end, to) - Math.max(item.start, from));

// For each energy component, the stretches in which it draws power. What interrupts idling counts against it.
function powerDraws(plan) {
  const on = plan.switchedOn.map(([start, end], machine) => ({
    machine,
    start: start / data.timeUnits,
    end: end / data.timeUnits,
    power: data.machines[machine].idlePower,
  }));
  const notIdle = [...plan.operations, ...plan.setups, ...plan.tasks].map(({ machine, start, end }) => ({
    machine,
    start: Math.max(start, on[machine].start),
    end: Math.min(end, on[machine].end),
    power: -on[machine].power,
  }));
  return {
    processing: plan.operations.flatMap(worked),
    transport: plan.trips,
    maintenance: plan.tasks,
    setup: plan.setups.flatMap(worked),
    idle: [...on, ...notIdle].filter(({ power }) => power).flatMap(whileWorkable),
    base: [{ start: 0, end: plan.makespan, power: data.basePower }],
  };
}

function details(item, plan) {
  const [machine, job] = [data.machines[item.machine]?.name, data.jobs[item.job]];
  const operation = job && `${job.name}, operation ${item.step + 1}`;
  const energy = item.power && `${amount(item.power, data.units.power ?? "power")}, energy ${quantityText("energy", item.power * (item.time ?? item.end - item.start))}`;
  const critical = item.critical && "On the critical path";
  const late = plan.lateness[item.job];
  const due = job && job.due !== null && `Due ${moment(job.due)}: ${late ? `late by ${duration(late)}` : "on time"}${job.weight === 1 ? "" : `, weight ${number(job.weight)}`}`;
  switch (item.kind) {
    case "operation": {
      const speed = data.speeds.length > 1 ? ` at speed ${data.speeds[item.speed].name}` : "";
      return [operation + (item.name ? `: ${item.name}` : ""), `On ${machine}${speed}`, spanText(item), stopsText(item), energy, due, critical];
    }
    case "trip":
      return [`Trip to ${operation}`, `From ${item.source} to ${machine}`, spanText(item), energy];
    case "setup":
      return [`Setup for ${operation}`, `On ${machine}`, spanText(item), stopsText(item), energy];
    case "maintenance": {
      const window = item.earliest < item.latest ? `May start from ${fromTo(item.earliest, item.latest)}` : "Fixed in time";
      return [`Maintenance ${item.task + 1} on ${machine}`, spanText(item), window, energy, critical];
    }
    case "closed":
      return [`${machine} is closed`, item.end > 1.01 * plan.end ? `From ${moment(item.start)}` : spanText(item), ...holidaysIn(item)];
    default:
      return [job.name, item.kind === "release" ? `Released ${moment(job.release)}` : due];
  }
}
