// The rows of the chart of resources: each pool's load against its capacity, and who holds it.

const needsText = (needs) => data.needs[needs].map(([pool, units]) => (units > 1 ? `${number(units)} × ` : "") + data.pools[pool].name).join(", ");
const poolLabel = ({ name, capacity }) => `${name} (${number(capacity)})`;
const closedOfPool = (pool) => data.closed[data.pools[pool].closed].map(([start, end]) => ({ kind: "closed", pool, start, end }));

// Of each pool, by their starts.
function usesOf(plan) {
  if (plan.uses) return plan.uses;
  const holders = [...plan.operations, ...plan.setups, ...plan.tasks].filter(({ start, end }) => start < end);
  const uses = holders.flatMap((item) => data.needs[item.needs].map(([pool, units]) => ({ pool, units, item, start: exact(item.start), end: exact(item.end) })));
  return (plan.uses = grouped(uses.sort((a, b) => a.start - b.start || a.end - b.end), "pool", data.pools.length));
}

// The stretches in which the same work holds some of a pool.
function levelsOf(uses, pool) {
  const moments = [...new Set(uses.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
  const { capacity } = data.pools[pool];
  let [holders, next] = [[], 0];
  return moments.flatMap((start, at) => {
    holders = holders.filter(({ end }) => end > start);
    while (uses[next]?.start <= start) holders.push(uses[next++]);
    const units = sum(holders.map(({ units }) => units));
    return units ? { kind: units >= capacity ? "full" : "level", pool, holders, units, share: Math.min(1, units / capacity), start, end: moments[at + 1] } : [];
  });
}

// Each use takes the first track that is free.
function tracksOf(uses) {
  const tracks = [];
  for (const use of uses) (tracks.find((track) => track.at(-1).end <= use.start) ?? tracks[tracks.push([]) - 1]).push(use);
  return tracks;
}

// The load is that of a pool's open time. A pool of one needs no row for it.
function poolRows(plan) {
  return usesOf(plan).flatMap((uses, pool) => {
    const [closed, name] = [closedOfPool(pool), poolLabel(data.pools[pool])];
    const held = tracksOf(uses).map((track, at) => ({ name: at ? "" : "held by", pool, items: [...closed, ...track.flatMap(({ item }) => withPauses(item))] }));
    if (data.pools[pool].capacity === 1) return [{ items: closed, ...held[0], name, pool, first: true }, ...held.slice(1)];
    const capacity = { kind: "capacity", pool, start: plan.earliest, end: 1.01 * plan.end };
    const levels = levelsOf(uses, pool).flatMap((level) => without([level], closed).map((part) => ({ ...level, ...part })));
    return [{ name, pool, first: true, items: [...closed, ...levels, capacity] }, ...held];
  });
}

const MOST_HOLDERS_NAMED = 8;

function levelDetails({ pool, units, holders, start, end }) {
  const work = (item) => (item.kind === "maintenance" ? (item.name ?? "maintenance") : `${item.kind === "setup" ? "setup for " : ""}${stepLabel(item)}`);
  const named = holders.slice(0, MOST_HOLDERS_NAMED).map(({ units, item }) => `${number(units)} at ${data.machines[item.machine].name}: ${work(item)}`);
  const more = holders.length > MOST_HOLDERS_NAMED && `and ${holders.length - MOST_HOLDERS_NAMED} more`;
  return [`${data.pools[pool].name}: ${number(units)} of ${number(data.pools[pool].capacity)} in use`, spanText({ start, end }), ...named, more];
}

// As for a work centre, in units by time. Only the pool's open time counts.
function poolLoads(plan, days) {
  return usesOf(plan).map((uses, pool) => {
    const [closed, { capacity }] = [closedOfPool(pool), data.pools[pool]];
    const row = { name: poolLabel(data.pools[pool]), machines: [], busy: days.map(() => 0), open: days.map(() => 0) };
    const count = (span, what, units) => {
      for (const part of without([span], closed)) forEachDay(days, part, (day, at) => (row[what][at] += units * overlap(part, Math.max(0, day.start), day.end)));
    };
    count({ start: 0, end: days.at(-1)?.end ?? 0 }, "open", capacity);
    for (const use of uses) count(use, "busy", use.units);
    return row;
  });
}
