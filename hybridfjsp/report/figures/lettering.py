"""Axes and text for the figures. Users' names are never read as mathematics, and find a font that has their script."""

from collections.abc import Sequence
from functools import cache
from typing import Any, Literal, cast

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import fontManager
from matplotlib.text import Text

from hybridfjsp.report import style
from hybridfjsp.report.words import printable

Key = tuple[str, Artist]

# Tried in turn for letters that the user's own font lacks: Linux, Windows, macOS.
_FALLBACK_FONTS = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Noto Sans SC", "Source Han Sans SC", "WenQuanYi Zen Hei"),
    *("WenQuanYi Micro Hei", "Droid Sans Fallback", "Noto Sans Thai", "Noto Sans Devanagari"),
    *("Microsoft YaHei", "SimHei", "Yu Gothic", "Malgun Gothic", "Leelawadee UI", "Nirmala UI"),
    *("PingFang SC", "Hiragino Sans GB", "Arial Unicode MS"),
)
_MOST_KEYS_IN_A_COLUMN = 18


@cache
def _installed_fallbacks() -> list[str]:
    installed = {font.name for font in fontManager.ttflist}
    return [name for name in _FALLBACK_FONTS if name in installed]


def literal() -> dict[str, Any]:
    """The properties of any text that holds a name."""
    return {"parse_math": False, "usetex": False, "fontfamily": [*mpl.rcParams["font.family"], *_installed_fallbacks()]}


def shortened(name: str, most: int = 28) -> str:
    """Cuts out the middle: long names tend to differ at their ends."""
    name = printable(name)
    return name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"


def axes_or_new(ax: Axes | None, size: tuple[float, float]) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="constrained").add_subplot()


def label_rows(ax: Axes, names: Sequence[str], most: int) -> None:
    """Rows run downwards. Of more than `most`, only every so many are named."""
    rows = range(0, len(names), -(-len(names) // most))
    ax.set_yticks(rows, [shortened(names[row]) for row in rows], fontsize=8, **literal())
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)


def add_legend(ax: Axes, keys: Sequence[Key]) -> None:
    """Beside the axes, where it covers nothing."""
    if not keys:
        return
    legend = ax.legend(
        [handle for _, handle in keys],
        ["key"] * len(keys),  # matplotlib may skip a label that begins with an underscore
        loc="upper left",
        bbox_to_anchor=(1.005, 1),
        ncols=-(-len(keys) // _MOST_KEYS_IN_A_COLUMN),
        borderaxespad=0,
        frameon=False,
        fontsize=8,
        labelspacing=0.35,
    )
    for text, (label, _) in zip(legend.get_texts(), keys, strict=True):
        text.set(text=shortened(label), **literal())


def tidy(ax: Axes, grid: Literal["x", "both"]) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    ax.grid(axis=grid, color=style.GRID, linewidth=0.6)
    ax.tick_params(axis="x", labelsize=8)


class BarLabel(Text):
    """Shows the first of its choices that fits its bar, at whatever size the figure is drawn."""

    def __init__(self, corner: tuple[float, float], size: tuple[float, float], choices: Sequence[str], ink: str):
        (left, top), (width, height) = corner, size
        super().__init__(left + width / 2, top + height / 2, choices[0], color=ink, fontsize=7, **literal())
        self.set(ha="center", va="center_baseline", clip_on=True, in_layout=False, zorder=5)
        self._corners = [corner, (left + width, top + height)]
        self._choices = choices

    def draw(self, renderer: RendererBase) -> None:
        first, second = self.get_transform().transform(self._corners)
        width, height = abs(second - first)
        letter = cast(float, renderer.points_to_pixels(float(self.get_fontsize())))
        for choice in self._choices:
            if height < 0.85 * letter or width < 0.3 * letter * len(choice):
                continue
            self.set_text(choice)
            if self.get_window_extent(renderer).width <= width - 0.3 * letter:
                super().draw(renderer)
                return
