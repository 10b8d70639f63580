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
const duration = (time) => amount(time, data.units.time);
const exact = (time) => Math.round(time * data.timeUnits) / data.timeUnits;
const sum = (values) => values.reduce((total, value) => total + value, 0);
const largest = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);
const smallest = (values) => values.reduce((least, value) => Math.min(least, value), Infinity);

function quantityText(name, value) {
  const { unit, factor } = data.quantities[name];
  return amount(value * factor, unit, name === "energy" && value * factor >= 0.05 ? 2 : 4);
}

// The shop's clock is read as UTC, so that the reader's time zone moves nothing.
// Four decimals of an hour cannot tell every second apart, so what is that near to a minute is the minute.
function dateAt(time) {
  const seconds = data.clock.start + time * data.clock.unit;
  const minute = 60 * Math.round(seconds / 60);
  return new Date(1000 * (Math.abs(seconds - minute) <= data.clock.unit / data.timeUnits ? minute : Math.round(seconds)));
}

const isoText = (date) => date.toISOString().slice(0, date.getUTCSeconds() ? 19 : 16).replace("T", " ");
const dayText = (date) => `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;

// A machine that is down "until 9999-12-31" comes back after the last date that can be written.
const hasDate = (time) => data.clock && dateAt(time).getUTCFullYear() <= 9999;

const moment = (time) => (hasDate(time) ? `${WEEKDAYS[dateAt(time).getUTCDay()]} ${isoText(dateAt(time))}` : duration(time));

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
