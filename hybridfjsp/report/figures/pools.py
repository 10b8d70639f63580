"""The chart of resources: each pool's load against its capacity and its closed time, and who holds it."""

from collections.abc import Sequence
from itertools import cycle, pairwise
from typing import NamedTuple

from matplotlib.patches import Patch

from hybridfjsp.io.tables.plans.pools import levels
from hybridfjsp.models.basics.numbers import TIME_UNITS
from hybridfjsp.models.shop.instance import availability_with
from hybridfjsp.models.shop.parts import Resource
from hybridfjsp.report import style
from hybridfjsp.report.figures import lettering
from hybridfjsp.report.figures.rows import CLOSED, MAINTENANCE, SETUP, Bar, RowChart
from hybridfjsp.report.scene import Scene, closed_stretches
from hybridfjsp.validation.rules.layout import Run, Use

_FULL_HEIGHT = 0.85  # of a row
_BAR_HEIGHT = 0.62


class PoolRow(NamedTuple):
    """Without `holders`, it shows the pool's load."""

    name: str
    pool: Resource
    holders: list[Use] | None


def pool_rows(scene: Scene) -> list[PoolRow]:
    """A pool of one needs no row for its load."""
    rows: list[PoolRow] = []
    for pool in scene.instance.resources:
        tracks, has_load = _tracks(scene.layout.uses[pool.name]), pool.capacity > 1
        own: Sequence[list[Use] | None] = [None, *tracks] if has_load else tracks or [[]]
        names = [f"{pool.name} ({pool.capacity:,})", *["held by"] * has_load, *[""] * len(own)]
        rows += [PoolRow(name, pool, holders) for name, holders in zip(names, own, strict=False)]
    return rows


def _tracks(uses: Sequence[Use]) -> list[list[Use]]:
    """Each use takes the first track that is free."""
    tracks: list[list[Use]] = []
    for use in uses:
        if track := next((track for track in tracks if track[-1].end <= use.begin), None):
            track.append(use)
        else:
            tracks.append([use])
    return tracks


class PoolChart(RowChart):
    def draw(self) -> None:
        scene, rows = self._scene, pool_rows(self._scene)
        self._draw_loads([(at, row.pool) for at, row in enumerate(rows) if row.holders is None])
        self._draw_holders([(at, use) for at, row in enumerate(rows) for use in row.holders or ()])
        closed = [
            (at, *span, 1)
            for at, row in enumerate(rows)
            for span in closed_stretches(availability_with(scene.instance, row.pool.name).open, 1.02 * scene.horizon)
        ]
        self._add_bars("closed", closed, **CLOSED)
        for at in (at for at in range(1, len(rows)) if rows[at].pool != rows[at - 1].pool):
            self._ax.axhline(at - 0.5, color=style.DONE, linewidth=0.6)

    def _draw_loads(self, pools: Sequence[tuple[int, Resource]]) -> None:
        bars: dict[bool, list[Bar]] = {False: [], True: []}
        for row, pool in pools:
            opened = availability_with(self._scene.instance, pool.name).open
            for start, end, units in (level for level in levels(self._scene.layout.uses[pool.name]) if level.units):
                height = _FULL_HEIGHT * min(1, units / pool.capacity)
                spans = ((a / TIME_UNITS, b / TIME_UNITS) for a, b in opened.between(start, end) if a < b)
                bars[units >= pool.capacity] += [(row + 0.5 - height / 2, *span, height) for span in spans]
        self._add_bars("in use", bars[False], facecolor=style.IN_USE, linewidth=0, gid="in use")
        self._add_bars("all in use", bars[True], facecolor=style.FULL, linewidth=0, gid="all in use")
        limits = [(row + 0.5 - _FULL_HEIGHT, self._scene.outset, 2 * self._scene.horizon) for row, _ in pools]
        self._add_lines("capacity", limits, color=style.INK, linewidth=0.7)

    def _draw_holders(self, uses: Sequence[tuple[int, Use]]) -> None:
        """An operation is named and coloured after its machine, which is where the people are."""
        colours = dict(zip(self._scene.machines, cycle(style.PALETTE)))
        kinds: dict[str, list[Bar]] = {"operation": [], "setup": [], "maintenance": []}
        fills: list[str] = []
        pauses: list[tuple[float, float, float]] = []
        for row, use in uses:
            task, spans = use.task, self._worked(use)
            bars: list[Bar] = [(row, *span, _BAR_HEIGHT) for span in spans]
            kinds["setup" if use.is_setup else "operation" if isinstance(task, Run) else "maintenance"] += bars
            marks = [time for span in spans for time in span] + [use.end / TIME_UNITS]
            pauses += [(row, *pause) for pause in list(pairwise(marks))[1::2] if pause[0] < pause[1]]
            if isinstance(task, Run) and not use.is_setup:
                fills += [style.DONE if task.state == "done" else colours[task.machine]] * len(bars)
                choices = [f"{task.machine}: {task.job}", task.machine]
                longest = max(bars, key=lambda bar: bar[2] - bar[1])
                self._label(longest, [lettering.shortened(choice) for choice in choices], fills[-1])
        self._add_bars(None, kinds["operation"], facecolor=fills, edgecolor="white", linewidth=0.3, gid="operations")
        if fills and len(colours) <= len(style.PALETTE):
            self._keys += [(name, Patch(color=colour)) for name, colour in colours.items() if colour in fills]
        self._add_bars("setup", kinds["setup"], **SETUP)
        self._add_bars("maintenance", kinds["maintenance"], **MAINTENANCE)
        self._add_lines("paused", pauses, color=style.MUTED, linewidth=0.9, linestyle=":")

    def _worked(self, use: Use) -> list[tuple[float, float]]:
        if isinstance(use.task, Run):
            return self._scene.setting_up(use.task) if use.is_setup else self._scene.worked(use.task)
        return [(use.begin / TIME_UNITS, use.end / TIME_UNITS)]

    def finish(self) -> None:
        self._finish([row.name for row in pool_rows(self._scene)])
