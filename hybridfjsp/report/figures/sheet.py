"""Figures as a file: one of them, or all on one sheet."""

import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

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

FIGURES: dict[str, tuple[str, Callable[..., Axes]]] = {  # each with its title on a sheet
    "front": ("Front", plot_front),
    "machines": ("By machine", plot_gantt),
    "resources": ("By resource", partial(plot_gantt, by="resource")),
    "vehicles": ("By vehicle", partial(plot_gantt, by="vehicle")),
    "jobs": ("By job", partial(plot_gantt, by="job")),
    "graph": ("Disjunctive graph", plot_graph),
}
_DOTS_PER_INCH = 150


def save_sheet(result: Result, path: Path, name: str | None = None) -> None:
    """Without pyplot, so that no window opens and nothing is left behind in the caller's session."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure = _sheet(result, name)
        with replacing(path) as partial_file:
            figure.savefig(partial_file, format=path.suffix[1:].lower(), dpi=_DOTS_PER_INCH)
    messages = {str(warning.message): warning for warning in caught}
    if any("missing from" in text for text in messages):
        warn("no installed font has all the letters of the names; install one, such as Noto Sans CJK, or save as .html")
    for text, warning in messages.items():
        if "missing from" not in text:
            warnings.warn(warning.message, stacklevel=2)


def _sheet(result: Result, name: str | None) -> Figure:
    shop, scene = result.instance, scene_of(result, None)
    charts = (gantt_size(scene, by) for by in ("machine", "resource", "vehicle", "job"))
    panels = dict(zip(FIGURES, (front_size(result), *charts, graph_size(shop)), strict=True))
    if name is not None:
        figure = Figure(panels[name], layout="constrained")
        _, plot = FIGURES[name]
        plot(result, ax=figure.add_subplot())
        return figure
    shown = {
        "resources": shop.resources,
        "vehicles": shop.transport.vehicles,
        "graph": shop.operation_count <= MOST_DETAILED,
    }
    panels = {panel: size for panel, size in panels.items() if shown.get(panel, True)}
    headline = f"{shortened(shop.name)}: the recommended plan {figures_in_words(scene)}"
    widths, heights = zip(*panels.values(), strict=True)
    figure = Figure((max(widths), sum(heights) + 0.3 * len(heights) + 0.4), layout="constrained")
    figure.suptitle(shortened(headline, 130), **literal())
    grid = figure.add_gridspec(len(panels), height_ratios=[height - 0.6 for height in heights])
    for row, (title, plot) in enumerate(FIGURES[panel] for panel in panels):
        plot(result, ax=figure.add_subplot(grid[row])).set_title(title, loc="left", fontsize=10, fontweight="bold")
    return figure
