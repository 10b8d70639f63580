// When machines are closed or down, and what that leaves of a stretch of work.

const calendars = [];

// `stops` are the closed times and the fixed downtime together, in order and apart from each other. Work with `needs`
// also stops while any of its pools is closed.
function calendarOf(machine, needs = 0) {
  if (calendars[needs]?.[machine]) return calendars[needs][machine];
  const closed = data.closed[data.closedOf[machine]];
  const away = data.needs[needs].flatMap(([pool]) => data.closed[data.pools[pool].closed]);
  const down = data.tasks.filter(([own, earliest, latest, length]) => own === machine && earliest === latest && length);
  const stops = [];
  for (const [start, end] of [...closed, ...away, ...down.map(([, start, , length]) => [start, exact(start + length)])].sort((a, b) => a[0] - b[0])) {
    if (start <= stops.at(-1)?.end) stops.at(-1).end = Math.max(end, stops.at(-1).end);
    else stops.push({ start, end });
  }
  return ((calendars[needs] ??= [])[machine] = { stops, closed: closed.map(([start, end]) => ({ kind: "closed", machine, start, end })) });
}

// The parts of an item in which its machine is open and not down. What pauses needs its people too.
function whileWorkable(item) {
  const { stops } = calendarOf(item.machine, item.pausesWith);
  let at = countEnded(stops, item.start);
  const parts = [];
  for (let start = item.start; start < item.end; start = stops[at++]?.end ?? Infinity) {
    const end = Math.min(item.end, stops[at]?.start ?? Infinity);
    if (start < end) parts.push({ ...item, start, end });
  }
  return parts;
}

// What is fact keeps its start and its end, even in closed time.
function worked(item) {
  const parts = item.pause > 0 ? whileWorkable(item) : [];
  if (!parts.length) return [item];
  if (item.state) [parts[0].start, parts.at(-1).end] = [item.start, item.end];
  return parts;
}

function stopsText(item) {
  if (item.pause) return `Works ${duration(item.time)} and pauses ${duration(item.pause)}`;
  const unattended = Number(sum(calendarOf(item.machine).closed.map((closed) => overlap(closed, item.start, item.end))).toFixed(4));
  return unattended > 0 && `Runs on unattended for ${duration(unattended)}`;
}

const ownerOf = (closed) => (data.machines[closed.machine] ?? data.pools[closed.pool]).name;
const holidaysIn = (closed) =>
  data.holidays.filter((holiday) => (holiday.who === null || holiday.who === ownerOf(closed)) && overlap(holiday, closed.start, closed.end)).map(({ name }) => name);
