// The days of a dated plan, and the filters by day and by lateness.

const MOST_DAYS = 1100;

const midnightBefore = (time) => SECONDS_A_DAY * Math.floor(dateAt(time) / 1000 / SECONDS_A_DAY);

// The days on which a machine is open or anything is done. `first` and `last` enclose that, in whole hours.
function daysOf(plan) {
  if (plan.days || !data.clock) return plan.days ?? [];
  const from = Math.max(midnightBefore(plan.outset), midnightBefore(data.now ?? 0) - 31 * SECONDS_A_DAY);
  const days = [];
  for (let wall = from; days.length < MOST_DAYS && timeAt(wall) < plan.makespan; wall += SECONDS_A_DAY) {
    const [start, end] = [wall, wall + SECONDS_A_DAY].map((seconds) => exact(timeAt(seconds)));
    days.push({ wall, start, end, date: new Date(1000 * wall), first: Infinity, last: -Infinity });
  }
  const whole = { start: 0, end: plan.makespan };
  const shifts = data.machines.flatMap((_, machine) => (calendarOf(machine).closed.length ? whileWorkable({ ...whole, machine }) : []));
  for (const item of [...shifts, ...plan.operations.flatMap(worked), ...plan.setups.flatMap(worked), ...plan.tasks.flatMap(whileWorkable), ...plan.rides, ...plan.empties]) {
    forEachDay(days, item, (day) => Object.assign(day, { first: Math.min(day.first, item.start), last: Math.max(day.last, item.end) }));
  }
  return (plan.days = days.filter(({ first, last }) => first <= last));
}

function forEachDay(days, item, act) {
  for (let at = countEnded(days, item.start); days[at]?.start < item.end || days[at]?.start <= item.start; at++) act(days[at], at);
}

function hoursOf({ start, end, first, last }) {
  const hour = 3600 / data.clock.unit;
  const low = Math.max(start, start + hour * Math.floor((first - start) / hour + 1e-4));
  return [low, Math.min(end, Math.max(low + hour, start + hour * Math.ceil((last - start) / hour - 1e-4)))];
}

// Work that only pauses through a day is not on it.
function isOnDay(item) {
  const { day } = view;
  if (!day) return true;
  const touches = ({ start, end }) => start < day.end && (end > day.start || start >= day.start);
  return touches(item) && worked(item).some(touches);
}

const passesLateness = (job) => !view.onlyLate || view.plan.lateness[job] > 0;

// Another schedule has days of its own, of which the same date stays picked.
function listDays() {
  const [days, list] = [daysOf(view.plan), byId("day")];
  if (!list) return;
  list.replaceChildren();
  html(list, "option", { value: -1 }, "All days");
  days.forEach(({ date }, at) => html(list, "option", { value: at }, `${dayText(date)} ${date.getUTCFullYear()}`));
  if (view.day) pickDay(days.find(({ wall }) => wall === view.day.wall) ?? null);
}

function pickDay(day, range = day && hoursOf(day)) {
  Object.assign(view, { day, range });
  if (byId("day")) byId("day").value = daysOf(view.plan).indexOf(day);
}

function showDay(day, range) {
  pickDay(day, range);
  drawTimelines();
  markLoadDay();
  drawLists();
}

// From the whole plan, either button leads to today.
function stepDay(step) {
  const days = daysOf(view.plan);
  const day = view.day ? days[days.indexOf(view.day) + step] : (days[countEnded(days, data.now ?? 0)] ?? days.at(-1));
  if (day) showDay(day);
}
