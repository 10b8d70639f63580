"""The Gantt charts: by machine with maintenance, setups and closed time; by job with trips and due dates."""

from itertools import cycle, pairwise
from math import nan
from typing import Any, Literal

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hybridfjsp.io.tables.plans.assembly import arrival, sub_assembly
from hybridfjsp.models.basics.errors import InputError, quoted
from hybridfjsp.models.basics.numbers import TIME_UNITS, amount
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.report import style
from hybridfjsp.report.critical_chain import critical_chain
from hybridfjsp.report.figures import lettering
from hybridfjsp.report.figures.pools import PoolChart, pool_rows
from hybridfjsp.report.figures.rows import CLOSED, MAINTENANCE, SETUP, Bar, RowChart
from hybridfjsp.report.figures.tours import TourChart, shown_vehicles
from hybridfjsp.report.scene import Scene, closed_stretches, scene_of
from hybridfjsp.validation.rules.layout import Run, Service

_ROWS = ("machine", "job", "resource", "vehicle")
_MOST_NAMED_ROWS = 125
_MOST_SPEED_KEYS = 6
_MOST_JOINS_DRAWN = 150


def plot_gantt(
    source: Result | Instance,
    schedule: Schedule | None = None,
    *,
    by: Literal["machine", "job", "resource", "vehicle"] = "machine",
    critical: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draws a schedule on `ax`, or on a new figure, and returns the axes. A taller bar is a faster speed level.

    Args:
        source: A result, or the shop of `schedule`.
        schedule: By default the result's recommended one.
        by: What a row stands for.
        critical: Whether to outline the critical path, by machine or by job.
        ax: The axes to draw on. Their x values are the shop's times, also where the labels show dates.
    """
    if by not in _ROWS:
        raise InputError(f"by is {quoted(by)}; give {', '.join(map(quoted, _ROWS[:-1]))} or {quoted(_ROWS[-1])}")
    scene = scene_of(source, schedule)
    if not row_count(scene, by):
        raise InputError(f"the shop has no {by}s to draw; choose another figure")
    ax = lettering.axes_or_new(ax, gantt_size(scene, by))
    chart = (
        PoolChart(ax, scene) if by == "resource" else TourChart(ax, scene) if by == "vehicle" else _Gantt(ax, scene, by)
    )
    chart.draw()
    if critical and isinstance(chart, _Gantt):
        chart.outline_critical_path()
    now = source.now if isinstance(source, Result) and source.now is not None else scene.schedule.now
    if now is not None:
        chart.mark_now(now)
    chart.finish()
    return ax


def row_count(scene: Scene, by: str) -> int:
    if by in ("resource", "vehicle"):
        return len(pool_rows(scene) if by == "resource" else shown_vehicles(scene))
    return len(scene.instance.machines if by == "machine" else scene.instance.jobs)


def gantt_size(scene: Scene, by: str) -> tuple[float, float]:
    rows = row_count(scene, by)
    height = min(0.36 * rows, 2 + 0.16 * rows, 0.15 * _MOST_NAMED_ROWS)
    return 11 if scene.instance.operation_count <= 400 else 16, max(
        2.4 if by in ("machine", "job") else 1.4, height
    ) + 0.9


class _Gantt(RowChart):
    def __init__(self, ax: Axes, scene: Scene, by: str) -> None:
        super().__init__(ax, scene)
        self._by = by
        machines, jobs = scene.machines, [job.name for job in scene.instance.jobs]
        rows, others, self._other = (machines, jobs, "job") if by == "machine" else (jobs, machines, "machine")
        self._rows = {name: row for row, name in enumerate(rows)}
        self._colours = dict(zip(others, cycle(style.PALETTE)))
        self._speeds = {speed.name: speed for speed in style.speed_levels(scene.instance)}
        self._keyed = len(others) <= len(style.PALETTE)
        self._by_speed = not self._keyed and len({run.speed for run in scene.layout.runs.values()}) > 1

    def draw(self) -> None:
        self._draw_operations()
        self._mark_states()
        self._mark_assembly()
        if self._by == "machine":
            self._draw_downtime()
        else:
            self._draw_journeys()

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

    def _draw_operations(self) -> None:
        bars_of = {run: self._bars(run) for run in self._scene.layout.runs.values()}
        runs = [run for run, bars in bars_of.items() for _ in bars]
        colours = [self._colour(run) for run in runs]
        # An operation of time 0 is all edge.
        edges = ["white" if run.start < run.end else colour for run, colour in zip(runs, colours, strict=True)]
        widths = [1.5 if run.start == run.end else 0.5 if len(runs) <= 1000 else 0.1 for run in runs]
        bars = [bar for bars in bars_of.values() for bar in bars]
        self._add_bars(None, bars, facecolor=colours, edgecolor=edges, linewidth=widths, zorder=2, gid="operations")
        for run, bars in bars_of.items():
            self._label(max(bars, key=lambda bar: bar[2] - bar[1]), self._labels(run), self._colour(run))
        if self._keyed:
            self._keys += [(name, Patch(color=colour)) for name, colour in self._colours.items()]
        speeds = list(self._speeds.values()) if len(self._speeds) > 1 else []
        for name, height, colour in speeds if len(speeds) <= _MOST_SPEED_KEYS else (speeds[0], speeds[-1]):
            shade = colour if self._by_speed else "#9aa3af"
            self._keys.append((f"speed {name}", Line2D([], [], color=shade, lw=11 * height, solid_capstyle="butt")))
        pauses = [(one[0], one[2], other[1]) for bars in bars_of.values() for one, other in pairwise(bars)]
        self._add_lines("paused", pauses, color=style.MUTED, linewidth=0.9, linestyle=":")

    def _mark_states(self) -> None:
        runs = self._scene.layout.runs.values()
        if any(run.state == "done" and run.end / TIME_UNITS > self._scene.outset for run in runs):
            self._keys.append(("done", Patch(color=style.DONE)))
        running = [bar for run in runs if run.state == "running" for bar in self._bars(run)]
        self._add_bars("running", running, facecolor="none", edgecolor=style.BLUE, linewidth=1.8, zorder=3)
        pinned = (self._bars(run)[0] for run in runs if run.step.pin and not run.state)
        pins = [(row - height / 2, start, start) for row, start, _, height in pinned]
        self._add_lines("pinned", pins, color=style.INK, ls="", marker="D", markersize=4, mec="white", mew=0.4)

    def _mark_assembly(self) -> None:
        """By job, a line leads from the end of each sub-assembly to the operation that takes it in."""
        joins = [(part, leg.run) for leg in self._scene.layout.legs if (part := sub_assembly(leg))]
        starts = [(row, start, start) for row, start, *_ in (self._bars(run)[0] for _, run in joins)]
        look: dict[str, Any] = {"marker": ">", "mfc": "white", "markersize": 4, "mew": 0.6}
        self._add_lines("takes in sub-assemblies", starts, color=style.INK, ls="", **look)
        if self._by == "job" and 0 < len(joins) <= _MOST_JOINS_DRAWN:
            across = [time / TIME_UNITS for part, run in joins for time in (part.end, run.start, run.start, nan)]
            up = [self._rows[job] for part, run in joins for job in (part.job, part.job, run.job, run.job)]
            (line,) = self._ax.plot(across, up, color=style.MUTED, linewidth=0.7, ls="--", zorder=3, gid="joins")
            self._keys.append(("goes into", line))

    def _labels(self, run: Run) -> list[str]:
        """Longest first. A number alone will do where the colour tells the rest."""
        name = lettering.shortened(getattr(run, self._other))
        step = lettering.shortened(run.step.id or str(run.number))
        full = [f"{name}·{step}"] if self._by == "machine" else []
        return [*full, name, lettering.shortened(name, 10), *([step] if self._keyed else [])]

    def _draw_downtime(self) -> None:
        scene, rows = self._scene, self._rows
        tasks = list(map(self._maintenance_bar, scene.maintenance))
        self._add_bars("maintenance", tasks, **MAINTENANCE)
        movable = (service.task for service in scene.maintenance if not service.fixed)
        windows = [(rows[task.machine] + 0.45, task.earliest_start, task.latest_start) for task in movable]
        self._add_lines("its window to start", windows, color=style.INK, linewidth=0.8, marker=2, markersize=3)
        setups = [
            (rows[machine], *span, 0.4)
            for machine, runs in scene.layout.open_runs_on.items()
            for run, setup in runs
            if setup
            for span in scene.setting_up(run)
        ]
        self._add_bars("setup", setups, **SETUP)
        closed = [
            (rows[name], *span, 1)
            for name, machine in scene.layout.index.availability.items()
            for span in closed_stretches(machine.open, 1.02 * scene.horizon)
        ]
        self._add_bars("closed", closed, **CLOSED)

    def _draw_journeys(self) -> None:
        scene, rows, jobs = self._scene, self._rows, self._scene.instance.jobs
        stripes = [(row, scene.outset, 2 * scene.horizon, 1) for row in range(1, len(jobs), 2)]
        self._add_bars(None, stripes, facecolor="#f5f6f8", linewidth=0, zorder=0)
        legs = ((rows[(leg.feeder or leg.run).job], arrival(leg), leg.trip) for leg in scene.layout.legs if leg.trip)
        trips = [(row, (end - length) / TIME_UNITS, end / TIME_UNITS) for row, end, length in legs]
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

    def finish(self) -> None:
        ax, scene, names = self._ax, self._scene, list(self._rows)
        weights = {job.name: job.weight for job in scene.instance.jobs if self._by == "job" and job.due is not None}
        self._finish([name if weights.get(name, 1) == 1 else f"{name} ×{amount(weights[name])}" for name in names])
        for row, label in zip(ax.get_yticks(), ax.get_yticklabels(), strict=True):
            if self._by == "job" and names[int(row)] in scene.late_jobs:
                label.set(color=style.ACCENT, fontweight="bold")
