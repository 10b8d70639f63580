// Ties the controls to the charts.

function drawTimelines() {
  redraw("machines", (place, width) => drawGantt(place, width, "machine"));
  redraw("resources", (place, width) => drawGantt(place, width, "resource"));
  redraw("vehicles", (place, width) => drawGantt(place, width, "vehicle"));
  redraw("jobs", (place, width) => drawGantt(place, width, "job"));
  redraw("power", drawPower);
  byId("whole").disabled = !view.range;
}

function drawCharts() {
  redraw("front", (place, width) => drawFront(place, width, view.plan.index, showPlan));
  drawTimelines();
  redraw("load", drawLoad);
  redraw("machine-energy", drawMachineEnergy);
  redraw("utilisation", drawUtilisation);
  redraw("components", drawComponents);
  redraw("convergence", drawConvergence);
}

function drawLists() {
  drawChanges();
  drawTours();
  drawTable();
}

function tileNote(name, plan) {
  if (name === "moves") return "operations on another machine or in another turn";
  if (name === "makespan") return data.clock ? `ends ${moment(plan.makespan)}` : "";
  if (name === "energy") return data.quantities.energy.factor === 1 ? "" : amount(plan.energy, data.units.energy, 2);
  return `late jobs: ${number(plan.lateness.filter(Boolean).length)} of ${number(data.jobs.length)}`;
}

function describePlan(plan) {
  const isRecommended = plan.index === data.recommended;
  byId("shown").textContent = data.plans.length > 1 ? planTitle(plan.index) : "The schedule";
  // A chart may be printed on a page of its own.
  for (const caption of document.querySelectorAll(".caption")) caption.textContent = `${data.name} · ${planTitle(plan.index)}`;
  byId("tiles").replaceChildren();
  for (const name of Object.keys(data.quantities)) {
    const tile = html(byId("tiles"), "div");
    html(tile, "span", { class: "note" }, name === "tardiness" && hasWeights() ? "weighted tardiness" : name);
    html(tile, "b", {}, quantityText(name, plan[name]));
    html(tile, "span", { class: "note" }, tileNote(name, plan));
  }
  byId("verdict").replaceChildren();
  for (const sentence of isRecommended ? [] : plan.verdict) html(byId("verdict"), "li", {}, sentence);
  byId("command").textContent = plan.command;
  if (byId("schedule")) byId("schedule").value = plan.index;
  byId("recommended").hidden = isRecommended;
  byId("slider").value = alongFront().indexOf(plan.index);
  byId("slider").setAttribute("aria-valuetext", `Schedule ${plan.index + 1} ${plan.headline}`);
}

function showPlan(index) {
  if (index === view.plan?.index) return;
  view.plan = expand(index);
  if (view.range?.[0] >= view.plan.end) view.range = null;
  describePlan(view.plan);
  listDays();
  drawLateOrders();
  drawCharts();
  drawLists();
}

// Not every shop has every control.
const connect = (id, event, act) => byId(id)?.addEventListener(event, act);

function connectControls() {
  byId("slider").oninput = (event) => showPlan(alongFront()[event.target.value]);
  byId("recommended").onclick = () => showPlan(data.recommended);
  byId("zoom-in").onclick = () => zoom(2);
  byId("zoom-out").onclick = () => zoom(0.5);
  byId("earlier").onclick = () => pan(-0.4);
  byId("later").onclick = () => pan(0.4);
  byId("whole").onclick = () => showDay(null);
  connect("schedule", "change", (event) => showPlan(Number(event.target.value)));
  connect("day", "change", (event) => showDay(daysOf(view.plan)[event.target.value] ?? null));
  connect("day-before", "click", () => stepDay(-1));
  connect("day-after", "click", () => stepDay(1));
  connect("folded", "change", drawTimelines);
  connect("only-late", "change", (event) => {
    view.onlyLate = event.target.checked;
    drawTimelines();
    drawLists();
  });
  byId("critical").onchange = (event) => {
    view.critical = event.target.checked;
    followJob(null);
  };
  byId("colouring").onchange = drawTimelines;
  byId("filter").oninput = drawTable;
  byId("download").onclick = downloadTable;
  connect("download-trips", "click", downloadTours);
  for (const id of ["all-rows", "all-trips"]) {
    connect(id, "click", () => {
      showAllRows = true;
      drawLists();
    });
  }
}

// Charts are drawn for their width, so that text keeps its size on a phone and on paper.
function followPageSize() {
  let width = document.body.clientWidth;
  addEventListener("resize", () => {
    if (width !== document.body.clientWidth) drawCharts();
    width = document.body.clientWidth;
  });
  for (const name of ["beforeprint", "afterprint"]) {
    addEventListener(name, () => {
      printing = name === "beforeprint";
      drawCharts();
    });
  }
  addEventListener("scroll", hideTip, { passive: true });
}

unpack(byId("data").textContent).then((unpacked) => {
  data = unpacked;
  byId("unready").hidden = true;
  document.querySelector("main").hidden = false;
  [view.critical, view.onlyLate] = ["critical", "only-late"].map((id) => byId(id)?.checked); // a reload may keep the ticks
  connectControls();
  showPlan(data.recommended);
  followPageSize();
  document.body.dataset.ready = "yes";
});
