"""Pins and releases of single operations: in the sheet `pins`, or beside the operation."""

from dataclasses import replace

from hybridfjsp.io.tables.cells.notation import is_nothing
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.shop.machine_sheets import MachinePark
from hybridfjsp.io.tables.shop.order_book import OrderBook
from hybridfjsp.io.tables.shop.step_rows import step_rows
from hybridfjsp.models.basics.errors import quoted, warn
from hybridfjsp.models.shop.parts import Job, Operation, Pin


def apply_pins(table: Table | None, book: OrderBook, jobs: dict[str, Job], park: MachinePark) -> None:
    """In place."""
    rows = [
        (name, position, row)
        for name, order in book.orders.items()
        for position, step in enumerate(order.worked)
        for row in step.pin_rows
    ]
    for found in step_rows(table, book, park.cells) if table else ():
        if found.order is None:  # it is finished, and was left out
            warn(f"{found.row.place('job')}: {found.why_unknown()}, so the row is not used")
        elif found.place is None:
            park.cells.faults.add(found.row.place("operation"), f"{found.why_unknown()}; correct or remove the row")
        elif not found.order.steps[found.place].ways:
            message = "an outside step has no machine and cannot be pinned; give the operation after it a release"
            park.cells.faults.add(found.row.place("operation"), message)
        else:
            rows.append((found.job, found.order.position(found.place) - 1, found.row))
    for name, position, row in rows:
        operations = list(jobs[name].operations)
        operations[position] = _pinned(operations[position], row, park)
        jobs[name] = replace(jobs[name], operations=operations)


def _pinned(step: Operation, row: Row, park: MachinePark) -> Operation:
    """A work centre leaves the choice among its machines."""
    speed, machine = park.cells.name(row, "pinned_speed"), park.cells.name(row, "pinned_machine")
    if is_nothing(speed) and all(mode.speed != speed for mode in step.modes):
        speed = None
    if is_nothing(machine) and not park.members(machine):
        machine = None
    members = park.members(park.known(machine, row.place("pinned_machine")))
    modes = [mode for mode in step.modes if not members or mode.machine in members]
    if not any(speed in (None, mode.speed) for mode in modes) and not park.cells.faults.problems:
        column, choices = ("speed", [m.speed for m in modes]) if modes else ("machine", [m.machine for m in step.modes])
        listed = ", ".join(map(quoted, list(dict.fromkeys(choices))[:8]))
        park.cells.faults.add(row.place(f"pinned_{column}"), f"the operation cannot run so; give one of {listed}")
    machine = modes[0].machine if members and len({mode.machine for mode in modes}) == 1 else None
    old = step.pin or Pin()
    given = {"machine": machine, "speed": speed, "start": park.moments.read(row, "pinned_start", signed=True)}
    for field, value in given.items():
        if None is not value != getattr(old, field) is not None:
            message = f"this operation is pinned to another {field} in an earlier row; keep one"
            park.cells.faults.add(row.place(f"pinned_{field}"), message)
    pin = replace(old, **{field: value for field, value in given.items() if value is not None})  # type: ignore[arg-type]
    release = max(step.release, park.moments.read(row, "own_release") or 0)
    return replace(step, modes=step.modes if machine else modes or step.modes, pin=pin, release=release)
