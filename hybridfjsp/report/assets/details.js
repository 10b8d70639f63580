// What the hover label says of a bar or a mark.

const orderText = ({ part, quantity, customer }) => [[quantity !== undefined && `${number(quantity)} ×`, part].filter(Boolean).join(" "), customer && `for ${customer}`].filter(Boolean).join(" ");

function pinText({ machine, speed, start }) {
  return `Pinned to ${[machine, speed && `speed ${speed}`, start !== null && moment(start)].filter(Boolean).join(", ")}`;
}

function details(item, plan) {
  const [machine, job] = [data.machines[item.machine]?.name, data.jobs[item.job]];
  const operation = item.step !== undefined && `${job.name}, operation ${stepName(item)}`;
  const energy = item.power && `${amount(item.power, data.units.power ?? "power")}, energy ${quantityText("energy", item.power * (item.time ?? item.end - item.start))}`;
  const needs = item.needs && `Needs ${needsText(item.needs)}`;
  const critical = item.critical && "On the critical path";
  const late = plan.lateness[item.job];
  const due = job && job.due !== null && `Due ${dueText(job.due)}: ${late ? `late by ${duration(late)}` : "on time"}${job.weight === 1 ? "" : `, weight ${number(job.weight)}`}`;
  switch (item.kind) {
    case "operation": {
      const speed = data.speeds.length > 1 ? ` at speed ${data.speeds[item.speed].name}` : "";
      const { pin, release, wait } = job.steps[item.step];
      const place = item.state ? `${item.state === "done" ? "Done" : "Running"} on` : "On";
      const rules = item.state ? [] : [stopsText(item), pin && pinText(pin), release && `Released ${moment(release)}`];
      const setup = item.setup && `After a setup of ${duration(item.setup)}`;
      const title = operation + (item.name ? `: ${item.name}` : "");
      return [title, orderText(job), `${place} ${machine}${speed}`, spanText(item), needs, setup, ...assemblyLines(item), ...rules, wait && `Then waits ${duration(wait)}`, energy, due, latePartText(item.job, plan), critical];
    }
    case "wait":
      return [`Wait after ${operation}`, orderText(job), spanText(item), due];
    case "trip": {
      const title = `Trip to ${data.jobs[item.into.job].name}, operation ${stepName(item.into)}`;
      const ride = item.vehicle ? [`By vehicle ${item.vehicle}`, item.delay > 0 && `The workpiece has lain ready for ${duration(item.delay)}`] : [];
      return [title, item.joins && `Brings ${partName(item.feeder)}`, `From ${item.source} to ${machine}`, spanText(item), ...ride, energy];
    }
    case "empty":
      return [`${vehicleName(item.vehicle)} drives empty`, `From ${item.source} to ${item.ride.source}`, `At the latest ${spanText(item)}`, `To fetch ${job.name}`, energy];
    case "level":
    case "full":
      return levelDetails(item);
    case "capacity":
      return [data.pools[item.pool].name, `Capacity ${number(data.pools[item.pool].capacity)}`];
    case "setup":
      return [`Setup for ${operation}`, `On ${machine}`, spanText(item), needs, stopsText(item), energy];
    case "maintenance": {
      const window = item.earliest < item.latest ? `May start from ${fromTo(item.earliest, item.latest)}` : "Fixed in time";
      return [`Maintenance ${item.task + 1} on ${machine}${item.name ? `: ${item.name}` : ""}`, spanText(item), window, needs, energy, critical];
    }
    case "closed":
      return [`${ownerOf(item)} is closed`, item.end > 1.01 * plan.end ? `From ${moment(item.start)}` : spanText(item), ...holidaysIn(item)];
    default:
      return [job.name, orderText(job), item.kind === "release" ? `Released ${moment(job.release)}` : due, item.kind === "late" && latePartText(item.job, plan)];
  }
}
