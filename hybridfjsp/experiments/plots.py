"""The figures of a study, as PNG and PDF."""

import math
import warnings
from collections.abc import Iterator, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

from hybridfjsp.experiments.design import Design, Shop
from hybridfjsp.experiments.indicators import pooled
from hybridfjsp.experiments.measures import Tables
from hybridfjsp.experiments.table_text import one_line
from hybridfjsp.experiments.variants import WHOLE
from hybridfjsp.io.disk.files import replacing

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")  # Okabe and Ito's
_MARKERS = "os^Dv"
_CJK_FONTS = ("CJK", "YaHei", "PingFang", "Hiragino", "WenQuanYi", "Arial Unicode")
_STYLE = {
    "text.parse_math": False,  # a $ in a name is a dollar
    "text.usetex": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
_MOST_PANELS = 48
_LONGEST_LABEL = 32


def save_plots(folder: Path, design: Design, tables: Tables) -> None:
    fonts = sorted({font.name for font in fontManager.ttflist if any(word in font.name for word in _CJK_FONTS)})
    style: Any = _STYLE | {"font.family": ["DejaVu Sans", *fonts[:1]]}
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for name, figure in _figures(design, tables):
            for suffix in (".png", ".pdf"):
                with replacing(folder / f"{name}{suffix}") as partial_file:
                    figure.savefig(partial_file, dpi=130)


def _figures(design: Design, tables: Tables) -> Iterator[tuple[str, Figure]]:
    shops, methods = design.shops[:_MOST_PANELS], [entrant.name for entrant in design.entrants]
    yield "hypervolume", _boxes(tables["runs"], shops, methods)
    if "levels" in tables:
        yield "levels", _levels(tables["levels"])
        return
    if "parts" in tables:
        yield "parts", _parts(tables["parts"])
        methods = [WHOLE, *methods[-5:-1], methods[0]]  # the whole, those that lack one part, and the bare one
    if with_fronts := [shop for shop in shops if len(shop.objectives) == 2 and shop.objectives[1] in tables["fronts"]]:
        yield "fronts", _fronts(tables["fronts"], with_fronts, methods)


def _panels(shops: Sequence[Shop], height: float, *, sharey: bool = False) -> tuple[Figure, list[Axes]]:
    columns = min(len(shops), 3 if len(shops) <= 15 else 4)
    rows = math.ceil(len(shops) / columns)
    figure = Figure((max(6.4, 3.8 * columns), height * rows + 0.6), layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False, sharey=sharey).flat)
    for spare in panels[len(shops) :]:
        spare.set_visible(False)
    for shop, panel in zip(shops, panels, strict=False):
        panel.set_title(_label(shop.name))
    return figure, panels[: len(shops)]


def _boxes(runs: pd.DataFrame, shops: Sequence[Shop], methods: Sequence[str]) -> Figure:
    figure, panels = _panels(shops, 0.7 + 0.22 * len(methods), sharey=True)
    for shop, panel in zip(shops, panels, strict=True):
        own = runs[runs["shop"] == shop.name].dropna(subset="hypervolume")
        samples = [own.loc[own["method"] == method, "hypervolume"].to_numpy() for method in methods]
        places = range(len(methods))
        panel.boxplot(samples, positions=places, orientation="horizontal", widths=0.6, showfliers=False)
        for place, sample in enumerate(samples):
            panel.plot(sample, np.full(len(sample), place), ".", color=_COLOURS[0], alpha=0.6)
        panel.grid(axis="x", alpha=0.3)
    panels[0].set_yticks(range(len(methods)), list(map(_label, methods)))
    panels[0].set_ylim(len(methods) - 0.5, -0.5)
    figure.supxlabel("hypervolume of each run, as a share of the pooled front's", fontsize=10)
    return figure


def _fronts(fronts: pd.DataFrame, shops: Sequence[Shop], methods: Sequence[str]) -> Figure:
    figure, panels = _panels(shops, 4.0 if len(shops) == 1 else 2.9)
    for shop, panel in zip(shops, panels, strict=True):
        own = fronts[fronts["shop"] == shop.name]
        for method, colour, marker in zip(methods, cycle(_COLOURS), cycle(_MARKERS)):
            points = own.loc[own["method"] == method, list(shop.objectives)].to_numpy()
            x, y = (pooled([points]) if len(points) else points).T
            panel.step(x, y, marker=marker, where="post", color=colour, markersize=2.5, linewidth=0.7)
        panel.set(xlabel=shop.objectives[0], ylabel=shop.objectives[1])
    columns = min(len(methods), 3 if len(shops) < 3 else 6)
    figure.legend(
        panels[0].get_lines(),
        [f" {_label(method)}" for method in methods],  # a label that begins with _ would be left out
        title="the runs of each method, pooled",
        loc="outside upper center",
        ncols=columns,
        frameon=False,
        markerscale=2,
    )
    return figure


def _parts(parts: pd.DataFrame) -> Figure:
    figure = Figure((6.4, 2.6), layout="constrained")
    panel = figure.subplots()
    labels = [f"{part} (Holm p = {p:.2g})" for part, p in zip(parts["part"], parts["p_holm"], strict=True)]
    panel.barh(labels, parts["gain"], color=[_COLOURS[0 if gain > 0 else 1] for gain in parts["gain"]])
    panel.axvline(0, color="black", linewidth=0.8)
    panel.invert_yaxis()
    panel.set_xlabel("mean hypervolume with the part, less that without it")
    return figure


def _levels(levels: pd.DataFrame) -> Figure:
    figure = Figure((11, 4.8), layout="constrained")
    panels = figure.subplots(2, 4, sharey="row", sharex="col")
    for column, (parameter, own) in enumerate(levels.groupby("parameter", sort=False)):
        for row, response in enumerate(("avg_rv", "hypervolume")):
            panels[row, column].plot([f"{level:g}" for level in own["level"]], own[response], "o-", color=_COLOURS[0])
            panels[row, column].grid(axis="y", alpha=0.3)
        panels[1, column].set_xlabel(str(parameter))
    panels[0, 0].set_ylabel("AvgRV")
    panels[1, 0].set_ylabel("mean hypervolume")
    return figure


def _label(name: str) -> str:
    text = one_line(name)
    return text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 12]}…{text[-11:]}"
