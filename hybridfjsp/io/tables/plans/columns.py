"""What the tables of a plan share: their headings, and which columns they have."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from hybridfjsp.io.tables.sheets.sheet import Cell, Rows
from hybridfjsp.io.tables.shop.layout import as_number, moment_heading, table, with_unit
from hybridfjsp.models.shop.instance import Instance, operation_ids
from hybridfjsp.models.shop.parts import Job

Record = dict[str, Cell]

_OF_ORDERS = {"job": "order", "operation": "step", "name": "description"}
_MOMENTS = ("start", "end", "due", "completion", "setup start", "earliest start", "latest start", "was", "starts")
_MOMENTS_OF_LINKS = ("until", "leave by", "needed by", "arrives")
_LENGTHS = ("setup", "wait", "working", "paused", "lateness", "weighted tardiness", "open", "held", "all in use")


def has_orders(shop: Instance) -> bool:
    """Whether its plan is laid out for a planner. Any other keeps the layout that programs have come to rely on.

    Parts, quantities, customers and typed steps alone do not decide it: tables could always hold them.
    """
    described = operation_ids(shop) or any(job.part or job.quantity or job.customer for job in shop.jobs)
    return bool(shop.routings or (described and has_planners_rules(shop)))


def has_planners_rules(shop: Instance) -> bool:
    steps = (step for job in shop.jobs for step in job.operations)
    return bool(
        shop.calendar
        or shop.resources
        or shop.transport.vehicles
        or (shop.when_closed, shop.now, shop.progress) != ("fit", None, None)
        or any(step.setup or step.wait or step.pin or step.after or step.when_closed for step in steps)
    )


def step_cells(job: Job, number: int, *, by_position: bool) -> Record:
    """With `by_position`, the typed step stands beside the position, as in a result."""
    typed = as_number(job.step_name(number))
    return {"operation": number, "id": typed} if by_position else {"operation": typed}


def shows_positions(shop: Instance) -> bool:
    return bool(operation_ids(shop)) and not has_orders(shop)


def headings_of(shop: Instance, fields: Iterable[str]) -> dict[str, str]:
    """A shop that keeps orders gets a planner's words."""
    headings = {name: moment_heading(name, shop) for name in (*_MOMENTS, *_MOMENTS_OF_LINKS)}
    headings |= {name: with_unit(name, shop.units.time) for name in _LENGTHS}
    headings |= _OF_ORDERS if has_orders(shop) else {}
    return {field: headings.get(field, field) for field in fields}


def filled_table(headings: Mapping[str, str], records: Sequence[Record], kept: Collection[str] = ()) -> Rows:
    """Without the columns that are empty, unless they are `kept` or there is no row at all."""
    fields = [
        field
        for field in headings
        if field in kept or not records or any(record.get(field) is not None for record in records)
    ]
    return table((headings[field] for field in fields), (map(record.get, fields) for record in records))
