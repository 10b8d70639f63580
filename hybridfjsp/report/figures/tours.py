"""The chart of a fleet: each vehicle's loaded trips, and the empty drives before them."""

from itertools import cycle

from matplotlib.patches import Patch

from hybridfjsp.models.basics.numbers import TIME_UNITS
from hybridfjsp.report import style
from hybridfjsp.report.figures import lettering
from hybridfjsp.report.figures.rows import Bar, RowChart
from hybridfjsp.report.scene import Scene

_MOST_IDLE_VEHICLES = 20


def shown_vehicles(scene: Scene) -> list[int]:
    fleet = scene.layout.index.fleet
    return sorted({*range(1, min(fleet, _MOST_IDLE_VEHICLES) + 1), *scene.layout.tours})


class TourChart(RowChart):
    def draw(self) -> None:
        """An empty drive is shown as late as it can be made. A trip has the colour of the job that it carries."""
        layout, rows = self._scene.layout, {vehicle: row for row, vehicle in enumerate(shown_vehicles(self._scene))}
        colours = dict(zip((job.name for job in self._scene.instance.jobs), cycle(style.PALETTE)))
        carried = {leg.ride.position: leg.feeder.job for leg in layout.legs if leg.ride and leg.feeder}
        rides = [ride for tour in layout.tours.values() for ride in tour]
        jobs = [carried.get(ride.position, ride.job) for ride in rides]
        bars: list[Bar] = [(rows[ride.vehicle], ride.start / TIME_UNITS, ride.end / TIME_UNITS, 0.6) for ride in rides]
        fills = [colours[job] for job in jobs]
        # A trip may be far shorter than a dot is wide, and is then all edge.
        self._add_bars(None, bars, facecolor=fills, edgecolor=fills, linewidth=0.5, zorder=3, gid="loaded")
        for bar, ride, job in zip(bars, rides, jobs, strict=True):
            choices = [f"{job}: {ride.source} → {ride.target}", f"{job} → {ride.target}", job]
            self._label(bar, [lettering.shortened(choice, 40) for choice in choices], colours[job])
        keyed = colours if len(colours) <= len(style.PALETTE) else {"loaded, by job": style.PALETTE[0]}
        self._keys += [(name, Patch(color=colour)) for name, colour in keyed.items()]
        empties = [
            (row, start - ride.empty / TIME_UNITS, start, 0.26)
            for (row, start, *_), ride in zip(bars, rides, strict=True)
            if ride.empty
        ]
        self._add_bars("drives empty", empties, facecolor="white", edgecolor=style.MUTED, linewidth=0.6, gid="empty")

    def finish(self) -> None:
        self._finish([f"Vehicle {vehicle}" for vehicle in shown_vehicles(self._scene)])
