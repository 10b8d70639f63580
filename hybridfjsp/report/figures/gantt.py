"""The Gantt charts: by machine with maintenance, setups and closed time; by job with trips and due dates."""

from collections.abc import Sequence
from itertools import cycle, pairwise
from math import nan
from typing import Any, Literal

from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter

from hybridfjsp.models.basics.errors import InputError, quoted
from hybridfjsp.models.basics.numbers import TIME_UNITS, amount
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.report import style
from hybridfjsp.report.critical_chain import critical_chain
from hybridfjsp.report.figures import lettering
from hybridfjsp.report.scene import Scene, closed_stretches, scene_of
from hybridfjsp.report.words import Quantity
from hybridfjsp.validation.rules.layout import Run, Service

Bar = tuple[float, float, float, float]  # row, start, end, height

_MOST_NAMED_ROWS = 125
_MOST_SPEED_KEYS = 6
_NARROWEST_LABELLED = 1 / 150  # of the time axis


def plot_gantt(
    source: Result | Instance,
    schedule: Schedule | None = None,
    *,
    by: Literal["machine", "job"] = "machine",
    critical: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draws a schedule on `ax`, or on a new figure, and returns the axes. A taller bar is a faster speed level.

    Args:
        source: A result, or the shop of `schedule`.
        schedule: By default the result's recommended one.
        by: What a row stands for.
        critical: Whether to outline the critical path.
        ax: The axes to draw on. Their x values are the shop's times, also where the labels show dates.
    """
    if by not in ("machine", "job"):
        raise InputError(f'by is {quoted(by)}; give "machine" or "job"')
    scene = scene_of(source, schedule)
    ax = lettering.axes_or_new(ax, gantt_size(scene.instance, by))
    chart = _Gantt(ax, scene, by)
    chart.draw_operations()
    chart.mark_states()
    if by == "machine":
        chart.draw_downtime()
    else:
        chart.draw_journeys()
    if critical:
        chart.outline_critical_path()
    now = source.now if isinstance(source, Result) and source.now is not None else scene.schedule.now
    if now is not None:
        chart.mark_now(now)
    chart.finish()
    return ax


def gantt_size(instance: Instance, by: str) -> tuple[float, float]:
    rows = len(instance.machines if by == "machine" else instance.jobs)
    height = min(0.36 * rows, 2 + 0.16 * rows, 0.15 * _MOST_NAMED_ROWS)
    return 11 if instance.operation_count <= 400 else 16, max(2.4, height) + 0.9


class _Gantt:
    def __init__(self, ax: Axes, scene: Scene, by: str) -> None:
        self._ax, self._scene, self._by = ax, scene, by
        machines, jobs = scene.machines, [job.name for job in scene.instance.jobs]
        rows, others, self._other = (machines, jobs, "job") if by == "machine" else (jobs, machines, "machine")
        self._rows = {name: row for row, name in enumerate(rows)}
        self._colours = dict(zip(others, cycle(style.PALETTE)))
        self._speeds = {speed.name: speed for speed in style.speed_levels(scene.instance)}
        self._keyed = len(others) <= len(style.PALETTE)
        self._by_speed = not self._keyed and len({run.speed for run in scene.layout.runs.values()}) > 1
        self._keys: list[lettering.Key] = []

    def _bars(self, run: Run) -> list[Bar]:
        """One for each stretch between its pauses."""
        row, height = self._rows[getattr(run, self._by)], self._speed(run).height
        return [(row, *span, height) for span in self._scene.worked(run)]

    def _speed(self, run: Run) -> style.Speed:
        """What has happened need not have been in any mode."""
        return self._speeds.get(run.speed) or next(iter(self._speeds.values()))

    def _maintenance_bar(self, service: Service) -> Bar:
        return self._rows[service.task.machine], service.start / TIME_UNITS, service.end / TIME_UNITS, 0.62

    def _colour(self, run: Run) -> str:
        if run.state == "done":
            return style.DONE
        return self._speed(run).colour if self._by_speed else self._colours[getattr(run, self._other)]

    def _add_bars(self, label: str | None, bars: Sequence[Bar], **look: Any) -> None:
        cut = ((row, start, min(end, 2 * self._scene.horizon), size) for row, start, end, size in bars)
        shapes = [
            [(start, row - size / 2), (end, row - size / 2), (end, row + size / 2), (start, row + size / 2)]
            for row, start, end, size in cut
            if start <= self._scene.horizon
        ]
        if shapes:
            self._ax.add_collection(PolyCollection(shapes, **look), autolim=False)
            self._keys += [(label, Patch(**look))] if label else []

    def _add_lines(self, label: str, lines: Sequence[tuple[float, float, float]], **look: Any) -> None:
        """Each is a row, a start and an end. They make one line with gaps."""
        if seen := [line for line in lines if line[1] <= self._scene.horizon and line[2] >= self._scene.outset]:
            across = [time for _, start, end in seen for time in (start, min(end, 2 * self._scene.horizon), nan)]
            up = [row for row, _, _ in seen for _ in range(3)]
            self._keys.append((label, self._ax.plot(across, up, solid_capstyle="butt", zorder=4, **look)[0]))

    def draw_operations(self) -> None:
        bars_of = {run: self._bars(run) for run in self._scene.layout.runs.values()}
        runs = [run for run, bars in bars_of.items() for _ in bars]
        colours = [self._colour(run) for run in runs]
        # An operation of time 0 is all edge.
        edges = ["white" if run.start < run.end else colour for run, colour in zip(runs, colours, strict=True)]
        widths = [1.5 if run.start == run.end else 0.5 if len(runs) <= 1000 else 0.1 for run in runs]
        bars = [bar for bars in bars_of.values() for bar in bars]
        self._add_bars(None, bars, facecolor=colours, edgecolor=edges, linewidth=widths, zorder=2, gid="operations")
        for run, bars in bars_of.items():
            row, start, end, height = max(bars, key=lambda bar: bar[2] - bar[1])
            if end - start >= _NARROWEST_LABELLED * self._scene.horizon:
                corner, size, ink = (start, row - height / 2), (end - start, height), style.ink_on(self._colour(run))
                self._ax.add_artist(lettering.BarLabel(corner, size, self._labels(run), ink))
        if self._keyed:
            self._keys += [(name, Patch(color=colour)) for name, colour in self._colours.items()]
        speeds = list(self._speeds.values()) if len(self._speeds) > 1 else []
        for name, height, colour in speeds if len(speeds) <= _MOST_SPEED_KEYS else (speeds[0], speeds[-1]):
            shade = colour if self._by_speed else "#9aa3af"
            self._keys.append((f"speed {name}", Line2D([], [], color=shade, lw=11 * height, solid_capstyle="butt")))
        pauses = [(one[0], one[2], other[1]) for bars in bars_of.values() for one, other in pairwise(bars)]
        self._add_lines("paused", pauses, color=style.MUTED, linewidth=0.9, linestyle=":")

    def mark_states(self) -> None:
        runs = self._scene.layout.runs.values()
        if any(run.state == "done" and run.end / TIME_UNITS > self._scene.outset for run in runs):
            self._keys.append(("done", Patch(color=style.DONE)))
        running = [bar for run in runs if run.state == "running" for bar in self._bars(run)]
        self._add_bars("running", running, facecolor="none", edgecolor=style.BLUE, linewidth=1.8, zorder=3)
        pinned = (self._bars(run)[0] for run in runs if run.step.pin and not run.state)
        pins = [(row - height / 2, start, start) for row, start, _, height in pinned]
        self._add_lines("pinned", pins, color=style.INK, ls="", marker="D", markersize=4, mec="white", mew=0.4)

    def _labels(self, run: Run) -> list[str]:
        """Longest first. A number alone will do where the colour tells the rest."""
        name = lettering.shortened(getattr(run, self._other))
        step = lettering.shortened(run.step.id or str(run.number))
        full = [f"{name}·{step}"] if self._by == "machine" else []
        return [*full, name, lettering.shortened(name, 10), *([step] if self._keyed else [])]

    def draw_downtime(self) -> None:
        scene, rows = self._scene, self._rows
        tasks = list(map(self._maintenance_bar, scene.maintenance))
        self._add_bars("maintenance", tasks, facecolor="#c9ced6", edgecolor=style.INK, hatch="//////", linewidth=0.5)
        movable = (service.task for service in scene.maintenance if not service.fixed)
        windows = [(rows[task.machine] + 0.45, task.earliest_start, task.latest_start) for task in movable]
        self._add_lines("its window to start", windows, color=style.INK, linewidth=0.8, marker=2, markersize=3)
        setups = [
            (rows[machine], *span, 0.4)
            for machine, runs in scene.layout.open_runs_on.items()
            for run, setup in runs
            if setup
            for span in scene.stretches(machine, scene.layout.begins[run.job, run.number], run.start)
        ]
        self._add_bars("setup", setups, facecolor="white", edgecolor=style.MUTED, hatch=".....", linewidth=0.4)
        closed = [
            (rows[name], *span, 1)
            for name, machine in scene.layout.index.availability.items()
            for span in closed_stretches(machine.open, 1.02 * scene.horizon)
        ]
        self._add_bars("closed", closed, facecolor=style.CLOSED, linewidth=0, zorder=0)

    def draw_journeys(self) -> None:
        scene, rows, jobs = self._scene, self._rows, self._scene.instance.jobs
        stripes = [(row, scene.outset, 2 * scene.horizon, 1) for row in range(1, len(jobs), 2)]
        self._add_bars(None, stripes, facecolor="#f5f6f8", linewidth=0, zorder=0)
        trips = [(rows[trip.job], trip.start, trip.end) for trip in scene.figures.trips]
        self._add_lines("trip", trips, color=style.INK, linewidth=1.6 if len(jobs) <= 60 else 0.6)
        waiting = (run for run in scene.layout.runs.values() if run.step.wait)
        waits = [(rows[run.job], run.end / TIME_UNITS, run.leaves / TIME_UNITS, 0.14) for run in waiting]
        self._add_bars("wait", waits, facecolor="white", edgecolor=style.MUTED, linewidth=0.6)
        releases = [(rows[job.name], job.release, job.release) for job in jobs if job.release]
        self._add_lines("release", releases, color=style.INK, ls="", marker="o", mfc="white", markersize=4)
        dues = {job.name: job.due for job in jobs if job.due is not None}
        marks = [(rows[job] - 0.35, due, due) for job, due in dues.items()]
        self._add_lines("due", marks, color=style.INK, ls="", marker="v", markersize=5, mec="white", mew=0.4)
        late = [(rows[job] + 0.45, dues[job], dues[job] + delay) for job, delay in scene.late_jobs.items()]
        self._add_lines("late", late, color=style.ACCENT, linewidth=2)

    def outline_critical_path(self) -> None:
        scene, nodes = self._scene, critical_chain(self._scene.layout).nodes
        bars = [bar for node, run in scene.layout.runs.items() if node in nodes for bar in self._bars(run)]
        if self._by == "machine":
            bars += [self._maintenance_bar(service) for service in scene.maintenance if service.label in nodes]
        self._add_bars("critical path", bars, facecolor="none", edgecolor="black", linewidth=1.5, zorder=3)

    def mark_now(self, now: float) -> None:
        if now <= self._scene.horizon:
            line = self._ax.axvline(now, color=style.BLUE, linewidth=1.6, zorder=5, clip_on=False, label="re-planned")
            self._keys.append(("now", line))

    def finish(self) -> None:
        ax, scene, names = self._ax, self._scene, list(self._rows)
        inches = ax.bbox.height / ax.figure.dpi
        weights = {job.name: job.weight for job in scene.instance.jobs if self._by == "job" and job.due is not None}
        labels = [name if weights.get(name, 1) == 1 else f"{name} ×{amount(weights[name])}" for name in names]
        lettering.label_rows(ax, labels, max(2, int(inches * 9)))
        for row, label in zip(ax.get_yticks(), ax.get_yticklabels(), strict=True):
            if self._by == "job" and names[int(row)] in scene.late_jobs:
                label.set(color=style.ACCENT, fontweight="bold")
        ax.axvline(scene.figures.makespan, color=style.MUTED, linestyle="--", linewidth=0.8)
        ax.set_xlim(scene.outset, 1.01 * scene.horizon)
        _label_time(ax, scene)
        lettering.tidy(ax, "x")
        lettering.add_legend(ax, self._keys)


def _label_time(ax: Axes, scene: Scene) -> None:
    clock = scene.instance.clock
    if clock is None:
        ax.set_xlabel(Quantity("time", scene.instance.units.time).title, **lettering.literal())
        ax.xaxis.set_major_formatter(FuncFormatter(lambda time, _: amount(time)))
        return
    locator: Any = dates.AutoDateLocator(minticks=4, maxticks=10, tz="UTC")  # type: ignore[no-untyped-call]
    days = locator.tick_values(clock.moment(scene.outset), clock.moment(scene.horizon))
    moments = [moment.replace(tzinfo=None) for moment in dates.num2date(days, "UTC")]  # type: ignore[no-untyped-call]
    moments = [moment for moment in moments if scene.outset <= clock.time(moment) <= 1.01 * scene.horizon]
    hours = "%H:%M:%S" if any(moment.second for moment in moments) else "%H:%M"
    labels = [
        f"{moment:{hours if moment.hour or moment.minute or moment.second else '%a %d %b'}}" for moment in moments
    ]
    ax.set_xticks([clock.time(moment) for moment in moments], labels)
    ax.set_xlabel(f"From {clock.text(scene.outset)}")
