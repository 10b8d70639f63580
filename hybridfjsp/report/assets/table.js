// The schedule as a dispatch list, on the page and as a CSV file that `validate` reads.

const MOST_ROWS = 300;
let showAllRows = false;

const dispatchList = (plan) => [...plan.operations, ...plan.tasks].sort((a, b) => a.machine - b.machine || a.start - b.start || a.end - b.end);

// Each column has a heading and a cell for an item. Those marked `extra` stay out of the file.
function tableColumns(plan) {
  const timed = (name) => titled(name, data.units.time);
  const isLast = (item) => item.step + 1 === data.jobs[item.job]?.steps.length;
  const weighted = hasWeights();
  return [
    { heading: "machine", cell: (item) => data.machines[item.machine].name },
    { heading: "job", cell: (item) => data.jobs[item.job]?.name },
    { heading: "operation", cell: (item) => (item.kind === "operation" ? item.step + 1 : null), figure: true },
    { heading: "name", cell: (item) => (item.kind === "operation" ? item.name : "maintenance") },
    { heading: "speed", cell: (item) => data.speeds[item.speed]?.name },
    { heading: timed("setup"), cell: (item) => item.setup || null, figure: true, extra: true },
    ...["start", "end"].map((name) => ({ heading: data.clock ? name : timed(name), cell: (item) => item[name], figure: true, isTime: true })),
    { heading: timed("paused"), cell: (item) => item.pause || null, figure: true, extra: true },
    { heading: "task", cell: (item) => (item.kind === "maintenance" ? item.task + 1 : null), figure: true },
    { heading: timed("late by"), cell: (item) => (isLast(item) && plan.lateness[item.job]) || null, figure: true, extra: true },
    { heading: "weight", cell: (item) => (weighted && isLast(item) && plan.lateness[item.job] ? data.jobs[item.job].weight : null), figure: true, extra: true },
  ];
}

function drawTable() {
  const items = dispatchList(view.plan);
  const columns = tableColumns(view.plan).filter(({ cell }) => items.some((item) => (cell(item) ?? null) !== null));
  const wanted = byId("filter").value.trim().toLowerCase();
  const names = (item) => [data.machines[item.machine].name, data.jobs[item.job]?.name ?? "maintenance", item.name ?? ""];
  const found = items.filter((item) => names(item).some((name) => name.toLowerCase().includes(wanted)));
  const shown = showAllRows ? found : found.slice(0, MOST_ROWS);
  const content = document.createDocumentFragment();
  const [head, body] = [html(html(content, "thead"), "tr"), html(content, "tbody")];
  for (const column of columns) html(head, "th", column.figure ? { class: "figure" } : {}, column.heading);
  for (const item of shown) {
    const row = html(body, "tr");
    for (const column of columns) html(row, "td", column.figure ? { class: "figure" } : {}, cellText(column, item));
  }
  byId("table").replaceChildren(content);
  byId("all-rows").hidden = shown.length === found.length;
  byId("row-count").textContent = shown.length < items.length ? `${number(shown.length)} of ${number(items.length)} rows. The download holds them all.` : "";
}

function cellText(column, item) {
  const value = column.cell(item) ?? "";
  return column.isTime && data.clock ? moment(value) : typeof value === "number" ? number(value) : value;
}

// A leading apostrophe keeps a spreadsheet from running a name as a formula.
function csvCell(value) {
  if (typeof value === "number") return String(Number(value.toFixed(4)));
  const text = (value ?? "").replace(/^(?='*[=+\-@\t\r])/, "'");
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function downloadTable() {
  const columns = tableColumns(view.plan).filter((column) => !column.extra);
  const cell = (column, item) => (column.isTime && hasDate(column.cell(item)) ? isoText(dateAt(column.cell(item))) : column.cell(item));
  const rows = [columns.map((column) => column.heading), ...dispatchList(view.plan).map((item) => columns.map((column) => cell(column, item)))];
  const text = rows.map((row) => `${row.map(csvCell).join(",")}\r\n`).join("");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
  link.download = `${data.name.slice(0, 80)}-schedule-${view.plan.index + 1}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
