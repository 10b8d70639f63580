"""The trips of a fleet as a list for each driver, which the planner may edit."""

from hybridfjsp.io.tables.cells.dates import dated
from hybridfjsp.io.tables.plans.assembly import part_name, sub_assembly
from hybridfjsp.io.tables.plans.columns import Record, filled_table, headings_of, step_cells
from hybridfjsp.io.tables.sheets.sheet import Cell, Rows
from hybridfjsp.models.basics.numbers import TIME_UNITS
from hybridfjsp.models.shop.parts import Job
from hybridfjsp.validation.rules.layout import Layout, Leg, Ride

_FIELDS = (
    *("vehicle", "empty from", "leave by", "from", "start", "to", "end"),
    *("job", "operation", "sub-assembly", "part", "quantity", "needed by", "state"),
)


def tours_table(layout: Layout) -> Rows:
    """Vehicle by vehicle what is open; then all that is done. An empty drive stands in the row of the next trip."""
    shop = layout.index.instance
    jobs, legs = {job.name: job for job in shop.jobs}, {leg.ride.position: leg for leg in layout.legs if leg.ride}
    rides = sorted((ride for ride in layout.rides if (ride.job, ride.number) in layout.runs), key=_turn)
    records = [_trip(layout, jobs, ride, legs.get(ride.position)) for ride in rides]
    records.sort(key=lambda record: record["state"] == "done")
    return filled_table(headings_of(shop, _FIELDS), records, kept=("vehicle",))


def _turn(ride: Ride) -> tuple[int, Ride]:
    return ride.vehicle, ride


def _trip(layout: Layout, jobs: dict[str, Job], ride: Ride, leg: Leg | None) -> Record:
    def at(time: int) -> Cell:
        return dated(time / TIME_UNITS, layout.index.instance.clock)

    part = sub_assembly(leg) if leg else None
    carried, drives_empty = jobs[part.job if part else ride.job], ride.comes_from not in (None, ride.source)
    return {
        "vehicle": ride.vehicle or None,
        "empty from": ride.comes_from if drives_empty else None,
        "leave by": at(ride.start - ride.empty) if drives_empty else None,
        "from": ride.source,
        "start": at(ride.start),
        "to": ride.target,
        "end": at(ride.end),
        "job": ride.job,
        **step_cells(jobs[ride.job], ride.number, by_position=False),
        "sub-assembly": part_name(layout, part) if part else None,
        "part": carried.part,
        "quantity": carried.quantity,
        "needed by": at(layout.runs[ride.job, ride.number].start),
        "state": None if not ride.past else "running" if ride.end > (layout.now or 0) else "done",
    }
