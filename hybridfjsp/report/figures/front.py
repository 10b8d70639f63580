"""The Pareto front with its lower bounds."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from hybridfjsp.choosing.gaps import premises_in_words
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import amount
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.report import style
from hybridfjsp.report.figures.lettering import axes_or_new, literal, tidy
from hybridfjsp.report.scene import with_moves
from hybridfjsp.report.words import Quantity, bound_curve, front_axes, printable
from hybridfjsp.validation.completion import with_missing_figures

_NOTE_WIDTH = 36  # letters


def front_size(result: Result) -> tuple[float, float]:
    return 6.4, 4 if len(front_axes(result)) > 1 else 1.8


def plot_front(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draws the front, its recommended schedule and its lower bounds on `ax`, or on a new figure. Returns the axes."""
    if not isinstance(result, Result):
        raise InputError("plot_front takes a Result; get one from solve, or from a file with read_result(path)")
    front = with_missing_figures(replace(result, front=with_moves(result)))
    axes = front_axes(replace(result, front=front))
    ax = axes_or_new(ax, front_size(result))
    best = front[result.recommended_index or 0]
    for proven, label, face in ((False, "schedule", "white"), (True, "proven optimal", style.BLUE)):
        if points := [_point(axes, plan) for plan in front if plan.proven == proven and plan is not best]:
            ax.plot(*zip(*points, strict=True), "o", color=style.BLUE, mfc=face, ms=4.5, label=label, zorder=3)
    ax.plot(*_point(axes, best), "D", color=style.ACCENT, mec="white", ms=9, label="recommended", zorder=4)
    _draw_bounds(ax, result, front, axes)
    tidy(ax, "both")
    ax.tick_params(axis="y", labelsize=8)
    for axis, quantity in zip((ax.xaxis, ax.yaxis), axes, strict=False):
        axis.set_label_text(quantity.title, **literal())
        axis.set_major_formatter(FuncFormatter(lambda value, _: amount(value)))
        if quantity.name == "moves":
            axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    if len(axes) == 1:
        ax.set_yticks([])
        ax.spines["left"].set_visible(False)
        legend = ax.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8, frameon=False)
    else:
        legend = ax.legend(loc="best", fontsize=8, edgecolor=style.GRID)
    if premises := " ".join(premises_in_words(result)):
        legend.set_title(textwrap.fill(printable(premises), _NOTE_WIDTH))
        legend.get_title().set(fontsize=7, color=style.MUTED, **literal())
    return ax


def _point(axes: Sequence[Quantity], schedule: Schedule) -> tuple[float, float]:
    across, *up = (axis.of(schedule) * axis.factor for axis in axes)
    return across, up[0] if up else 0


def _draw_bounds(ax: Axes, result: Result, front: Sequence[Schedule], axes: Sequence[Quantity]) -> None:
    floors = {
        axis.name: bound * axis.factor
        for axis in axes
        if 0 < (bound := result.bounds.get(axis.name, 0)) <= min(map(axis.of, front))
    }
    if (bounds := bound_curve(result)) and (plans := [p for p in front if bounds.of(p) and bounds.gap(p) is not None]):
        on, given = (next(axis for axis in axes if axis.name == name) for name in (bounds.on, bounds.given))
        curve = sorted((given.of(plan) * given.factor, (bounds.of(plan) or 0) * on.factor) for plan in plans)
        floors.pop(on.name, None)
        # A bound holds for every plan that is as good in the other objective, so it reaches back along that axis.
        at, least = zip((floors.get(given.name, curve[0][0]), curve[0][1]), *curve, strict=True)
        points, where = ((at, least), "pre") if given is axes[0] else ((least, at), "post")
        ax.plot(*points, "--", drawstyle=f"steps-{where}", color=style.MUTED, lw=1.1, label=f"lower bound on {on.name}")
    for axis, line, dashes in zip(axes, (ax.axvline, ax.axhline), (":", "--"), strict=False):
        if axis.name in floors:
            line(floors[axis.name], color=style.MUTED, ls=dashes, linewidth=1.1, label=f"lower bound on {axis.name}")
