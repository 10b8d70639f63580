// Which jobs go into which: in words, and as lines between their bars.

const MOST_JOINS_DRAWN = 150; // without a job being followed
const MOST_PARTS_NAMED = 12;
const JOIN_LINE = { fill: "none", stroke: INK, "stroke-width": 1, opacity: 0.6 };

const stepLabel = (item) => `${data.jobs[item.job].name}·${stepName(item)}`;
const partName = (item) => (item.step + 1 === data.jobs[item.job].steps.length ? data.jobs[item.job].name : stepLabel(item));
const listText = (names) => names.slice(0, MOST_PARTS_NAMED).join(", ") + (names.length > MOST_PARTS_NAMED ? ` and ${names.length - MOST_PARTS_NAMED} more` : "");

// The other jobs that go into a job and those that it goes into, directly or not.
function relativesOf(plan, job) {
  const reached = (key, next) => {
    const [joins, found] = [grouped(plan.joins.map((join) => ({ part: join.job, whole: join.into.job })), key, data.jobs.length), new Set([job])];
    for (const each of found) for (const join of joins[each]) found.add(join[next]);
    return [...found].slice(1);
  };
  return { parts: reached("whole", "part"), wholes: reached("part", "whole") };
}

// The job that is followed, with its relatives.
function followedJobs() {
  const { plan, job } = view;
  if (plan.followed?.job !== job) {
    const relatives = relativesOf(plan, job);
    plan.followed = { job, ...relatives, all: new Set([job, ...relatives.parts, ...relatives.wholes]) };
  }
  return plan.followed;
}

function describeFollowed(place) {
  if (view.job === null) return;
  const { job, parts, wholes } = followedJobs();
  const clause = (verb, jobs) => jobs.length && `${verb} ${listText(jobs.map((at) => data.jobs[at].name))}`;
  const clauses = [clause("takes in", parts), clause("goes into", wholes)].filter(Boolean);
  if (clauses.length) html(place, "p", { class: "followed" }, [`${data.jobs[job].name} ${clauses.join(", and ")}.`, latePartText(job, view.plan)].filter(Boolean).join(" "));
}

const latePartText = (job, plan) => plan.lateParts?.[job] !== undefined && `Its sub-assembly ${data.jobs[plan.lateParts[job]].name} is late.`;

function assemblyLines({ takes = [], feeds = [] }) {
  const last = takes.reduce((latest, join) => (join.end > latest.end ? join : latest), takes[0]);
  return [
    last && `Takes in ${listText(takes.map(({ feeder }) => partName(feeder)))}`,
    last && !last.into.state && `${takes.length > 1 ? `The last, ${partName(last.feeder)},` : "That"} arrives ${data.clock ? "" : "at "}${moment(last.end)}`,
    feeds.length && `Goes into ${listText(feeds.map(({ into }) => stepLabel(into)))}`,
  ];
}

function shownJoins(by) {
  const { joins } = view.plan;
  if (by !== "job" && by !== "machine") return [];
  if (view.job !== null) return joins.filter((join) => !isFaded(join.feeder) && !isFaded(join.into));
  return by === "job" && joins.length <= MOST_JOINS_DRAWN ? joins : [];
}

// From the end of a part along its row, then across to the operation that takes it in. `middleOf` may not know a row.
function drawJoins(svg, { by, x, rowHeight }, middleOf) {
  const below = by === "machine" ? 0.47 * rowHeight : 0; // clear of other jobs' bars
  const lines = shownJoins(by).map(({ feeder, into }) => {
    const [from, to] = [middleOf(feeder[by]), middleOf(into[by])];
    if (from === undefined || to === undefined || into.start < x.low || into.start > x.high) return "";
    return `M${Math.max(x.from, x(feeder.end)).toFixed(1)} ${from}v${below}H${x(into.start).toFixed(1)}V${to}`;
  });
  if (lines.some(Boolean)) draw(svg, "path", { d: lines.join(""), ...JOIN_LINE, "stroke-dasharray": "3 2", class: "joins" });
}
