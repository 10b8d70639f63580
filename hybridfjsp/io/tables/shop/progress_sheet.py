"""The sheet `progress`: what has really started and ended."""

from collections.abc import Sequence
from dataclasses import replace

from hybridfjsp.io.tables.sheets.left_out import warn_of_left_out
from hybridfjsp.io.tables.sheets.sheet import listed
from hybridfjsp.io.tables.sheets.table import Table
from hybridfjsp.io.tables.shop.machine_sheets import MachinePark, machine_column
from hybridfjsp.io.tables.shop.order_book import Order, OrderBook
from hybridfjsp.io.tables.shop.order_terms import read_pieces
from hybridfjsp.io.tables.shop.outside_progress import with_outside_progress
from hybridfjsp.io.tables.shop.step_order import comes_before, step_key
from hybridfjsp.io.tables.shop.step_rows import StepRow, step_rows
from hybridfjsp.models.basics.errors import quoted, suggestion, warn
from hybridfjsp.models.basics.numbers import show
from hybridfjsp.models.shop.parts import Actual, Job, Operation

_Booking = tuple[StepRow, Actual]


def read_progress(
    table: Table, book: OrderBook, jobs: dict[str, Job], park: MachinePark, now: float | None
) -> list[Actual] | None:
    """None for headings alone, so that a template does not claim that nothing has started. Jobs whose outside steps
    are booked are changed in place."""
    if not list(table) or not table.require("end" if "end" in table.columns else "start"):
        return None
    by_job: dict[str, dict[int | str, list[_Booking]]] = {}
    for found in step_rows(table, book, park.cells):
        if fact := _fact(found, park):
            step = step_key(found.step) if found.place is None else found.place
            by_job.setdefault(found.job, {}).setdefault(step, []).append((found, fact))
    facts, finished = [], []
    for name in {**by_job, **jobs}:
        steps = [_merged(bookings, jobs.get(name)) for bookings in by_job.get(name, {}).values()]
        if name in jobs:
            known = _known_steps(steps, book.orders[name], jobs[name], park)
            jobs[name], own = with_outside_progress(jobs[name], book.orders[name], known, now)
            facts += own
        elif running := [found for found, fact in steps if fact.end is None and not _is_overtaken(found, steps)]:
            message = f"{quoted(name)} has started and not ended, but is not among the orders, so it is not planned"
            mend = f"add the order, give its actual end, or correct the name: {suggestion(name, jobs)}"
            warn_of_left_out(f"{running[0].row.place('job')}: {message}; {mend}", f"running order {quoted(name)}")
        else:
            finished.append(quoted(name))
    if finished:
        warn(f"{table.place()}: the shop lacks the {listed('order', finished)}; such rows count as finished work")
    return facts


def _fact(found: StepRow, park: MachinePark) -> Actual | None:
    """None for a step that has not started."""
    row, cells, moments = found.row, park.cells, park.moments
    start, end = (moments.read(row, column, signed=True) for column in ("start", "end"))
    done = read_pieces(row, "quantity_done", cells)
    if start is not None and end is not None and end < start:
        if (day_end := moments.read(row, "end", signed=True, end_of_day=True)) is None or day_end <= start:
            cells.faults.add(row.place("end"), "it ends before it starts; swap or correct the two")
        end = start  # a date alone, on the day of its start
    if start is None and end is None:
        if done and not cells.faults.problems:
            cells.faults.add(row.place("quantity_done"), "pieces are done, but not when; give the actual start or end")
        return None
    machine = cells.name(row, machine_column(row))
    return Actual(found.job, 0, machine, start, end, done, cells.time(row, "remaining_time"))


def _merged(bookings: list[_Booking], job: Job | None) -> _Booking:
    """Several bookings of one step: it began with the first, and the last says where it stands."""
    facts = sorted(dict.fromkeys(fact for _, fact in bookings), key=_time_of)
    found = bookings[-1][0]
    if len(facts) == 1:
        return found, facts[0]
    counts = [fact.quantity_done for fact in facts if fact.quantity_done is not None]
    is_running_total = job is not None and job.quantity is not None and sum(counts) > job.quantity
    return found, replace(
        facts[-1],
        machine=next((fact.machine for fact in reversed(facts) if fact.machine), None),
        start=min((fact.start for fact in facts if fact.start is not None), default=None),
        quantity_done=(max if is_running_total else sum)(counts) if counts else None,
    )


def _time_of(fact: Actual) -> tuple[float, bool]:
    return fact.start if fact.start is not None else fact.end or 0, fact.end is not None


def _is_overtaken(found: StepRow, steps: Sequence[_Booking]) -> bool:
    return any(comes_before(found.step, other.step) for other, _ in steps)


def _known_steps(steps: list[_Booking], order: Order, job: Job, park: MachinePark) -> dict[int, Actual]:
    """By their place in the routing."""
    known, last = {}, max((found.place for found, _ in steps if found.place is not None), default=0)
    for found, fact in steps:
        place = found.row.place("operation")
        if found.place is not None:
            is_last = found.place == last
            known[found.place] = fact
            if fact.machine is not None and order.steps[found.place].ways:
                if is_last and fact.end is None:
                    park.known(fact.machine, found.row.place(machine_column(found.row)))
                step = job.operations[order.position(found.place) - 1]
                known[found.place] = replace(fact, machine=_machine(fact.machine, step, park))
            if is_last and fact.end is not None and 0 < (fact.quantity_done or 0) < (job.quantity or 0):
                count = f"{show(fact.quantity_done or 0)} of {show(job.quantity or 0)} pieces"
                warn(f"{place}: it has ended with {count}, and counts as done; if more are to be made, clear its end")
        elif fact.end is None and not _is_overtaken(found, steps):
            mend = "it has started and not ended, so add it to the order, give its actual end, or correct the number"
            park.cells.faults.add(place, f"{found.why_unknown()}; {mend}")
        elif not (order.has_own_steps and comes_before(found.step, order.steps[0].id)):  # as exports drop done steps
            warn(f"{place}: {found.why_unknown()}, so the row is not used")
    return known


def _machine(name: str, step: Operation, park: MachinePark) -> str | None:
    """A work centre tells the machine only if the operation can run on just one of them."""
    members = park.members(name) or [name]
    able = members if len(members) == 1 else list({mode.machine for mode in step.modes}.intersection(members))
    return able[0] if len(able) == 1 else None
