// The Pareto front with its bounds, and how the search came to it.

const DASHED = { "stroke-dasharray": "6 4" };
const DOTTED = { "stroke-dasharray": "2 3" };
const circle = (x, y, radius) => `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;
const diamond = (x, y, radius) => `M${x} ${y - radius}l${radius} ${radius}l${-radius} ${radius}l${-radius} ${-radius}z`;
const lineKey = (colour, attributes = {}) => ({ d: "M0 8h20", stroke: colour, "stroke-width": 1.5, ...attributes });
const inUnit = (name, value) => value * data.quantities[name].factor;
const alongFront = () => data.plans.map((_, index) => index).sort((a, b) => data.plans[a][data.axes[0]] - data.plans[b][data.axes[0]]);

function drawFront(place, width, shown, choose) {
  const [across, up] = data.axes;
  const plans = alongFront().map((index) => ({ ...data.plans[index], index }));
  const { on, given } = data.boundCurve ?? {};
  const curve = plans.filter((plan) => plan.bound > 0 && plan.bound <= plan[on]).sort((a, b) => a[given] - b[given]);
  const curveOn = (name) => (name === on ? curve.map((plan) => plan.bound) : []);
  const floors = Object.fromEntries(data.axes.map((name) => [name, curve.length && name === on ? undefined : floorOf(name)]));
  const axis = (name) => ({
    title: data.quantities[name].title,
    whole: name === "moves",
    range: padded([...plans.map((plan) => plan[name]), ...curveOn(name), floors[name] ?? plans[0][name]].map((value) => inUnit(name, value))),
  });
  legend(place, frontKeys(curve.length, Object.values(floors).some(Boolean)));
  const height = up ? Math.min(310, Math.max(250, 0.45 * width)) : 100;
  const svg = chart(place, width, height, "The schedules of the front");
  const [x, y] = axes(svg, width, height, axis(across), up && axis(up));
  const [toX, toY] = [(value) => x(inUnit(across, value)), (value) => (up ? y(inUnit(up, value)) : y(0.5))];
  if (floors[across]) stroke(svg, `M${toX(floors[across])} ${y.from}V${y.to}`, MUTED, 1.5, DOTTED);
  if (floors[up]) stroke(svg, `M${x.from} ${toY(floors[up])}H${x.to}`, MUTED, 1.5, DOTTED);
  if (curve.length) {
    // A bound holds for every plan that is as good in the other objective, so it reaches back along that axis.
    const [left, bottom] = [floors[across] ? toX(floors[across]) : x.from, floors[up] ? toY(floors[up]) : y.from];
    const start = on === up ? `M${left} ${toY(curve[0].bound)}` : `M${toX(curve[0].bound)} ${bottom}`;
    const step = (plan) => (on === up ? `V${toY(plan.bound)}H${toX(plan[given])}` : `H${toX(plan.bound)}V${toY(plan[given])}`);
    stroke(svg, start + curve.map(step).join(""), MUTED, 1.5, { ...DASHED, class: "bound" });
  }
  const points = plans.map((plan) => ({ plan, x: toX(plan[across]), y: toY(plan[up]) }));
  drawPoints(svg, points, shown);
  const nearest = (left, top) => {
    const distances = points.map((point) => Math.hypot(point.x - left, point.y - top));
    return smallest(distances) < 40 ? points[distances.indexOf(smallest(distances))].plan : undefined;
  };
  explainOnHover(svg, (left, top) => nearest(left, top) && planLines(nearest(left, top)));
  svg.onclick = (event) => choose(nearest(...pointIn(svg, event))?.index ?? shown);
}

function floorOf(name) {
  const bound = data.bounds[name];
  return bound > 0 && data.plans.every((plan) => bound <= plan[name]) ? bound : undefined;
}

function frontKeys(hasCurve, hasFloor) {
  const others = data.plans.filter((_, index) => index !== data.recommended);
  return [
    ["recommended", { d: diamond(10, 8, 7), fill: ACCENT }],
    others.some((plan) => !plan.proven) && ["schedule", { d: circle(10, 8, 3.5), fill: "#fff", stroke: BLUE, "stroke-width": 1.5 }],
    others.some((plan) => plan.proven) && ["proven optimal", { d: circle(10, 8, 4), fill: BLUE }],
    others.length && ["shown below", { d: circle(10, 8, 7), fill: "none", stroke: INK, "stroke-width": 1.5 }],
    hasCurve && [`lower bound on ${data.boundCurve.on}`, lineKey(MUTED, DASHED)],
    hasFloor && [hasCurve ? `lower bound on ${data.boundCurve.given}` : "lower bound", lineKey(MUTED, DOTTED)],
  ].filter(Boolean);
}

function drawPoints(svg, points, shown) {
  for (const { plan, x, y } of points) {
    const fill = plan.proven ? BLUE : "#fff";
    draw(svg, "circle", { cx: x, cy: y, r: 3.5, fill, stroke: BLUE, "stroke-width": 1.5, "data-schedule": plan.index + 1 });
  }
  const [best, chosen] = [data.recommended, shown].map((index) => points.find((point) => point.plan.index === index));
  draw(svg, "path", { d: diamond(best.x, best.y, 8), fill: ACCENT, stroke: "#fff", "pointer-events": "none" });
  if (points.length > 1) stroke(svg, circle(chosen.x, chosen.y, 10), INK, 1.5);
}

const planTitle = (index) => `Schedule ${index + 1} of ${data.plans.length}${index === data.recommended ? ", recommended" : ""}`;

function planLines(plan) {
  const figures = Object.keys(data.quantities).map((name) => `${name} ${quantityText(name, plan[name])}`);
  const bound = plan.bound > 0 && `no ${data.boundCurve.rivals} has ${data.boundCurve.on} under ${quantityText(data.boundCurve.on, plan.bound)}`;
  return [planTitle(plan.index), ...figures, plan.proven ? "proven optimal" : bound];
}

function drawConvergence(place, width) {
  for (const name of data.axes) {
    const rows = data.history.filter((row) => Number.isFinite(row[name]));
    if (!rows.length) continue;
    const end = Math.max(data.seconds ?? 0, rows.at(-1).seconds) || 1;
    const values = rows.map((row) => inUnit(name, row[name]));
    const svg = chart(place, width, 160, `The least ${name} as the search went on`);
    const up = { title: `Least ${titled(name, data.quantities[name].unit)}`, range: padded(values) };
    const [x, y] = axes(svg, width, 160, { title: "Seconds of search", range: [0, end] }, up);
    const steps = rows.map((row, at) => `H${x(row.seconds)}V${y(values[at])}`).join("");
    stroke(svg, `M${x(rows[0].seconds)} ${y(values[0])}${steps}H${x.to}`, BLUE, 2);
    explainOnHover(svg, (left) => {
      const row = rows.findLast((row) => x(row.seconds) <= left);
      return row && [quantityText(name, row[name]), `after ${number(row.seconds, 2)} s`];
    });
  }
}
