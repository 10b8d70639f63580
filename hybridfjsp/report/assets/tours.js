// The tours of a fleet: the rows of their chart, and the list for the drivers.

const MOST_IDLE_VEHICLES = 20;
const vehicleName = (vehicle) => `Vehicle ${vehicle}`;

// An empty drive is shown as late as it can be made.
function addTours(plan, legs) {
  plan.rides = legs.filter(({ vehicle }) => vehicle).sort((a, b) => a.vehicle - b.vehicle || a.start - b.start || a.end - b.end || a.turn - b.turn);
  plan.empties = plan.rides.flatMap((ride, at) => {
    const before = plan.rides[at - 1];
    const source = before?.vehicle === ride.vehicle ? data.machines[before.machine].name : data.origin;
    if (source === null || source === ride.source) return [];
    return (ride.approach = { kind: "empty", vehicle: ride.vehicle, job: ride.job, ride, source, start: exact(ride.start - ride.empty), end: ride.start, power: data.emptyPower });
  });
}

function vehicleRows(plan) {
  const drives = [...plan.empties.filter(({ start, end }) => start < end), ...plan.rides.map((ride) => ({ ...ride, kind: "ride", of: ride }))];
  const rows = grouped(drives, "vehicle", data.fleet + 1).map((items, vehicle) => ({ name: vehicleName(vehicle), items, note: tourText(items) }));
  return rows.slice(1).filter(({ items }) => items.length || data.fleet <= MOST_IDLE_VEHICLES);
}

function tourText(drives) {
  const [loaded, empty] = ["ride", "empty"].map((kind) => drives.filter((drive) => drive.kind === kind));
  const length = (items) => duration(exact(sum(items.map(({ start, end }) => end - start))));
  return `${number(loaded.length)} ${loaded.length === 1 ? "trip" : "trips"}: ${length(loaded)} loaded, ${length(empty)} empty`;
}

function tourColumns() {
  const [timed, ordered] = [(name) => (data.clock ? name : titled(name, data.units.time)), hasOrders()];
  const time = (name, cell, extra) => ({ heading: timed(name), cell, figure: true, isTime: true, extra });
  return [
    { heading: "vehicle", cell: (ride) => ride.vehicle },
    { heading: "empty from", cell: (ride) => ride.approach?.source, extra: true },
    time("leave by", (ride) => ride.approach?.start, true),
    { heading: "from", cell: (ride) => ride.source },
    time("start", (ride) => ride.start),
    { heading: "to", cell: (ride) => data.machines[ride.machine].name },
    time("end", (ride) => ride.end),
    { heading: ordered ? "order" : "job", cell: (ride) => data.jobs[ride.into.job].name },
    { heading: ordered ? "step" : "operation", cell: (ride) => stepName(ride.into), figure: true },
    { heading: "sub-assembly", cell: (ride) => (ride.joins ? partName(ride.feeder) : null), extra: true },
    { heading: "part", cell: (ride) => data.jobs[ride.job].part, extra: true },
    time("needed by", (ride) => ride.into.start, true),
  ];
}

function drawTours() {
  if (!byId("tours")) return;
  const { rides } = view.plan;
  const found = rides.filter((ride) => isOnDay(ride) && passesLateness(ride.into.job));
  const shown = showAllRows ? found : found.slice(0, MOST_ROWS);
  fillTable(byId("tours"), tourColumns(), rides, shown);
  byId("all-trips").hidden = shown.length === found.length;
  byId("trip-count").textContent = `${shown.length < rides.length ? `${number(shown.length)} of ` : ""}${tourText(vehicleRows(view.plan).flatMap(({ items }) => items))}`;
}

const downloadTours = () => download(tourColumns(), view.plan.rides, "-trips");
