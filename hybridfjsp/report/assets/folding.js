// A time axis from which closed time is folded away.

// The parts of `spans` outside `holes`. Both are in order of their starts.
function without(spans, holes) {
  const parts = [];
  let at = 0;
  for (let { start, end } of spans) {
    while (holes[at]?.end <= start) at++;
    for (let next = at; holes[next]?.start < end; next++) {
      if (start < holes[next].start) parts.push({ start, end: holes[next].start });
      start = Math.max(start, holes[next].end);
    }
    if (start < end) parts.push({ start, end });
  }
  return parts;
}

// The number of spans that have ended by `time`, as `endOf` sees it.
function countEnded(spans, time, endOf = (span) => span.end) {
  let [at, past] = [0, spans.length];
  while (at < past) {
    const middle = (at + past) >> 1;
    if (endOf(spans[middle]) > time) past = middle;
    else at = middle + 1;
  }
  return at;
}

// When more than half of the machines that ever close are closed.
function mostlyClosed() {
  const calendars = data.closedOf.map((at) => data.closed[at]).filter((spans) => spans.length);
  const changes = new Map();
  for (const span of calendars.flat()) span.forEach((time, isEnd) => changes.set(time, (changes.get(time) ?? 0) + (isEnd ? -1 : 1)));
  const spans = [];
  let closed = 0;
  for (const [time, change] of [...changes].sort((a, b) => a[0] - b[0])) {
    const [was, is] = [closed, (closed += change)].map((count) => 2 * count > calendars.length);
    if (is && !was) spans.push({ start: time });
    if (was && !is) spans.at(-1).end = time;
  }
  return spans;
}

// What a machine that is still open does then stays in view, and so does work that would vanish whole.
function foldsOf(plan) {
  if (plan.folds) return plan.folds;
  const closed = mostlyClosed();
  const keptOf = (item) => {
    const fold = closed[countEnded(closed, item.start)];
    if (!(fold?.start <= item.end)) return [];
    return fold.start <= item.start && item.end <= fold.end ? [item] : whileWorkable(item);
  };
  const drives = [...plan.rides, ...plan.empties]; // vehicles keep no shifts
  return (plan.folds = without(closed, [...[...plan.operations, ...plan.setups, ...plan.tasks].flatMap(keptOf), ...drives.filter(({ start, end }) => start < end)].sort((a, b) => a.start - b.start)));
}

// Like `scale`, but `folds` take no room. `shown` is how much time is left.
function foldedScale(low, high, from, to, allFolds) {
  let hidden = 0;
  const inRange = allFolds.filter(({ start, end }) => end > low && start < high).map(({ start, end }) => ({ start: Math.max(low, start), end: Math.min(high, end) }));
  let folds = inRange.map((fold) => ({ ...fold, before: hidden, after: (hidden += fold.end - fold.start) }));
  if (high - low - hidden < SHORTEST_VIEW) [folds, hidden] = [[], 0];
  const plain = scale(low, high - hidden, from, to);
  const place = (time) => {
    const fold = folds[countEnded(folds, time)];
    return plain(fold ? Math.min(time, fold.start) - fold.before : time - hidden);
  };
  const invert = (at) => plain.invert(at) + (folds[countEnded(folds, plain.invert(at), (fold) => fold.end - fold.after)]?.before ?? hidden);
  const hides = (time) => folds[countEnded(folds, time)]?.start <= time;
  return Object.assign(place, { low, high, from, to, invert, hides, folds, shown: high - low - hidden });
}
