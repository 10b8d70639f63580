// The schedule as a dispatch list, on the page and as a CSV file that `validate` reads.

const MOST_ROWS = 300;
let showAllRows = false;

const isDone = (item) => item.state === "done";
const dispatchList = (plan) => [...plan.operations, ...plan.tasks].sort((a, b) => isDone(a) - isDone(b) || a.machine - b.machine || a.start - b.start || a.end - b.end);

// Each column has a heading and a cell for an item. Those marked `extra` stay out of the file.
function tableColumns(plan) {
  const timed = (name) => (data.clock ? name : titled(name, data.units.time));
  const length = (time) => (time > 0 ? (data.clock ? duration(time) : time) : null);
  const isLast = (item) => item.step + 1 === data.jobs[item.job]?.steps.length;
  const [weighted, ordered] = [hasWeights(), hasOrders()];
  const setters = (item) => data.machines[item.machine].setters;
  const late = (item) => (ordered || isLast(item)) && !isDone(item) && plan.lateness[item.job];
  return [
    { heading: "machine", cell: (item) => data.machines[item.machine].name },
    { heading: ordered ? "order" : "job", cell: (item) => data.jobs[item.job]?.name },
    { heading: "part", cell: (item) => data.jobs[item.job]?.part, extra: true },
    { heading: "quantity", cell: (item) => data.jobs[item.job]?.quantity, figure: true, extra: true },
    { heading: ordered ? "step" : "operation", cell: (item) => (item.kind === "operation" ? stepName(item) : null), figure: true },
    { heading: ordered ? "description" : "name", cell: (item) => (item.kind === "operation" ? item.name : ["maintenance", item.name].filter(Boolean).join(": ")) },
    { heading: "speed", cell: (item) => (ordered && data.speeds.length < 2 ? null : data.speeds[item.speed]?.name) },
    { heading: timed("setup"), cell: (item) => length(item.setup), figure: true, extra: true },
    ...["start", "end"].map((name) => ({ heading: timed(name), cell: (item) => item[name], figure: true, isTime: true })),
    { heading: timed("paused"), cell: (item) => (item.state ? null : length(item.pause)), figure: true, extra: true },
    { heading: "needs", cell: (item) => [needsText(item.needs), item.setup && setters(item) && `${needsText(setters(item))} to set up`].filter(Boolean).join("; ") || null, extra: true },
    { heading: "waits for", cell: (item) => item.takes?.map(({ feeder }) => partName(feeder)).join(", "), extra: true },
    { heading: "task", cell: (item) => (item.kind === "maintenance" ? item.task + 1 : null), figure: true },
    { heading: "state", cell: (item) => item.state, extra: !Object.keys(plan.states).length },
    { heading: "due", cell: (item) => ((data.jobs[item.job]?.due ?? null) === null ? null : dueText(data.jobs[item.job].due)), figure: true, extra: true },
    { heading: timed("late by"), cell: (item) => length(late(item)), figure: true, extra: true },
    { heading: "weight", cell: (item) => (weighted && isLast(item) && plan.lateness[item.job] ? data.jobs[item.job].weight : null), figure: true, extra: true },
  ];
}

// Columns that would be empty are left out.
function fillTable(table, allColumns, items, shown = items) {
  const columns = allColumns.filter(({ cell }) => items.some((item) => (cell(item) ?? null) !== null));
  const content = document.createDocumentFragment();
  const [head, body] = [html(html(content, "thead"), "tr"), html(content, "tbody")];
  for (const column of columns) html(head, "th", column.figure ? { class: "figure" } : {}, column.heading);
  const rows = shown.map((item) => {
    const row = html(body, "tr", item.state ? { class: item.state } : {});
    for (const column of columns) addCell(row, column, cellText(column, item));
    return row;
  });
  table.replaceChildren(content);
  return rows;
}

// A browser would break a line inside a name such as WO-729. A long one may break, or it would push the table off the page.
function addCell(row, column, text) {
  const isShort = (name) => name.length <= 24;
  const cell = html(row, "td", column.figure ? { class: "figure" } : column.unbroken && isShort(text) ? { class: "unbroken" } : {});
  for (const part of cell.className || !text.includes("-") ? [text] : text.split(/(\s+)/)) {
    if (!cell.className && part.includes("-") && isShort(part)) html(cell, "span", { class: "unbroken" }, part);
    else cell.append(part);
  }
}

function drawTable() {
  const items = (view.plan.dispatchList ??= dispatchList(view.plan));
  const wanted = byId("filter").value.trim().toLowerCase();
  const names = (item, job) => [data.machines[item.machine].name, job?.name ?? "maintenance", item.name, job?.part, job?.customer, needsText(item.needs), item.setup ? needsText(data.machines[item.machine].setters) : null];
  const isWanted = (item) => !wanted || names(item, data.jobs[item.job]).some((name) => name?.toLowerCase().includes(wanted));
  const found = items.filter((item) => isOnDay(item) && passesLateness(item.job) && isWanted(item));
  const shown = showAllRows ? found : found.slice(0, MOST_ROWS);
  fillTable(byId("table"), tableColumns(view.plan), items, shown);
  byId("all-rows").hidden = shown.length === found.length;
  byId("row-count").textContent = shown.length < items.length ? `${number(shown.length)} of ${number(items.length)} rows. The download holds them all.` : "";
}

function cellText(column, item) {
  const value = column.cell(item) ?? "";
  return column.isTime && data.clock && value !== "" ? moment(value) : typeof value === "number" ? number(value) : value;
}

// A leading apostrophe keeps a spreadsheet from running a name as a formula.
function csvCell(value) {
  if (typeof value === "number") return String(Number(value.toFixed(4)));
  const text = (value ?? "").replace(/^(?='*[=+\-@\t\r])/, "'");
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// In the hour that comes twice when summer time ends, a date would be read back as the first.
const isPlainDate = (time) => hasDate(time) && Math.abs(timeAt(wallAt(time)) - time) * data.clock.unit < 1;

const downloadTable = () => download(tableColumns(view.plan), dispatchList(view.plan));

function download(allColumns, items, suffix = "") {
  const columns = allColumns.filter((column) => !column.extra);
  const cell = (column, item) => (column.isTime && isPlainDate(column.cell(item)) ? isoText(dateAt(column.cell(item))) : column.cell(item));
  const rows = [columns.map((column) => column.heading), ...items.map((item) => columns.map((column) => cell(column, item)))];
  const text = rows.map((row) => `${row.map(csvCell).join(",")}\r\n`).join("");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
  link.download = `${data.name.slice(0, 80)}-schedule-${view.plan.index + 1}${suffix}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
