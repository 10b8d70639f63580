"""Colours and sizes that the page and the figures share. The palettes are made for colour-blind readers."""

from collections import defaultdict
from statistics import fmean
from typing import NamedTuple

from hybridfjsp.models.shop.instance import Instance

# Paul Tol's "muted" scheme for jobs and machines; Okabe and Ito's for the rest.
PALETTE = ("#88ccee", "#cc6677", "#ddcc77", "#117733", "#332288", "#44aa99", "#aa4499", "#999933", "#882255")
COMPONENTS = {
    "processing": "#0072b2",
    "transport": "#009e73",
    "maintenance": "#3d4450",
    "setup": "#cc79a7",
    "idle": "#e69f00",
    "base": "#b8bec8",
}
INK, MUTED, GRID, CLOSED, BLUE, ACCENT = "#1c2430", "#5b6573", "#e3e7ec", "#dfe2e7", "#0072b2", "#c44e00"
DONE, IN_USE, FULL = "#b8bec8", "#5aa9d6", "#f0a868"

_SLOWEST, _FASTEST = (0xB5, 0xD9, 0xF0), (0x0B, 0x45, 0x80)
_THINNEST, _THICKEST = 0.46, 0.78  # of a row


class Speed(NamedTuple):
    """A faster level has a taller and darker bar, so that it shows in any colouring and in grey print."""

    name: str
    height: float
    colour: str


def speed_levels(instance: Instance) -> list[Speed]:
    """Slowest first. Levels are only names, so they are ranked by the times that they give."""
    ratios: dict[str, list[float]] = defaultdict(list)
    for operation in (operation for job in instance.jobs for operation in job.operations):
        times: dict[str, list[float]] = defaultdict(list)
        for mode in operation.modes:
            times[mode.machine].append(mode.time)
        for mode in operation.modes:
            total = sum(times[mode.machine])
            ratios[mode.speed].append(mode.time * len(times[mode.machine]) / total if total else 1)
    names = sorted(ratios, key=lambda name: (-fmean(ratios[name]), name))
    if len(names) == 1:
        return [Speed(names[0], 0.7, PALETTE[0])]
    return [_speed(name, rank / (len(names) - 1)) for rank, name in enumerate(names)]


def _speed(name: str, share: float) -> Speed:
    shade = bytes(round(slow + share * (fast - slow)) for slow, fast in zip(_SLOWEST, _FASTEST, strict=True))
    return Speed(name, round(_THINNEST + share * (_THICKEST - _THINNEST), 3), f"#{shade.hex()}")


def ink_on(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return "#000000" if 0.299 * red + 0.587 * green + 0.114 * blue > 125 else "#ffffff"
