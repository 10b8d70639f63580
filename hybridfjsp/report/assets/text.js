// Numbers, dates and names as text.

let data; // the shop and its plans, once they are unpacked

const SECONDS_A_DAY = 86400;
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const numberFormats = [0, 1, 2, 3, 4].map((digits) => new Intl.NumberFormat("en-US", { maximumFractionDigits: digits }));

const number = (value, decimals = 4) => numberFormats[decimals].format(value || 0);
const amount = (value, unit, decimals) => number(value, decimals) + (unit ? ` ${unit}` : "");
const percent = (share) => `${number(100 * share, share < 0.1 ? 1 : 0)}%`;
const titled = (name, unit) => (unit ? `${name} (${unit})` : name);
const exact = (time) => Math.round(time * data.timeUnits) / data.timeUnits;
const sum = (values) => values.reduce((total, value) => total + value, 0);
const largest = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);
const smallest = (values) => values.reduce((least, value) => Math.min(least, value), Infinity);

// Such as "2 d 3 h" in a dated shop, down to the finest part that four decimals of the unit can tell.
function duration(time) {
  if (!data.clock || !time) return amount(time, data.units.time);
  const [seconds, blur] = [time * data.clock.unit, data.clock.unit / data.timeUnits / 2];
  const left = [60, 1].map((step) => step * Math.round(seconds / step)).find((whole) => Math.abs(whole - seconds) <= blur) ?? seconds;
  const parts = { d: Math.floor(left / SECONDS_A_DAY), h: Math.floor(left / 3600) % 24, min: Math.floor(left / 60) % 60, s: left % 60 };
  return Object.entries(parts).flatMap(([unit, count]) => (count ? amount(count, unit) : [])).join(" ") || amount(0, data.units.time);
}

function quantityText(name, value) {
  if (name === "moves") return number(value);
  if (name !== "energy") return duration(value);
  const { unit, factor } = data.quantities[name];
  return amount(value * factor, unit, value * factor >= 0.05 ? 2 : 4);
}

// What the clock on the wall shows at a time, in seconds. Each of its `changes` says from when it is how far ahead.
const wallAt = (time) => data.clock.start + time * data.clock.unit + (data.clock.changes.findLast(([from]) => from <= time)?.[1] ?? data.clock.ahead);

// The first time at which the wall shows that much or more.
function timeAt(wall) {
  const { start, unit, ahead, changes } = data.clock;
  let time = (wall - start - ahead) / unit;
  for (const [from, seconds] of changes) if (time >= from) time = Math.max(from, (wall - start - seconds) / unit);
  return time;
}

// The shop's clock is read as UTC, so that the reader's time zone moves nothing.
// Four decimals of an hour cannot tell every second apart, so what is that near to a minute is the minute.
function dateAt(time) {
  const seconds = wallAt(time);
  const minute = 60 * Math.round(seconds / 60);
  return new Date(1000 * (Math.abs(seconds - minute) <= data.clock.unit / data.timeUnits ? minute : Math.round(seconds)));
}

const isoText = (date) => date.toISOString().slice(0, date.getUTCSeconds() ? 19 : 16).replace("T", " ");
const dayText = (date) => `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;

// A machine that is down "until 9999-12-31" comes back after the last date that can be written.
const hasDate = (time) => data.clock && dateAt(time).getUTCFullYear() <= 9999;

const moment = (time) => (hasDate(time) ? `${WEEKDAYS[dateAt(time).getUTCDay()]} ${isoText(dateAt(time))}` : duration(time));

// What has until midnight is due on the day that ends then.
function dueText(time) {
  if (!moment(time).endsWith(" 00:00")) return moment(time);
  const day = new Date(dateAt(time) - 1000 * SECONDS_A_DAY);
  return `${WEEKDAYS[day.getUTCDay()]} ${isoText(day).slice(0, 10)}`;
}

const fromTo = (start, end) => `${data.clock ? moment(start) : number(start)} to ${moment(end)}`;
const spanText = ({ start, end }) => `${fromTo(start, end)} (${duration(end - start)})`;

const ruler = document.createElement("canvas").getContext("2d");
const fontFamily = getComputedStyle(document.body).fontFamily;
let rulerFont;

function textWidth(text, size = 12, weight = 400) {
  const font = `${weight} ${size}px ${fontFamily}`;
  if (font !== rulerFont) ruler.font = rulerFont = font;
  return ruler.measureText(text).width;
}

// Cuts off the beginning, which order numbers share.
function ending(text, room, size, weight) {
  if (textWidth(text, size, weight) <= room) return text;
  const letters = [...text].slice(-Math.floor(room / 3));
  while (letters.length && textWidth(`…${letters.join("")}`, size, weight) > room) letters.shift();
  return `…${letters.join("")}`;
}

// Cuts out the middle: long names tend to differ at their ends.
function shortened(text, room, size = 12, weight = 400) {
  if (textWidth(text, size, weight) <= room) return text;
  const letters = [...text];
  for (let kept = Math.min(letters.length - 1, Math.floor(room / 4)); kept > 1; kept--) {
    const short = [...letters.slice(0, Math.ceil(kept / 2)), "…", ...letters.slice(-Math.floor(kept / 2))].join("");
    if (textWidth(short, size, weight) <= room) return short;
  }
  return "…";
}
