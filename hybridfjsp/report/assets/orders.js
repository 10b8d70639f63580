// The orders that are late, and what a re-plan has changed.

const MOST_LATE_ROWS = 500;

function drawLateOrders() {
  if (!byId("late")) return;
  const { lateness, completions } = view.plan;
  const noun = hasOrders() ? "order" : "job";
  const late = data.jobs.map((job, at) => ({ ...job, at })).filter(({ at }) => lateness[at]).sort((a, b) => lateness[b.at] - lateness[a.at]);
  const shown = late.slice(0, MOST_LATE_ROWS);
  const count = `Late ${noun}s: ${number(late.length)} of ${number(data.jobs.length)}${shown.length < late.length ? `, with the ${MOST_LATE_ROWS} latest here` : ""}`;
  byId("late").hidden = !late.length;
  byId("late-count").textContent = count + (view.plan.index === data.recommended ? "" : ` (schedule ${view.plan.index + 1})`);
  const columns = [
    { heading: noun, cell: (job) => job.name, unbroken: true },
    { heading: "late by", cell: (job) => duration(lateness[job.at]), unbroken: true },
    { heading: "due", cell: (job) => dueText(job.due), unbroken: true },
    { heading: "late sub-assembly", cell: (job) => data.jobs[view.plan.lateParts[job.at]]?.name },
    { heading: "part", cell: (job) => job.part },
    { heading: "customer", cell: (job) => job.customer },
    { heading: "complete", cell: (job) => moment(completions[job.at]), unbroken: true },
  ];
  fillTable(byId("late-orders"), columns, shown).forEach((row, at) => {
    row.dataset.job = shown[at].at;
    row.onclick = () => followJob(shown[at].at);
  });
  markFollowedOrder();
}

function markFollowedOrder() {
  for (const row of document.querySelectorAll("#late tbody tr")) row.classList.toggle("followed", Number(row.dataset.job) === view.job);
}

function drawChanges() {
  if (!byId("changes")) return;
  const { changes, changesInWords, changesLeftOut } = view.plan;
  const jobs = (data.jobNumbers ??= new Map(data.jobs.map(({ name }, at) => [name, at])));
  const touchesDay = ({ was, start }) => [was, start].some((time) => time !== null && isOnDay({ start: time, end: time }));
  const found = changes.filter((change) => touchesDay(change) && passesLateness(jobs.get(change.job)));
  const columns = [
    { heading: "machine", cell: (change) => change.machine, unbroken: true },
    { heading: hasOrders() ? "order" : "job", cell: (change) => change.job, unbroken: true },
    { heading: "part", cell: (change) => data.jobs[jobs.get(change.job)]?.part },
    { heading: hasOrders() ? "step" : "operation", cell: (change) => change.step, figure: true },
    { heading: "description", cell: (change) => change.name },
    { heading: "change", cell: (change) => change.kind, unbroken: true },
    { heading: "detail", cell: (change) => change.note },
    { heading: "was", cell: (change) => change.was, figure: true, isTime: true },
    { heading: "starts", cell: (change) => change.start, figure: true, isTime: true },
  ];
  fillTable(byId("changes"), columns, changes, found);
  byId("change-count").textContent = changesInWords || "Nothing moves.";
  byId("change-note").textContent = [
    "Small shifts in time are left out.",
    found.length < changes.length && `${number(found.length)} of ${number(changes.length)} rows pass the filters.`,
    changesLeftOut && `The plan's workbook has ${number(changesLeftOut)} more.`,
  ].filter(Boolean).join(" ");
}
