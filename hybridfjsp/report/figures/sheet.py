"""Figures as a file: one of them, or all on one sheet."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hybridfjsp.io.disk.files import replacing
from hybridfjsp.models.basics.errors import warn
from hybridfjsp.models.shop.result import Result
from hybridfjsp.report.figures.front import front_size, plot_front
from hybridfjsp.report.figures.gantt import gantt_size, plot_gantt
from hybridfjsp.report.figures.graph import MOST_DETAILED, graph_size, plot_graph
from hybridfjsp.report.figures.lettering import literal, shortened
from hybridfjsp.report.scene import scene_of
from hybridfjsp.report.words import figures_in_words

FIGURES = ("front", "machines", "jobs", "graph")
_DOTS_PER_INCH = 150


class _Panel(NamedTuple):
    title: str
    size: tuple[float, float]
    plot: Callable[[Axes], Axes]


def save_sheet(result: Result, path: Path, name: str | None = None) -> None:
    """Without pyplot, so that no window opens and nothing is left behind in the caller's session."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure = _sheet(result, name)
        with replacing(path) as partial:
            figure.savefig(partial, format=path.suffix[1:].lower(), dpi=_DOTS_PER_INCH)
    messages = {str(warning.message): warning for warning in caught}
    if any("missing from" in text for text in messages):
        warn("no installed font has all the letters of the names; install one, such as Noto Sans CJK, or save as .html")
    for text, warning in messages.items():
        if "missing from" not in text:
            warnings.warn(warning.message, stacklevel=2)


def _sheet(result: Result, name: str | None) -> Figure:
    panels = _panels(result)
    if name is not None:
        figure = Figure(panels[name].size, layout="constrained")
        panels[name].plot(figure.add_subplot())
        return figure
    if result.instance.operation_count > MOST_DETAILED:
        del panels["graph"]
    headline = f"{shortened(result.instance.name)}: the recommended plan {figures_in_words(scene_of(result, None))}"
    widths, heights = zip(*(panel.size for panel in panels.values()), strict=True)
    figure = Figure((max(widths), sum(heights) + 0.3 * len(heights) + 0.4), layout="constrained")
    figure.suptitle(shortened(headline, 130), **literal())
    grid = figure.add_gridspec(len(panels), height_ratios=[height - 0.6 for height in heights])
    for row, panel in enumerate(panels.values()):
        panel.plot(figure.add_subplot(grid[row])).set_title(panel.title, loc="left", fontsize=10, fontweight="bold")
    return figure


def _panels(result: Result) -> dict[str, _Panel]:
    shop = result.instance
    panels = (
        _Panel("Front", front_size(result), lambda ax: plot_front(result, ax=ax)),
        _Panel("By machine", gantt_size(shop, "machine"), lambda ax: plot_gantt(result, ax=ax)),
        _Panel("By job", gantt_size(shop, "job"), lambda ax: plot_gantt(result, by="job", ax=ax)),
        _Panel("Disjunctive graph", graph_size(shop), lambda ax: plot_graph(result, ax=ax)),
    )
    return dict(zip(FIGURES, panels, strict=True))
