"""What all charts with rows over time share: bars, lines, the time axis and the legend."""

from collections.abc import Sequence
from math import nan
from typing import Any

from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter

from hybridfjsp.models.basics.numbers import amount
from hybridfjsp.report import style
from hybridfjsp.report.figures import lettering
from hybridfjsp.report.scene import Scene
from hybridfjsp.report.words import Quantity

Bar = tuple[float, float, float, float]  # row, start, end, height

MAINTENANCE: dict[str, Any] = {"facecolor": "#c9ced6", "edgecolor": style.INK, "hatch": "//////", "linewidth": 0.5}
SETUP: dict[str, Any] = {"facecolor": "white", "edgecolor": style.MUTED, "hatch": ".....", "linewidth": 0.4}
CLOSED: dict[str, Any] = {"facecolor": style.CLOSED, "linewidth": 0, "zorder": 0}

_NARROWEST_LABELLED = 1 / 150  # of the time axis


class RowChart:
    def __init__(self, ax: Axes, scene: Scene) -> None:
        self._ax, self._scene = ax, scene
        self._keys: list[lettering.Key] = []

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

    def _label(self, bar: Bar, choices: Sequence[str], colour: str) -> None:
        row, start, end, height = bar
        if end - start >= _NARROWEST_LABELLED * self._scene.horizon:
            corner, size = (start, row - height / 2), (end - start, height)
            self._ax.add_artist(lettering.BarLabel(corner, size, choices, style.ink_on(colour)))

    def mark_now(self, now: float) -> None:
        if now <= self._scene.horizon:
            line = self._ax.axvline(now, color=style.BLUE, linewidth=1.6, zorder=5, clip_on=False, label="re-planned")
            self._keys.append(("now", line))

    def _finish(self, names: Sequence[str]) -> None:
        ax, scene = self._ax, self._scene
        lettering.label_rows(ax, names, max(2, int(ax.bbox.height / ax.figure.dpi * 9)))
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
